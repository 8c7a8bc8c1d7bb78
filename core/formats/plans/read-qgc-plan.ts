import { z } from 'zod';
import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { InputError } from '../../mission/input-error.ts';
import { toGeographic, toLocal, wrapLongitude, type Geographic } from '../../mission/local-frame.ts';
import { mediumOfProfile } from '../../mission/medium.ts';
import type { ProfileName } from '../../mission/profiles.ts';
import type { Survey } from '../../mission/schema.ts';
import { checked, parseJson } from '../json-text.ts';
import { rounded } from '../rounded.ts';
import { cornersOfCircle, ringOf, type Areas } from './areas.ts';
import { areasOfItems, isFenceItem } from './fence-items.ts';
import { goalsOf, WAYPOINT, type Home, type MissionItem } from './mission-items.ts';
import { lay, surveyOf, type Pattern, type place } from './qgc-patterns.ts';
import { fenceSchema, planSchema, PX4, VEHICLE_TYPES, type SimpleItem } from './qgc-schema.ts';
import type { PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';

type Place = z.output<typeof place>;

/** MAV_FRAME. */
const ABOVE_SEA = 0;
/** Bits of ArduPilot's FENCE_TYPE. */
const [CEILING, CIRCLE, FLOOR] = [1, 2, 8];

const geographic = ([lat, lon]: Place): Geographic => ({ lat, lon: wrapLongitude(lon) });

/** A QGroundControl plan, or the `.fence` file of its older versions. */
export function readQgcPlan(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  const { warn, onUsed } = options;
  const top = parseJson(bytes, file, z.looseObject({}));
  if (top.fileType === 'GeoFence') {
    const fence = checked(top, file, fenceSchema);
    const origin = geographic(fence.polygon[0] ?? fence.polygons[0]?.polygon[0] ?? [0, 0]);
    return { origin, goals: [], ...areasOf(fence, origin, false, file, options) };
  }
  const { mission, geoFence, rallyPoints, searoom, groundStation } = checked(top, file, planSchema);
  const origin = geographic(mission.plannedHomePosition);
  const home = {
    ...origin,
    altitude: mission.plannedHomePosition.length < 3 ? 0 : (mission.plannedHomePosition[2] ?? NaN),
  };
  const areas: Omit<Survey, 'z'>[] = [];
  const items = mission.items.flatMap((item, i): MissionItem[] => {
    const place = `item ${i + 1}`;
    if (item.type === 'SimpleItem') return [itemOf(item, place)];
    const saved = item.TransectStyleComplexItem?.Items?.map((part) => itemOf(part, place)) ?? [];
    const parts =
      saved.length > 0 ? saved : laidItems(item, origin, place, (text) => warn(`${file}: ${place}: ${text}`));
    const settings = parts.length > 0 && surveyOf(item);
    const polygon = settings && item.polygon!.map((corner) => rounded(toLocal(geographic(corner), origin)));
    const survey = settings && polygon && { survey: areas.push({ polygon, ...settings }) - 1 };
    const entry = parts.findIndex(({ command }) => command === WAYPOINT);
    return parts.map((part, n) => ({
      ...part,
      keys: { ...part.keys, ...(n > entry && { straight: true }), ...survey },
    }));
  });
  const repeatsHome = items.length > 1 && isHome(items[0], home);
  if (repeatsHome) onUsed?.(`${file}: item 1 is home, and not a goal`);
  if (rallyPoints.points.length > 0) warn(`${file}: left out ${rallyPoints.points.length} rally point(s)`);
  const profile =
    searoom?.profile ??
    (Object.keys(VEHICLE_TYPES) as ProfileName[]).find((name) =>
      VEHICLE_TYPES[name].includes(mission.vehicleType ?? 0),
    );
  const flown = options.vehicle?.profile ?? profile;
  const medium = flown && mediumOfProfile(flown);
  const waypoints = items.slice(+repeatsHome).filter((item) => !isFenceItem(item));
  const goals = goalsOf(
    waypoints,
    medium === 'surface' ? { ...home, altitude: home.altitude || 0 } : home,
    file,
    warn,
    {
      zeroIsNorth: mission.firmwareType === PX4,
      // Plans that earlier versions of Searoom wrote mean 0 by 0.
      zeroKeepsHeight: mission.firmwareType !== PX4 && groundStation !== 'Searoom',
      dives: medium === 'underwater',
    },
  );
  const surveys = areas.map((area, index): Survey => {
    const last = goals.findLast(({ survey }) => survey === index);
    return { ...area, z: last?.position[2] ?? 0, ...(last?.speed && { speed: last.speed }) };
  });
  if (surveys.length > 0)
    warn(`${file}: a survey keeps the plan's own lanes, until its area, the way to it or the vehicle is changed`);
  const [drawn, listed] = [areasOf(geoFence, origin, true, file, options), areasOfItems(items, origin, file, origin)];
  return {
    origin,
    start: [0, 0, searoom?.z ?? 0],
    surfaceZ: profile && mediumOfProfile(profile) === 'surface' ? searoom?.z : undefined,
    heading: searoom?.heading,
    heights: searoom?.heights,
    goals,
    surveys,
    fences: [...drawn.fences, ...listed.fences],
    keepOut: [...drawn.keepOut, ...listed.keepOut],
    profile,
  };
}

function itemOf(
  { command, frame, params, coordinate, AMSLAltAboveTerrain, searoom }: SimpleItem,
  place: string,
): MissionItem {
  const all = [...params, ...coordinate, 0, 0, 0].slice(0, 7);
  return { place, command, frame, params: all, aboveSea: AMSLAltAboveTerrain, keys: searoom };
}

/** A plan that was made from ArduPilot's own list can start with its home row. */
function isHome({ command, frame, params }: MissionItem, home: Home): boolean {
  const [lat, lon, altitude] = params.slice(4).map((value) => value ?? 0);
  const away = Math.hypot(...toLocal({ lat, lon }, home), altitude - (home.altitude || altitude));
  return command === WAYPOINT && frame === ABOVE_SEA && away < 0.1 && (altitude === 0 || !!home.altitude);
}

function laidItems(pattern: Pattern, origin: Geographic, place: string, warn: (text: string) => void): MissionItem[] {
  const laid = lay(pattern, (corner) => toLocal(geographic(corner), origin));
  const kind = pattern.complexItemType === 'StructureScan' ? 'structure scan' : pattern.complexItemType.slice(0, 40);
  if (!laid) warn(`left out a ${kind}, which holds no waypoints and too little to lay them by`);
  else warn(`a ${kind} holds no waypoints, so they were laid from its settings; its camera actions are left out`);
  return (laid?.corners ?? []).map(({ at, altitude }) => {
    const { lat, lon } = toGeographic(at, origin);
    return { place, command: WAYPOINT, frame: laid!.frame, params: [0, 0, 0, null, lat, lon, altitude] };
  });
}

function areasOf(
  fence: z.output<typeof fenceSchema>,
  origin: Geographic,
  isAtHome: boolean,
  file: string,
  { warn }: PlanOptions,
): Areas {
  const areas: Areas = { fences: [], keepOut: [] };
  const local = (corner: Place): Vec2 => toLocal(geographic(corner), origin);
  const add = (inclusion: boolean, ring: Vec2[]): number => areas[inclusion ? 'fences' : 'keepOut'].push(ring);
  for (const { inclusion, polygon } of [{ inclusion: true, polygon: fence.polygon }, ...fence.polygons])
    if (polygon.length > 0) add(inclusion, ringOf(polygon.map(local), `${file}: geoFence`));
  for (const { inclusion, circle } of fence.circles)
    add(inclusion, cornersOfCircle(local(circle.center), circle.radius, inclusion));
  const setting = (name: string): number => fence.parameters.find((each) => each.name === name)?.value ?? 0;
  const kinds = setting('FENCE_ENABLE') ? setting('FENCE_TYPE') : 0;
  if (kinds & (CEILING | FLOOR) || (kinds & CIRCLE && !isAtHome))
    throw new InputError(
      `${file}: geoFence: its parameters set a ceiling, a floor or a circle round home, which cannot be read; remove them, and set the mission's bounds instead`,
    );
  if (kinds & CIRCLE) add(true, cornersOfCircle([0, 0], setting('FENCE_RADIUS'), true));
  if (fence.breachReturn?.length) warn(`${file}: left out the point to return to from the fence`);
  return areas;
}
