import { pathLength, toVec3, wrapAngle, type Point } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { slowedTo } from '../motion/trajectory.ts';
import { Belief } from '../planning/belief.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Prefix } from './safe-prefix.ts';
import type { PlanningContext } from './planning-context.ts';

/** Shares of the top speed at which a path is tried again, when the coast from it is barred. */
const PACES = [0.7, 0.5, 0.35, 0.25, 0.15];

/**
 * A test for the successive states of a trajectory that will be streamed as setpoints. The link may die at any of them,
 * so the vehicle's run from each to its time-out, and its braking after that, must be safe and in sight too.
 */
export function watchCoast(
  { task, scale }: PlanningContext,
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
    const length =
      state.speed * (coast.seconds * (coast.overrun ?? 1) + state.speed / (2 * vehicle.limits.maxAcceleration));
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

/** A slower vehicle coasts less far. Finds the pace at which `check` passes most of `states`, if that beats `full`. */
export function slowerPrefix(
  { task }: PlanningContext,
  states: readonly MotionState[],
  full: Prefix,
  check: (states: readonly MotionState[]) => Prefix,
): Prefix | undefined {
  const { maxSpeed, maxAcceleration } = task.vehicle.limits;
  const reach = (prefix: Prefix): number => (prefix.states ? pathLength(prefix.states.map(toVec3)) : -1);
  let best = full;
  for (const pace of task.coast && full.blocked ? PACES : []) {
    const prefix = check(slowedTo(pace * maxSpeed, states, maxAcceleration));
    if (reach(prefix) > reach(best)) best = prefix;
    if (!prefix.blocked) break;
  }
  return best === full ? undefined : best;
}
