import { wrapAngle, type Point } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { Belief } from '../planning/belief.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Situation } from './situation.ts';

/**
 * A test for the successive states of a trajectory that will be streamed as setpoints. The link may die at any of them,
 * so the vehicle's run from each to its time-out, and its braking after that, must be safe and in sight too.
 */
export function watchCoast(
  { task, scale }: Situation,
  propagator: Propagator,
  isInSight: (point: Point) => boolean = () => true,
): (state: MotionState, belief: Belief) => boolean {
  const { coast, vehicle } = task;
  const ghost = new Belief();
  let lastYaw: number | undefined;
  return (state, belief) => {
    const turnRate = wrapAngle(state.yaw - (lastYaw ?? state.yaw)) / STEP;
    lastYaw = state.yaw;
    if (!coast || state.speed === 0) return true;
    const length = state.speed * (coast.seconds + state.speed / (2 * vehicle.limits.maxAcceleration));
    const strides = Math.ceil(length / (scale / 2));
    const seconds = length / state.speed / strides;
    const point = state.clone();
    ghost.copy(belief);
    for (let stride = 0; stride < strides; stride++) {
      const turn = coast.turning ? turnRate * Math.min((stride + 0.5) * seconds, coast.seconds) : 0;
      point.x += (state.vx * Math.cos(turn) - state.vy * Math.sin(turn)) * seconds;
      point.y += (state.vx * Math.sin(turn) + state.vy * Math.cos(turn)) * seconds;
      point.z += state.vz * seconds;
      if (!propagator.moveTo(ghost, point) || !isInSight(point)) return false;
    }
    return true;
  };
}
