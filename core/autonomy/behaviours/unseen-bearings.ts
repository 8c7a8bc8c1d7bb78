import { distance, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import type { Snapshot } from '../safety/certificate.ts';

/** The yaws at which `cells` lie, with all else that is unseen along the start of `path`, and the path's own. */
export function unseenBearings(
  { visibility, context }: Pick<Snapshot, 'visibility' | 'context'>,
  path: readonly MotionState[],
  cells: Vec3[],
): { bearings: number[]; course: number } {
  const [from] = path;
  const size = context.task.map.resolution;
  const unseen = [...cells];
  let last = from;
  for (const state of path) {
    if (distance(toVec3(state), toVec3(last)) < size / 2) continue;
    if (distance(toVec3(state), toVec3(from)) > context.sightReach + size) break;
    unseen.push(...visibility.unseenAt((last = state), from));
  }
  const bearingOf = (cell: Vec3): number => visibility.body.bearingOf(cell, from);
  const course = last === from ? bearingOf(cells[0]) : Math.atan2(last.y - from.y, last.x - from.x);
  return { bearings: [...new Set(unseen.map(bearingOf))], course };
}
