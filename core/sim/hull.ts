import { clamp, distance, lerp, norm, toVec3, wrapAngle, type Vec3 } from '../autonomy/geometry/vector.ts';
import { steerToMake } from '../autonomy/motion/crabbing.ts';
import { approach, moveAt, STEP, type MotionLimits, type MotionState } from '../autonomy/motion/model.ts';

/** Per second: how hard it steers back to its reference. */
const POSITION_GAIN = 0.4;
/** Seconds in which its own autopilot learns the current. */
const LEARNING_TIME = 3;
/** Told to stay and face one way, it turns no further than this from there to keep its place, rad. */
const MAX_RESTING_TURN = 0.4;
/** Metres. A reference that moves this far between steps has begun again somewhere else. */
const JUMP = 0.02;

/** What a hull's motors can do, in metres, seconds and radians. */
export type Power = Pick<MotionLimits, 'maxSpeed' | 'maxAcceleration' | 'maxTurnRate'>;

/**
 * A hull with no side thruster: through the water it moves along its nose, but for a slide. Its state is the vehicle's mean motion,
 * about which tracking error shakes it.
 */
export class Hull {
  state: MotionState;
  /** The current, as far as its autopilot has learnt it. */
  known: Vec3 = [0, 0, 0];
  private readonly limits: MotionLimits;
  private readonly power: Power;
  private readonly current: Vec3;
  private last: MotionState;
  /** Through the water. It is launched with no way on. */
  private surge = 0;
  private sway = 0;
  private readonly slide: number;

  /** `slide` is the time constant in which the water takes away the sideways speed that a turn leaves it with, s. */
  constructor(start: MotionState, limits: MotionLimits, power: Power, current: Vec3, slide: number = 0) {
    this.slide = slide;
    this.last = start;
    this.state = Object.assign(start.clone(), { vx: current[0], vy: current[1] });
    this.limits = limits;
    this.power = power;
    this.current = current;
  }

  /** A trajectory that begins again from the vehicle's own `position` takes that for its mean, and so does the hull. */
  rebase(reference: MotionState, position: Vec3): void {
    const hasJumped = distance(toVec3(this.last), toVec3(reference)) > JUMP;
    if (hasJumped && distance(toVec3(reference), position) < distance(toVec3(this.state), position))
      this.state = Object.assign(this.state.clone(), { x: reference.x, y: reference.y, z: reference.z });
  }

  /** One step after a reference that moves from `before` to `after`. */
  follow(before: MotionState, after: MotionState): void {
    const { state, known } = this;
    const x = after.vx + POSITION_GAIN * (before.x - state.x) - known[0];
    const y = after.vy + POSITION_GAIN * (before.y - state.y) - known[1];
    const most = after.speed === 0 ? MAX_RESTING_TURN : Math.PI;
    const yaw = this.turnedTo(after.yaw + clamp(steerToMake(x, y, after.yaw, this.limits), -most, most));
    this.move(yaw, x * Math.cos(yaw) + y * Math.sin(yaw), after);
  }

  /** One step at the reference's own heading and speed, as a twist commands. That is through the water, unless `isOverGround`. */
  drive(after: MotionState, isOverGround: boolean): void {
    const [cx, cy] = isOverGround ? this.known : [0, 0];
    const surge = (after.vx - cx) * Math.cos(after.yaw) + (after.vy - cy) * Math.sin(after.yaw);
    this.move(this.turnedTo(after.yaw), surge, after);
  }

  private turnedTo(wanted: number): number {
    const most = this.power.maxTurnRate * STEP;
    return wrapAngle(this.state.yaw + clamp(wrapAngle(wanted - this.state.yaw), -most, most));
  }

  private move(yaw: number, surge: number, reference: MotionState): void {
    const { current, power } = this;
    this.surge = approach(this.surge, clamp(surge, -power.maxSpeed, power.maxSpeed), power.maxAcceleration * STEP);
    const state = (this.state = this.state.clone());
    this.sway = (this.sway - this.surge * wrapAngle(yaw - state.yaw)) * (this.slide / (this.slide + STEP));
    const [ahead, left, cos, sin] = [this.surge, this.sway, Math.cos(yaw), Math.sin(yaw)];
    moveAt(state, ahead * cos - left * sin + current[0], ahead * sin + left * cos + current[1], reference.vz);
    [state.z, state.yaw, state.speed] = [reference.z, yaw, norm(state.vx, state.vy, state.vz)];
    this.known = lerp(this.known, current, STEP / LEARNING_TIME);
    this.last = reference;
  }
}
