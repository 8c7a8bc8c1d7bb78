import { wrapAngle, type Point, type Vec3 } from '../geometry/vector.ts';

/** Seconds between a trajectory's states. */
export const STEP = 0.1;

/** A nominal state: metres, radians and m/s. Mutable, so that hot loops allocate nothing. */
export class MotionState implements Point {
  x = 0;
  y = 0;
  z = 0;
  yaw = 0;
  pitch = 0;
  speed = 0;
  vx = 0;
  vy = 0;
  vz = 0;

  copy(other: MotionState): this {
    this.x = other.x;
    this.y = other.y;
    this.z = other.z;
    this.yaw = other.yaw;
    this.pitch = other.pitch;
    this.speed = other.speed;
    this.vx = other.vx;
    this.vy = other.vy;
    this.vz = other.vz;
    return this;
  }

  clone(): MotionState {
    return new MotionState().copy(this);
  }
}

/** Metres, seconds and radians. */
export interface MotionLimits {
  minSpeed: number;
  maxSpeed: number;
  maxAcceleration: number;
  maxTurnRate: number;
  maxPitch: number;
  maxPitchRate: number;
  /** Of the tightest circle, for a vehicle that steers by fins and so cannot turn on the spot. */
  turningRadius?: number;
}

/** A reference for the closed loop: go toward this point, no faster than `speed`. */
export interface Control extends Point {
  speed: number;
}

/** How a kind of vehicle moves. Every method that takes a state advances it by one `STEP`, within the limits. */
export interface MotionModel {
  readonly limits: MotionLimits;
  /** The water's velocity, for a model that is carried by it. */
  readonly current?: Vec3;
  readonly holdsZ: boolean;
  /** The steepest climb or dive, as rise over run. */
  readonly maxSlope: number;
  /** The ways to end a trajectory: 0 is a straight stop, 1 and -1 are loiter circles to the left and right. */
  readonly endings: readonly number[];
  steer(state: MotionState, control: Control): void;
  end(state: MotionState, ending: number): void;
  /** How many calls of `end` bring the vehicle to rest, or once round its circle. */
  endingSteps(state: MotionState): number;
  /** The fastest that a bend of this radius can be flown. */
  cornerSpeed(radius: number): number;
}

/** Of heading and pitch errors, the share corrected in a step while below the rate limit. */
export const ATTITUDE_GAIN = 0.5;

/** A limit on change is stretched by this, so that rounding never leaves a stopped vehicle creeping. */
export const SLACK = 1 + 1e-9;

export function approach(value: number, target: number, most: number): number {
  return Math.abs(target - value) <= most * SLACK ? target : value + Math.sign(target - value) * most;
}

export function stepsToSlow(speed: number, { minSpeed, maxAcceleration }: MotionLimits): number {
  return speed > minSpeed ? Math.floor((speed - minSpeed) / (maxAcceleration * STEP)) + 1 : 0;
}

/** The speed from which a turn at `rate` still meets a point `range` away and `error` radians off the nose. */
export function speedToMeet(range: number, error: number, rate: number): number {
  const off = Math.abs(error);
  return off > 1.2 ? 0 : (0.8 * rate * range) / (2 * off + 1e-9);
}

/** One step of a vehicle that goes where its nose points, to the given speed, change of yaw and pitch. */
export function glide(state: MotionState, speed: number, turn: number, pitch: number): void {
  const yaw = wrapAngle(state.yaw + turn);
  const level = pitch === 0 ? speed : speed * Math.cos(pitch);
  moveAt(state, level * Math.cos(yaw), level * Math.sin(yaw), pitch === 0 ? 0 : speed * Math.sin(pitch));
  state.yaw = yaw;
  state.pitch = pitch;
  state.speed = speed;
}

/** One step of braking along the nose, ahead or astern. */
export function brake(state: MotionState, most: number): void {
  const way = state.vx * Math.cos(state.yaw) + state.vy * Math.sin(state.yaw) < 0 ? -1 : 1;
  glide(state, way * approach(state.speed, 0, most), 0, state.pitch);
  state.speed = Math.abs(state.speed);
}

/** One step under constant acceleration to the given velocity. */
export function moveAt(state: MotionState, vx: number, vy: number, vz: number): void {
  state.x += ((state.vx + vx) * STEP) / 2;
  state.y += ((state.vy + vy) * STEP) / 2;
  state.z += ((state.vz + vz) * STEP) / 2;
  state.vx = vx;
  state.vy = vy;
  state.vz = vz;
}
