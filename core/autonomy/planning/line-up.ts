import { distance, type Vec3 } from '../geometry/vector.ts';
import { NO_MARGINS } from '../safety/risk-check.ts';
import { resample } from './band.ts';
import type { Problem } from './problem.ts';

/** A hull needs lining up if it is this many times as long as it is wide. */
const LONG = 2;
/** The headings that are tried to each side of the path's, and the step between them, rad. */
const [TURNS, TURN_STEP] = [8, 0.1];
/** Metres of room that a step must gain. It settles ties. */
const TURN_COST = 0.001;
/** Likewise for places to each side, as a share of the hull's slack. */
const [SHIFTS, SHIFT_STEP] = [3, 0.1];

/**
 * A taut path bends as it enters a gap, which a long hull cannot do. Where the ball round the hull would not fit, this
 * lays a straight line through instead, from a hull's length before the gap. Undefined if there is no such place.
 */
export function lineUp(path: Vec3[], problem: Problem, lookAhead: number): Vec3[] | undefined {
  const { check } = problem.propagator;
  const { hull } = check.surroundings;
  if (!hull || hull.half[0] < LONG * hull.half[1]) return undefined;
  const margins = { ...NO_MARGINS, zones: -Infinity };
  const rooms = path.map((point) => check.roomAt(...point, margins) - check.slack);
  const first = rooms.findIndex((room, i) => room < 0 && i > 0);
  if (first < 0) return undefined;
  let last = first;
  while (rooms[last + 1] < 0) last++;
  const middle = path[(first + last) >> 1];
  const half = distance(path[first], path[last]) / 2;
  const { centre, yaw } = roomiestLine(problem, middle, path[first - 1], path[Math.min(path.length - 1, last + 1)]);
  const at = (metres: number, z: number): Vec3 => [
    centre[0] + metres * Math.cos(yaw),
    centre[1] + metres * Math.sin(yaw),
    z,
  ];
  const along = ([x, y]: Vec3): number => (x - centre[0]) * Math.cos(yaw) + (y - centre[1]) * Math.sin(yaw);
  const [before, after] = [-half - check.lever - 2 * lookAhead, half + check.lever / 2];
  const leave = Math.max(
    0,
    path.slice(0, first).findLastIndex((point) => along(point) < before - lookAhead),
  );
  const rejoin = path.findIndex((point, i) => i > last && along(point) > after + lookAhead);
  const entry = Math.max(before, along(path[0]) + lookAhead);
  const line = [
    ...(entry < after ? [at(entry, path[first][2])] : []),
    ...(rejoin < 0 ? [] : [at(after, path[last][2])]),
  ];
  return resample([...path.slice(0, leave + 1), ...line, ...path.slice(rejoin)], problem.scale);
}

/** Near `middle`, and near the line from `from` to `to`, the line along which the hull has most room. */
function roomiestLine(
  { propagator: { check } }: Problem,
  middle: Vec3,
  from: Vec3,
  to: Vec3,
): { centre: Vec3; yaw: number } {
  const course = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const reach = distance(from, to) / 2;
  let [best, most] = [{ centre: middle, yaw: course }, -Infinity];
  for (let turn = -TURNS; turn <= TURNS; turn++)
    for (let shift = -SHIFTS; shift <= SHIFTS; shift++) {
      const [yaw, aside] = [course + turn * TURN_STEP, shift * SHIFT_STEP * check.slack];
      const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
      const centre: Vec3 = [middle[0] - aside * sin, middle[1] + aside * cos, middle[2]];
      const rooms = [-reach, 0, reach].map((run) =>
        check.roomOf({ x: centre[0] + run * cos, y: centre[1] + run * sin, z: centre[2], yaw, pitch: 0 }),
      );
      const room = Math.min(...rooms) - TURN_COST * Math.abs(turn);
      if (room > most) [best, most] = [{ centre, yaw }, room];
    }
  return best;
}
