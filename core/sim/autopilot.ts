import { add, clamp, norm, scaled, subtract, toVec3, wrapAngle, type Vec3 } from '../autonomy/geometry/vector.ts';
import { STEP } from '../autonomy/motion/model.ts';
import { Playback } from '../autonomy/motion/playback.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';

/** One streamed setpoint, in the odometry frame. Without a yaw or its rate, the nose follows the velocity. */
export interface Target {
  position?: Vec3;
  velocity: Vec3;
  /** In place of the velocity: a speed along the nose, wherever that points. */
  surge?: number;
  yaw?: number;
  /** The velocity turns with the vehicle. */
  yawRate?: number;
  /** A hull is steered as it is told, and makes the velocity along its nose: through the water, or over the ground. */
  drive?: 'water' | 'ground';
  /** The time constant with which its speed and its rate of turn follow, s. */
  response?: number;
  /** The most that its rate of turn changes in a second. */
  turnAcceleration?: number;
  /** Seconds for which it is kept to, before the vehicle brakes. */
  timeout: number;
}

/** Per second. */
const POSITION_GAIN = 2;
/** As multiples of the planning limits. */
const SPARE_ACCELERATION = 3;
const SPARE_SPEED = 1.5;

const capped = (vector: Vec3, most: number): Vec3 => scaled(vector, Math.min(1, most / (norm(...vector) || 1)));

/** The vehicle's own sense of where it should be: it plays trajectories, or pursues setpoints until they time out. */
export class Autopilot extends Playback {
  private target: Target | undefined;
  private age = 0;
  /** Radians in the last step. */
  private turn = 0;

  get drive(): Target['drive'] {
    return this.target?.drive;
  }

  steer(target: Target): void {
    [this.target, this.age] = [target, 0];
  }

  /** Steered by velocities alone, it has no place to regain, so what it tracks stays within `slack` of `position`. */
  keepNear(position: Vec3, slack: number): void {
    if (!this.target || this.target.position) return;
    const { reference } = this;
    const ahead = subtract(toVec3(reference), position);
    if (norm(...ahead) > slack) [reference.x, reference.y, reference.z] = add(position, capped(ahead, slack));
  }

  override follow(trajectory: Trajectory, now: number): void {
    this.target = undefined;
    super.follow(trajectory, now);
  }

  override hold(): void {
    this.age = Infinity;
    super.hold();
  }

  override step(): void {
    if (!this.target) return super.step();
    const { reference, limits } = this;
    const isLive = this.age < this.target.timeout - STEP / 2;
    const before: Vec3 = [reference.vx, reference.vy, reference.vz];
    const wanted = isLive ? capped(this.wantedVelocity(this.target), SPARE_SPEED * limits.maxSpeed) : scaled(before, 0);
    const most = (isLive ? SPARE_ACCELERATION : 1) * limits.maxAcceleration * STEP;
    const share = isLive ? STEP / (STEP + (this.target.response ?? 0)) : 1;
    const after = add(before, capped(scaled(subtract(wanted, before), share), most));
    const next = (this.reference = reference.clone());
    [next.x, next.y, next.z] = add(toVec3(reference), scaled(add(before, after), STEP / 2));
    [next.vx, next.vy, next.vz] = after;
    next.speed = norm(...after) < 1e-4 ? 0 : norm(...after);
    const sharpest = (this.target.turnAcceleration ?? Infinity) * STEP * STEP;
    this.turn = isLive ? this.turn + clamp(share * (this.turnToward(this.target) - this.turn), -sharpest, sharpest) : 0;
    if (isLive) next.yaw = wrapAngle(next.yaw + this.turn);
    this.age += STEP;
  }

  private wantedVelocity({ position, velocity: [x, y, z], yawRate = 0, surge }: Target): Vec3 {
    if (surge !== undefined) return [surge * Math.cos(this.reference.yaw), surge * Math.sin(this.reference.yaw), 0];
    const [cos, sin] = [Math.cos(yawRate * this.age), Math.sin(yawRate * this.age)];
    const velocity: Vec3 = [cos * x - sin * y, sin * x + cos * y, z];
    if (!position) return velocity;
    const error = subtract(add(position, scaled(velocity, this.age)), toVec3(this.reference));
    // No faster than it can brake from, so that it does not overshoot.
    return add(
      velocity,
      capped(scaled(error, POSITION_GAIN), Math.sqrt(2 * this.limits.maxAcceleration * norm(...error))),
    );
  }

  private turnToward({ velocity, yaw, yawRate }: Target): number {
    const now = this.reference.yaw;
    const course = velocity[0] === 0 && velocity[1] === 0 ? now : Math.atan2(velocity[1], velocity[0]);
    const most = 2 * this.limits.maxTurnRate * STEP;
    return clamp(yawRate === undefined ? wrapAngle((yaw ?? course) - now) : yawRate * STEP, -most, most);
  }
}
