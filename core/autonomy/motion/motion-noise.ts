import { wrapAngle } from '../geometry/vector.ts';
import { STEP, type MotionLimits, type MotionState } from './model.ts';
import type { ErrorCovariance, TrackingLoop } from './tracking.ts';
import { stateAt, type Trajectory } from './trajectory.ts';

/** How hard a vehicle is driven: its speed, m/s, its rate of turn, rad/s, and its rate of climb or dive, m/s. */
export type Motion = [speed: number, turn: number, climb: number];

/** How tracking error grows with motion: sigma^2 = rest^2 + (speed v)^2 + (turn w)^2 + (climb u)^2. */
export type MotionNoise = Record<'rest' | 'speed' | 'turn' | 'climb', number>;

/** Seconds. After a longer gap between reports, nothing is known of the motion in it. */
const MAX_GAP = 2;

export function motionBetween(from: MotionState, to: MotionState): Motion {
  return [to.speed, Math.abs(wrapAngle(to.yaw - from.yaw)) / STEP, Math.abs(to.vz)];
}

/** Undefined past the trajectory's end. */
export function motionAt(trajectory: Trajectory, time: number): Motion | undefined {
  const now = stateAt(trajectory, time);
  return now && motionBetween(now, stateAt(trajectory, time + STEP) ?? now);
}

/** The variance at which the error would settle if `motion` were kept up. */
export function varianceIn({ rest, speed, turn, climb }: MotionNoise, [v, w, u]: Motion): number {
  return rest ** 2 + (speed * v) ** 2 + (turn * w) ** 2 + (climb * u) ** 2;
}

/** Every part of a motion at its limit at once. */
export function hardestMotion(model: string, { maxSpeed, maxTurnRate, maxPitch }: MotionLimits): Motion {
  const steepest = { unicycle: 0, 'fixed-wing': Math.sin(maxPitch) }[model] ?? 1;
  return [maxSpeed, maxTurnRate, steepest * maxSpeed];
}

/** One step of the error's covariance. `noise` is in shares of the loop's steady error, which no motion may exceed. */
export function afterMotion(
  loop: TrackingLoop,
  noise: MotionNoise,
  motion: Motion,
  covariance: ErrorCovariance = loop.steady,
): ErrorCovariance {
  return loop.propagate(covariance, loop.disturbance * Math.sqrt(Math.min(1, varianceIn(noise, motion))));
}

/** The tracking error that a vehicle should have now, given the motion that it has been sent lately. */
export class ExpectedError {
  /** Undefined where it is the worst that the profile allows. */
  covariance: ErrorCovariance | undefined;
  private readonly loop: TrackingLoop;
  private readonly noise: MotionNoise | undefined;
  private t = -Infinity;

  constructor(loop: TrackingLoop, noise: MotionNoise | undefined) {
    this.loop = loop;
    this.noise = noise;
  }

  /** Its variance, as a share of the worst. */
  get share(): number {
    return this.covariance ? this.covariance[0] / this.loop.steady[0] : 1;
  }

  /** Moves on to `time` along what is being flown, if anything is. */
  follow(time: number, flying: Trajectory | undefined): void {
    const { loop, noise } = this;
    if (!noise) return;
    if (!flying || Math.abs(time - this.t) > MAX_GAP) return this.restart(time);
    for (; this.t + STEP / 2 < time; this.t += STEP)
      this.covariance = afterMotion(loop, noise, motionAt(flying, this.t) ?? this.endOf(flying), this.covariance);
  }

  restart(time: number): void {
    [this.covariance, this.t] = [undefined, time];
  }

  /** Past its end a trajectory rests, or keeps to its loiter circle. */
  private endOf({ states }: Trajectory): Motion {
    const last = states.at(-1)!;
    return last.speed === 0 ? [0, 0, 0] : motionBetween(states.at(-2) ?? last, last);
  }
}
