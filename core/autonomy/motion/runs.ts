import { distance, norm, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { crab } from './crabbing.ts';
import { approach, glide, STEP, type MotionModel, type MotionState } from './model.ts';
import { uncheckedEnding } from './trajectory.ts';

/** Radians off its course at which the vehicle sets off. Until then it turns on the spot, so its sensor faces the way. */
export const LINED_UP = 0.05;
/** A run that gets this share of the way is as good as any. */
const ENOUGH = 0.9;
/** Seconds after which a run against a strong current is cut short. */
const MAX_RUN = 150;
/** Metres. A shorter way back is not worth going. */
const MIN_BACKING = 0.1;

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

/** From rest, straight up or down to rest at height `z`, at no more than `topSpeed`. */
export function uprightRun(
  from: MotionState,
  z: number,
  model: MotionModel,
  topSpeed: number = Infinity,
): MotionState[] {
  const { maxAcceleration } = model.limits;
  const [states, state] = [[from], from.clone()];
  const left = (): number => Math.sign(z - from.z) * (z - state.z);
  for (; left() > state.speed ** 2 / (2 * maxAcceleration) + state.speed * STEP; states.push(state.clone()))
    model.steer(state, { x: from.x, y: from.y, z, speed: topSpeed });
  return [...states, ...uncheckedEnding(state, model).slice(1)];
}

/** From rest, `length` metres straight ahead or round a circle. `bend` is one over its radius, and positive to port. */
export function runAhead(from: MotionState, bend: number, length: number, { limits }: MotionModel): MotionState[] {
  const { maxSpeed, maxAcceleration, maxTurnRate } = limits;
  const [states, state] = [[from], from.clone()];
  for (let left = length; left > (1 - ENOUGH) * length; left -= state.speed * STEP, states.push(state.clone())) {
    const wanted = Math.min(maxSpeed, maxTurnRate / Math.abs(bend), Math.sqrt(maxAcceleration * left));
    const speed = approach(state.speed, wanted, maxAcceleration * STEP);
    glide(state, speed, bend * speed * STEP, 0);
  }
  return states;
}

/** Bow first, to rest `metres` up the current. */
export function runUpstream(from: MotionState, metres: number, hull: MotionModel): MotionState[] {
  const [{ limits }, current] = [hull, hull.current!];
  const [x, y] = [0, 1].map((axis) => -current[axis] / norm(...current));
  const target = { x: from.x + 2 * metres * x, y: from.y + 2 * metres * y, z: from.z, speed: limits.maxSpeed };
  const [states, state] = [[from], from.clone()];
  const gained = (): number =>
    (state.x - from.x) * x + (state.y - from.y) * y + state.speed ** 2 / (2 * limits.maxAcceleration);
  for (; gained() < metres && states.length * STEP < MAX_RUN; states.push(state.clone())) hull.steer(state, target);
  return [...states, ...uncheckedEnding(state, hull).slice(1)];
}

/** A hull that lies stern to the current backs up it, but only as far as `place`, where it has already been. */
export function runAgainstCurrent(from: MotionState, place: Vec3, hull: MotionModel): MotionState[] | undefined {
  const { limits, current } = hull;
  if (!current || from.speed > 0) return undefined;
  const [x, y] = [0, 1].map((axis) => -current[axis] / norm(...current));
  const [states, state] = [[from], from.clone()];
  const isBacking = x * Math.cos(from.yaw) + y * Math.sin(from.yaw) < 0;
  const left = (): number => (place[0] - state.x) * x + (place[1] - state.y) * y;
  if (!isBacking || left() < MIN_BACKING) return undefined;
  for (; left() > 0 && states.length * STEP < MAX_RUN; states.push(state.clone()))
    crab(state, 0, limits.maxSpeed * x, limits.maxSpeed * y, current, limits);
  return [...states, ...uncheckedEnding(state, hull).slice(1)];
}
