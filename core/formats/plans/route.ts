import { signedDistanceToPolygon, type Vec2 } from '../../autonomy/geometry/polygon.ts';
import { emptyBox, enclose, type Box } from '../../autonomy/geometry/vector.ts';
import { describeFault, type Fault } from '../../mission/fault.ts';
import { USUAL_RADIUS } from '../../mission/goal-radius.ts';
import { InputError } from '../../mission/input-error.ts';
import type { Geographic } from '../../mission/local-frame.ts';
import { heightWarnings } from '../../mission/medium.ts';
import { vehicleOfProfile, type Vehicle } from '../../mission/profiles.ts';
import { FURTHEST, type Goal, type Mission } from '../../mission/schema.ts';
import { describeOnScreen } from '../../mission/screen-words.ts';
import { SURFACE_Z } from '../../mission/task-of.ts';
import { validateMission } from '../../mission/validate.ts';
import { counted, listed, type Account } from '../account.ts';
import { option } from '../option-words.ts';
import { rounded } from '../rounded.ts';
import { boxOf, outsideOf, roomiestPlace, type Areas } from './areas.ts';
import { withHeights } from './heights.ts';
import type { PlannedRoute } from './planned-route.ts';

export const LARGEST_PLAN_FILE = 16 * 2 ** 20;
/** Metres that bounds leave round a route that has no fence: to the sides, and above and below. */
const [SIDE_ROOM, HEAD_ROOM] = [30, 5];

const [MAX_GOALS, MAX_ZONES] = [1000, 200];
/** The last of these is about a millimetre. */
const DEGREE_DIGITS = 8;
export const AREA_ROLES = ['fence', 'keep-out'] as const;

export interface PlanOptions extends Account {
  vehicle?: Vehicle;
  columns?: string;
  /** The coordinate system of a table or of GeoJSON. */
  crs?: string;
  /** What an area is, if the file does not say. */
  areas?: (typeof AREA_ROLES)[number];
  /** Of the mission to which the file's areas are being added. */
  start?: Geographic;
  /** Faults are given in the screen's words, and not as key paths. */
  onScreen?: boolean;
  warn: (text: string) => void;
}

/** Faults that the operator can mend in the app, such as a goal outside the fence, are only warned of. */
export function missionOf(read: PlannedRoute, name: string, file: string, options: PlanOptions): Mission {
  const { vehicle: given, warn } = options;
  const count = read.goals.length;
  if (count > MAX_GOALS) throw new InputError(`${file}: it has ${count} goals, and the limit is ${MAX_GOALS}`);
  const route = withHeights(
    count > 0 ? read : withinFence(read, file, warn),
    given?.profile ?? read.profile,
    file,
    warn,
  );
  const { origin, goals, surveys, fences = [], keepOut = [] } = route;
  const start = route.start ?? goals[0].position;
  const places = [start, ...goals.map(({ position }) => position)];
  const { min, max } = places.reduce((box, place) => enclose(box, { min: place, max: place }), emptyBox());
  const vehicle =
    given ??
    vehicleOfProfile(
      route.profile ?? (max[2] > 0 ? 'drone' : min[2] === 0 ? 'boat' : min[2] === max[2] ? 'auv' : 'rov'),
    );
  if (!given) warn(`${file}: the vehicle is taken to be the ${vehicle.profile} profile; check it`);
  if (!route.start) warn(`${file}: it has no start, so the mission starts at its first goal`);
  const bounds: Box = {
    min: [min[0] - SIDE_ROOM, min[1] - SIDE_ROOM, min[2] - HEAD_ROOM],
    max: [max[0] + SIDE_ROOM, max[1] + SIDE_ROOM, max[2] + HEAD_ROOM],
  };
  // A geofence of our own comes back as it went.
  const box = route.heights && fences.length > 0 ? boxOf(fences[0]) : undefined;
  for (const axis of fences.length > 0 ? [0, 1] : []) {
    const along = fences[0].map((corner) => corner[axis]);
    [bounds.min[axis], bounds.max[axis]] = box?.[axis] ?? [Math.min(...along), Math.max(...along)];
  }
  const reach = Math.max(...[bounds.min, bounds.max].flatMap(([x, y]) => [Math.abs(x), Math.abs(y)]));
  if (reach > FURTHEST)
    throw new InputError(
      `${file}: it reaches ${Math.ceil(reach / 1000)} km from its origin, and a mission may reach ${FURTHEST / 1000} km; split it`,
    );
  if (route.heights) [bounds.min[2], bounds.max[2]] = route.heights;
  else if (fences.length > 0)
    warn(`${file}: its fence has no heights, so the bounds reach ${HEAD_ROOM} m above and below its route`);
  const next = places.find(([x, y]) => Math.hypot(x - start[0], y - start[1]) > 1) ?? start;
  const hasGps = origin && (min[2] > SURFACE_Z || vehicle.profile === 'drone');
  const keys = {
    name: name.slice(0, 200),
    origin: origin && {
      lat: Number(origin.lat.toFixed(DEGREE_DIGITS)),
      lon: Number(origin.lon.toFixed(DEGREE_DIGITS)),
    },
    bounds: rounded(bounds),
    keep_out: zonesOf({ fences: fences.slice(box ? 1 : 0), keepOut }, bounds, file),
    start: rounded({
      position: start,
      heading:
        route.heading ?? Math.round((Math.atan2(next[0] - start[0], next[1] - start[1]) * 180) / Math.PI + 360) % 360,
    }),
    goals: rounded(keptBy(vehicle, goals, (text) => warn(`${file}: ${text}`))),
    ...(surveys?.length && { surveys: rounded(surveys) }),
    vehicle,
    fixes: hasGps ? { type: 'gps' } : undefined,
  };
  if (hasGps) warn(`${file}: the mission counts on GPS fixes, as its plan did`);
  const used = [...(read.start ? ['the start'] : []), ...(count > 0 ? [counted(count, 'goal')] : [])];
  options.onUsed?.(`${file}: used ${listed([...used, ...describeAreas({ fences, keepOut })])}`);
  return checkedMission(keys, file, options);
}

