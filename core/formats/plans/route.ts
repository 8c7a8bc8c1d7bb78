import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { emptyBox, enclose, type Box, type Vec3 } from '../../autonomy/geometry/vector.ts';
import { describeFault } from '../../mission/fault.ts';
import { InputError } from '../../mission/input-error.ts';
import type { Geographic } from '../../mission/local-frame.ts';
import { vehicleOfProfile, type ProfileName, type Vehicle } from '../../mission/profiles.ts';
import type { Mission } from '../../mission/schema.ts';
import { SURFACE_Z } from '../../mission/task-of.ts';
import { validateMission } from '../../mission/validate.ts';

export const LARGEST_PLAN_FILE = 16 * 2 ** 20;
const USUAL_RADIUS = 2;
/** Metres that bounds leave round a route that has no fence: to the sides, and above and below. */
const [SIDE_ROOM, HEAD_ROOM] = [30, 5];

/** What a plan or a goal list says, in the local frame. */
export interface PlannedRoute {
  origin?: Geographic;
  /** By default, the first goal. */
  start?: Vec3;
  goals: { position: Vec3; radius?: number }[];
  /** Polygons to stay in, and to stay out of. */
  fences?: Vec2[][];
  keepOut?: Vec2[][];
  profile?: ProfileName;
}

export interface PlanOptions {
  vehicle?: Vehicle;
  columns?: string;
  /** Told of whatever was assumed or left out. */
  warn: (text: string) => void;
}

/** Faults that the operator can mend in the app, such as a goal outside the fence, are only warned of. */
export function missionOf(
  route: PlannedRoute,
  name: string,
  file: string,
  { vehicle: given, warn }: PlanOptions,
): Mission {
  const { origin, goals, fences = [], keepOut = [] } = route;
  if (goals.length === 0) throw new InputError(`${file}: it holds no waypoint that could be a goal`);
  if (goals.length > 1000) throw new InputError(`${file}: it has ${goals.length} goals, and the limit is 1000`);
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
  for (const axis of fences.length > 0 ? [0, 1] : []) {
    const along = fences[0].map((corner) => corner[axis]);
    [bounds.min[axis], bounds.max[axis]] = [Math.min(...along), Math.max(...along)];
  }
  const next = places.find(([x, y]) => Math.hypot(x - start[0], y - start[1]) > 1) ?? start;
  const hasGps = origin && (min[2] > SURFACE_Z || vehicle.profile === 'drone');
  const { mission, faults } = validateMission({
    name: name.slice(0, 200),
    origin,
    bounds,
    keep_out: [...fences.map((fence) => outsideOf(fence, bounds)), ...keepOut].map((polygon) => ({ polygon })),
    start: {
      position: start,
      heading: Math.round((Math.atan2(next[0] - start[0], next[1] - start[1]) * 180) / Math.PI + 360) % 360,
    },
    goals: goals.map(({ position, radius }) => ({ position, radius: radius ?? USUAL_RADIUS })),
    vehicle,
    fixes: hasGps ? { type: 'gps' } : undefined,
  });
  if (!mission) throw new InputError(`${file}: ${describeFault(faults[0])}`);
  if (hasGps) warn(`${file}: the mission counts on GPS fixes, as its plan did`);
  for (const fault of faults) warn(`${file}: ${describeFault(fault)}`);
  return mission;
}

/** A frame round `fence`, as one polygon with a slit that runs west from its westmost corner. */
function outsideOf(fence: Vec2[], bounds: Box): Vec2[] {
  const box = fence.reduce(
    (all, [x, y]) => enclose(all, { min: [x, y, 0], max: [x, y, 0] }),
    enclose(emptyBox(), bounds),
  );
  const [west, south, east, north] = [
    box.min[0] - SIDE_ROOM,
    box.min[1] - SIDE_ROOM,
    box.max[0] + SIDE_ROOM,
    box.max[1] + SIDE_ROOM,
  ];
  const area = fence.reduce((sum, [x, y], i) => sum + fence.at(i - 1)![0] * y - x * fence.at(i - 1)![1], 0);
  const clockwise = area > 0 ? fence.toReversed() : fence;
  const first = clockwise.reduce((best, [x], i) => (x < clockwise[best][0] ? i : best), 0);
  const mouth: Vec2 = [west, clockwise[first][1]];
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    mouth,
    ...clockwise.slice(first),
    ...clockwise.slice(0, first + 1),
    mouth,
  ];
}
