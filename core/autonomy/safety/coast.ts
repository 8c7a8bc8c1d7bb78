import { pathLength, toVec3, wrapAngle, type Point } from '../geometry/vector.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';
import { slowedTo } from '../motion/trajectory.ts';
import { Belief } from '../planning/belief.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Prefix } from '../manager/safe-prefix.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** Shares of the top speed at which a path is tried again, when the coast from it is barred. */
const PACES = [0.7, 0.5, 0.35, 0.25, 0.15];

/**
 * A test for the successive states of a trajectory that will be streamed as setpoints. The link may die at any of them,
 * so the vehicle's run from each to its time-out, and its braking after that, must be safe and in sight too.
 */
export function watchCoast(
  { task, scale, dynamics }: PlanningContext,
  propagator: Propagator,
  isInSight: (point: Point) => boolean = () => true,
): (state: MotionState, belief: Belief) => boolean {
  const { coast, vehicle } = task;
  // Only the way through the water turns with the hull.
  const [cx, cy] = dynamics.model.current ?? [0, 0];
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
      point.x += (cx + (state.vx - cx) * Math.cos(turn) - (state.vy - cy) * Math.sin(turn)) * seconds;
      point.y += (cy + (state.vx - cx) * Math.sin(turn) + (state.vy - cy) * Math.cos(turn)) * seconds;
      point.z += state.vz * seconds;
      if (!propagator.moveTo(ghost, point) || !isInSight(point)) return false;
    }
    return true;
  };
}

/** A slower vehicle coasts less far. Finds the pace at which `check` passes most of `states`, if that beats `full`. */
export function slowerPrefix(
  { task, dynamics: { model } }: PlanningContext,
  states: readonly MotionState[],
  full: Prefix,
  check: (states: readonly MotionState[]) => Prefix,
): Prefix | undefined {
  const { maxSpeed, maxAcceleration } = task.vehicle.limits;
  const reach = (prefix: Prefix): number => (prefix.states ? pathLength(prefix.states.map(toVec3)) : -1);
  let best = full;
  for (const pace of task.coast && full.blocked ? PACES : []) {
    const prefix = check(
      model.current ? steeredAt(pace * maxSpeed, states, model) : slowedTo(pace * maxSpeed, states, maxAcceleration),
    );
    if (reach(prefix) > reach(best)) best = prefix;
    if (!prefix.blocked) break;
  }
  return best === full ? undefined : best;
}

/** In a current a slower hull must head further up it, so it is steered for the path's end and not merely slowed. */
function steeredAt(speed: number, states: readonly MotionState[], model: MotionModel): MotionState[] {
  const [state, { x, y, z }] = [states[0].clone(), states.at(-1)!];
  return states.map((_, step) => {
    if (step > 0) model.steer(state, { x, y, z, speed });
    return state.clone();
  });
}
