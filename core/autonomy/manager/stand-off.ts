import { distance, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';

const BEARINGS = 12;
/** Radians. Each attempt turns its bearings by this, the golden angle, so that no two attempts repeat each other. */
const TWIST = Math.PI * (3 - Math.sqrt(5));
/** Radians off its course at which the vehicle sets off. Until then it turns on the spot, so its sensor faces the way. */
const LINED_UP = 0.05;
/** A run that gets this share of the way is as good as any. */
const ENOUGH = 0.9;

/**
 * No turn shows a sensor what lies steeply above or below it, but standing further off does. Finds the longest level run,
 * up to `length` metres, that `allowed` leaves of those in a ring of directions. `allowed` must end it in a stop.
 */
export function standOff(
  from: MotionState,
  length: number,
  attempt: number,
  model: MotionModel,
  allowed: (states: MotionState[]) => MotionState[] | undefined,
): MotionState[] {
  const reach = (states: MotionState[]): number => distance(toVec3(from), toVec3(states.at(-1)!));
  let best = [from];
  for (let i = 0; i < BEARINGS && reach(best) < ENOUGH * length; i++) {
    const run = allowed(levelRun(from, from.yaw + attempt * TWIST + (2 * Math.PI * i) / BEARINGS, length, model));
    if (run && reach(run) > reach(best)) best = run;
  }
  return best;
}

/** A straight, level run of nearly `length` metres, which ends under way. */
export function levelRun(from: MotionState, bearing: number, length: number, model: MotionModel): MotionState[] {
  const { maxSpeed, maxAcceleration, maxTurnRate } = model.limits;
  const end: Vec3 = [from.x + length * Math.cos(bearing), from.y + length * Math.sin(bearing), from.z];
  const seconds = Math.PI / maxTurnRate + length / maxSpeed + (2 * maxSpeed) / maxAcceleration;
  const states = [from];
  for (const state = from.clone(); states.length * STEP < seconds; states.push(state.clone())) {
    const left = distance(toVec3(state), end);
    if (left < (1 - ENOUGH) * length) break;
    const isTurning = !model.limits.turningRadius && Math.abs(wrapAngle(bearing - state.yaw)) > LINED_UP;
    const speed = isTurning ? 0 : Math.sqrt(maxAcceleration * left);
    model.steer(state, { x: end[0], y: end[1], z: end[2], speed });
  }
  return states;
}
