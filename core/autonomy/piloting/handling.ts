import { turned } from '../geometry/transform.ts';
import { add, clamp, norm, scaled, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { crab } from '../motion/crabbing.ts';
import { approach, glide, STEP, type MotionState, type MotionModel } from '../motion/model.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { isCentred, type Sticks } from './sticks.ts';

/** Of its top speed, the share that a vehicle which goes where its nose points makes astern. */
const ASTERN_SHARE = 0.5;
/** Of its steepest pitch, the share that full stick asks for, so that it can catch up with its path. */
const PITCH_SHARE = 0.9;

/** Whether the vehicle can move in any direction, whichever way it faces. */
export function movesSideways({ model }: VehicleSpec): boolean {
  return model === 'multirotor';
}

/** `sticks` without what the vehicle cannot do, and with the whole speed no more than its top one. */
export function withinAbility(sticks: Sticks, { task: { vehicle }, dynamics }: PlanningContext): Sticks {
  const { minSpeed, maxSpeed } = vehicle.limits;
  const { forward, left, up } = sticks;
  if (movesSideways(vehicle)) {
    const excess = Math.max(1, norm(forward, left, up));
    return { ...sticks, forward: forward / excess, left: left / excess, up: up / excess };
  }
  const least = minSpeed > 0 && !isCentred(sticks) ? minSpeed / maxSpeed : -ASTERN_SHARE;
  const climbs = !dynamics.model.holdsZ && Math.max(least, forward) > 0;
  return { ...sticks, forward: Math.max(least, forward), left: 0, up: climbs ? up : 0 };
}

/** The velocity that `sticks` ask of a vehicle at `state`. */
export function velocityOf(sticks: Sticks, { yaw, pitch }: MotionState, vehicle: VehicleSpec): Vec3 {
  const { forward, left, up } = sticks;
  const own: Vec3 = movesSideways(vehicle)
    ? [forward, left, up]
    : [forward * Math.cos(pitch), 0, forward * Math.sin(pitch)];
  return scaled(turned(own, yaw), vehicle.limits.maxSpeed);
}

/** The sticks that would ask for the step from `from` to `to`. */
export function sticksOf(from: MotionState, to: MotionState, vehicle: VehicleSpec): Sticks {
  const { maxSpeed, maxTurnRate, maxPitch } = vehicle.limits;
  const [forward, left, up] = scaled(turned([to.vx, to.vy, to.vz], -to.yaw), 1 / maxSpeed);
  const turn = wrapAngle(to.yaw - from.yaw) / (maxTurnRate * STEP);
  if (movesSideways(vehicle)) return { forward, left, up, turn };
  return { forward: forward / Math.cos(to.pitch), left: 0, up: to.pitch / (PITCH_SHARE * maxPitch), turn };
}

/** One step of a vehicle that moves sideways, toward `velocity`, while it turns by `turn` radians. */
export function stepSideways(state: MotionState, velocity: Vec3, turn: number, model: MotionModel): void {
  const [yaw, [x, y, z]] = [state.yaw, add(toVec3(state), velocity)];
  model.steer(state, { x, y, z, speed: norm(...velocity) });
  state.yaw = wrapAngle(yaw + turn);
}

/**
 * One step of a vehicle that goes where its nose points, toward `speed` over the ground, which is negative astern. It
 * turns by `turn` radians if it can, and pitches toward the share `up` of a slope no steeper than `maxSlope`.
 */
export function stepAlongNose(
  state: MotionState,
  { speed, turn, up, maxSlope }: Record<'speed' | 'turn' | 'up' | 'maxSlope', number>,
  { limits, current, holdsZ }: MotionModel,
): void {
  const [cos, sin] = [Math.cos(state.yaw), Math.sin(state.yaw)];
  if (current) return crab(state, turn, speed * cos, speed * sin, current, limits);
  const before = state.vx * cos + state.vy * sin < 0 ? -state.speed : state.speed;
  const after = approach(before, speed, limits.maxAcceleration * STEP);
  const bend = limits.turningRadius
    ? (Math.min(Math.abs(after), state.speed) * Math.cos(state.pitch) * STEP) / limits.turningRadius
    : Infinity;
  const pitch = holdsZ ? 0 : up * Math.min(PITCH_SHARE * limits.maxPitch, Math.atan(maxSlope));
  glide(
    state,
    after,
    clamp(turn, -bend, bend),
    approach(state.pitch, pitch, Math.min(bend, limits.maxPitchRate * STEP)),
  );
  state.speed = Math.abs(after);
}
