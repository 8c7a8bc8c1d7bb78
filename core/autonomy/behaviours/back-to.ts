import { distance, toVec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import { extendTrail, MAX_RETRACED, retrace } from '../motion/trail.ts';
import { MIN_MOVE, type Situation } from './behaviour.ts';

/** To rest, and back along the trail to the last pose that `isFit`, or else to its start. */
export function backTo(
  isFit: (pose: MotionState) => boolean,
  { snapshot: { context }, planStart }: Situation,
): MotionState[] | undefined {
  const { task, dynamics, scale } = context;
  if (dynamics.model.current || task.vehicle.limits.minSpeed > 0) return undefined;
  const restsAt = planStart.beyond.findIndex(({ speed }) => speed === 0);
  const stop = planStart.beyond.slice(0, 1 + Math.max(0, restsAt));
  const trail = extendTrail(planStart.trail.slice(-MAX_RETRACED), stop, scale);
  const poses = trail.slice(Math.max(0, trail.findLastIndex(isFit)));
  // To undo a turn on the spot does nothing for a ball.
  const isAway = (pose: MotionState): boolean => distance(toVec3(pose), toVec3(stop.at(-1)!)) > MIN_MOVE * scale;
  if (poses.length < 2 || !(task.vehicle.hull || poses.some(isAway))) return undefined;
  return [...stop, ...retrace(stop.at(-1)!, poses, task.vehicle).slice(1)];
}
