import { clamp, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { yawToMake } from './crabbing.ts';
import { STEP, type MotionLimits, type MotionState } from './model.ts';
import { stateBetween, statesBetween, type Trajectory } from './trajectory.ts';

/** Where a vehicle should be: it plays trajectories, and on Hold slows to a stop along its path. */
export class Playback {
  /** The state to track now. */
  reference: MotionState;
  /** Set for a hull with no side thruster in a known current. On Hold it then turns to stem that. */
  current: Vec3 | undefined;
  protected readonly limits: MotionLimits;
  private trajectory: Trajectory;
  /** The place on the trajectory in steps, and how fast that advances: 1 unless holding. */
  private index = 0;
  private rate = 1;
  private holding = false;

  constructor(start: MotionState, limits: MotionLimits) {
    this.reference = start;
    this.limits = limits;
    this.trajectory = { start: 0, states: [start] };
  }

  follow(trajectory: Trajectory, now: number): void {
    this.trajectory = trajectory;
    this.index = Math.round((1000 * (now - trajectory.start)) / STEP) / 1000;
    this.rate = 1;
    this.holding = false;
    // The new trajectory need not start where the last one had got to.
    this.seek();
  }

  /** A vehicle that cannot stop flies on to the loiter circle that ends its trajectory. */
  hold(): void {
    this.holding = this.limits.minSpeed === 0;
  }

  step(): void {
    const [before, { yaw }] = [this.rate, this.reference];
    if (this.holding)
      this.rate = Math.max(0, before - (this.limits.maxAcceleration * STEP * before) / (this.reference.speed || 1e-9));
    this.index += (before + this.rate) / 2;
    this.seek();
    const { reference, current, limits } = this;
    if (!this.holding || !current) return;
    // Aiming for its last heading at once, it has least far to swing when it has lost its way.
    const turn = wrapAngle(yawToMake(-current[0], -current[1], yaw, limits) - yaw);
    reference.yaw = wrapAngle(yaw + clamp(turn, -limits.maxTurnRate * STEP, limits.maxTurnRate * STEP));
  }

  /** The states to either side of `seconds` from now, if nothing new is told before, and the share of the way between. */
  peek(seconds: number): [MotionState, MotionState, number] {
    const copy = Object.assign(new Playback(this.reference, this.limits), this);
    const steps = Math.floor(seconds / STEP);
    for (let i = 0; i < steps; i++) copy.step();
    const before = copy.reference;
    copy.step();
    return [before, copy.reference, seconds / STEP - steps];
  }

  private seek(): void {
    const whole = Math.floor(this.index);
    const [a, b] = statesBetween(this.trajectory, whole, whole + 1);
    if (whole > this.trajectory.states.length)
      [this.trajectory, this.index] = [{ start: 0, states: [a, b] }, this.index - whole];
    // A state that stays where it is, as before a launch, is at rest whatever speed it is to be released at.
    const moving = a.x === b.x && a.y === b.y && a.z === b.z ? 0 : this.rate;
    this.reference = stateBetween(a, b, this.index - Math.floor(this.index), moving);
  }
}