export function describeAreas({ fences, keepOut }: Areas): string[] {
  return Object.entries({ fence: fences, 'keep-out zone': keepOut }).flatMap(([kind, { length }]) =>
    length > 0 ? [counted(length, kind)] : [],
  );
}

/** A mission's geofence is a box, so a fence of any other shape is kept as the zone that lies outside it. */
export function zonesOf({ fences, keepOut }: Areas, { min, max }: Box, file: string): { polygon: Vec2[] }[] {
  const count = fences.length + keepOut.length;
  if (count > MAX_ZONES)
    throw new InputError(`${file}: it has ${count} areas and holes, and the limit is ${MAX_ZONES}`);
  const corners = [min, max].map(([x, y]): Vec2 => [x, y]);
  return [...fences.map((fence) => outsideOf(fence, corners, file)), ...keepOut].map((polygon) => ({
    polygon: rounded(polygon),
  }));
}

/** Keys that are no mission are refused, and other faults are warned of. */
export function checkedMission(
  keys: { goals: Goal[]; keep_out: object[] },
  file: string,
  { warn, onScreen }: PlanOptions,
): Mission {
  const { mission, faults } = validateMission(keys);
  const describe = (fault: Fault): string =>
    `${file}: ${onScreen ? describeOnScreen(fault, keys) : describeFault(fault)}`;
  if (!mission) throw new InputError(describe(faults[0]));
  const barred = mission.goals.flatMap(({ position: [x, y, z], radius }, i): Fault[] =>
    mission.keep_out.some(
      ({ polygon, z: [low, high] }) => z >= low && z <= high && signedDistanceToPolygon(x, y, polygon) < -radius,
    )
      ? [{ path: ['goals', i, 'position'], message: 'lies in a keep-out zone, or outside the fence' }]
      : [],
  );
  for (const fault of [...faults, ...barred, ...heightWarnings(mission).slice(0, 1)]) warn(describe(fault));
  return mission;
}

/** A fence alone makes a mission to plan in. */
function withinFence(route: PlannedRoute, file: string, warn: PlanOptions['warn']): PlannedRoute {
  const { fences = [], keepOut = [] } = route;
  if (fences.length === 0 && keepOut.length > 0)
    throw new InputError(`${file}: it holds keep-out zones and no goal; add them to a mission, with ${option('into')}`);
  if (fences.length === 0) throw new InputError(`${file}: it holds no waypoint that could be a goal`);
  const middle = fences.length + keepOut.length <= MAX_ZONES && roomiestPlace({ fences, keepOut });
  if (!middle) throw new InputError(`${file}: it has no goal, and its fences leave no room for one`);
  warn(
    `${file}: it holds a fence and no goal, so a start and a goal were put inside it; ${option('into')} adds it to a mission instead`,
  );
  return { ...route, start: [...middle, 0], goals: [{ position: [...middle, 0] }] };
}

/** The goals, without the orders that this vehicle cannot keep. Its autopilot would have ignored them too. */
function keptBy({ model, min_speed }: Vehicle, goals: PlannedRoute['goals'], warn: PlanOptions['warn']): Goal[] {
  const beyond = { wait: min_speed > 0 && 'stop', heading: model === 'fixed-wing' && 'turn on the spot' };
  const kept = goals.map((goal) => ({ ...goal, radius: goal.radius ?? USUAL_RADIUS }));
  for (const key of ['wait', 'heading'] as const) {
    const ordered = beyond[key] ? kept.filter((goal) => goal[key] !== undefined) : [];
    if (ordered.length > 0)
      warn(`left out the ${key} at ${ordered.length} goal(s), since the vehicle cannot ${beyond[key]}`);
    for (const goal of ordered) delete goal[key];
  }
  return kept;
}
