import { toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Leeway } from './leeway.ts';

/** The costs of a way, for each station: of the square of its slope to the side, of each metre aside, and of touching. */
const [SLOPE_COST, ASIDE_COST, CLOSENESS_COST] = [1, 0.05, 12];
/** A way is no use unless it leaves this share of the margin that must have been seen. */
const LEAST_MARGIN = 0.6;
/** The lattice has at most this many stations ahead. Its lanes are half as far apart, and a way crosses at most this many at a step. */
const [MAX_STATIONS, MAX_SHIFT] = [60, 3];
/** A gap leaves the body no more than this many of its radii to move in. */
const GAP_RADII = 4;

export interface WayWanted {
  /** The yaw that the pilot asks for, and the metres to be made good along it. */
  course: number;
  length: number;
  /** The furthest to the side of that course that the way may lie, as a share of the distance ahead. */
  spread: number;
}

/** The way that keeps closest to the course, and the closest of those that pass between two things. They may be one. */
export type Ways = Partial<Record<'nearest' | 'throughGap', Vec3[]>>;

interface WayEnd {
  place: Vec3;
  cost: number;
  before?: WayEnd;
}

/** The cheapest ways to each lane of one station. */
type Ends = Map<number, WayEnd>;

/**
 * The level ways from `from` that make a length good along a course: through a door, round a pile or along a wall. They keep
 * to the middle of a gap. Each is the cheapest path through a lattice, found station by station.
 */
export function waysPast(
  from: Point,
  { course, length, spread }: WayWanted,
  leeway: Leeway,
  context: PlanningContext,
): Ways {
  const { scale, sightMargin, berth, task } = context;
  const stations = Math.min(MAX_STATIONS, Math.ceil(length / scale));
  const [stride, cos, sin] = [length / stations, Math.cos(course), Math.sin(course)];
  const least = Math.min(LEAST_MARGIN * sightMargin, leeway.gapAt(from.x, from.y, from.z));
  let [nearest, throughGap]: Ends[] = [new Map([[0, { place: toVec3(from), cost: 0 }]]), new Map()];
  for (let station = 1; station <= stations && nearest.size > 0; station++) {
    const widest = Math.ceil(2 * (spread * station + task.vehicle.radius / stride));
    const places = Array.from({ length: 2 * widest + 1 }, (_, i): Vec3 => {
      const [ahead, left] = [stride * station, (stride * (i - widest)) / 2];
      return [from.x + ahead * cos - left * sin, from.y + ahead * sin + left * cos, from.z];
    });
    const gaps = places.map((place) => leeway.gapAt(...place));
    const inGap = betweenBlocks(
      gaps.map((gap) => gap < least),
      (2 * GAP_RADII * task.vehicle.radius) / stride,
    );
    const next: Ends[] = [new Map(), new Map()];
    places.forEach((place, i) => {
      if (gaps[i] < least) return;
      const [lane, closeness] = [i - widest, Math.max(0, 1 - gaps[i] / (sightMargin + berth))];
      const cost = (ASIDE_COST * Math.abs(lane) * stride) / 2 + CLOSENESS_COST * closeness ** 2;
      extend(nearest, next[0], lane, place, cost);
      extend(inGap[i] ? nearest : throughGap, next[1], lane, place, cost);
    });
    [nearest, throughGap] = next;
  }
  const [best, bestThrough] = [nearest, throughGap].map((ends) =>
    [...ends.values()].sort((a, b) => a.cost - b.cost).at(0),
  );
  const path = pathTo(best);
  return { nearest: path, throughGap: bestThrough?.cost === best?.cost ? path : pathTo(bestThrough) };
}

function extend(before: Ends, after: Ends, lane: number, place: Vec3, cost: number): void {
  let best: WayEnd | undefined;
  for (let shift = -MAX_SHIFT; shift <= MAX_SHIFT && before.size > 0; shift++) {
    const end = before.get(lane - shift);
    const through = (end?.cost ?? Infinity) + cost + SLOPE_COST * (shift / 2) ** 2;
    if (through < (best?.cost ?? Infinity)) best = { place, cost: through, before: end };
  }
  if (best) after.set(lane, best);
}

/** For each lane, whether it lies between two blocked ones that are no more than `most` lanes apart. */
function betweenBlocks(blocked: boolean[], most: number): boolean[] {
  const between = blocked.map(() => false);
  let last = -Infinity;
  blocked.forEach((isBlocked, i) => {
    if (isBlocked && i - last <= most) between.fill(true, last + 1, i);
    if (isBlocked) last = i;
  });
  return between;
}

function pathTo(last: WayEnd | undefined): Vec3[] | undefined {
  const path: Vec3[] = [];
  for (let end = last; end; end = end.before) path.unshift(end.place);
  return path.length > 0 ? path : undefined;
}
