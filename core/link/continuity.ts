import type { Pose } from '../autonomy/geometry/pose.ts';
import {
  distance,
  lerp,
  norm,
  RADIANS_PER_DEGREE,
  subtract,
  wrapAngle,
  type Vec3,
} from '../autonomy/geometry/vector.ts';
import type { MotionLimits } from '../autonomy/motion/model.ts';

/** A vehicle's estimate of itself, turned to our axes but on its own clock. */
export interface Report extends Pose {
  stamp: number;
  velocity: Vec3;
  /** As in `Navigation`; absent if the vehicle gives none. */
  covariance?: number[];
  /** Changes whenever the estimator has shifted its position on purpose. */
  resets?: number;
}

/** What jumped between two reports, and the words for it. */
export interface Jump {
  of: 'clock' | 'estimate';
  cause: string;
}

/** A step of more than this many metres or radians, beyond what motion explains, is a jump. */
const MIN_JUMP = 0.75;
const MIN_TWIST = 0.6;
/** A pilot may turn a vehicle this fast, rad/s, whatever its profile says. */
const PILOTED_TURN_RATE = 2;
/** A clock must gain this many seconds, beyond twice what the wait explains, to have jumped ahead. */
const MIN_CLOCK_JUMP = 5;
/** A clock that goes back to below this many seconds has started again. */
const JUST_BOOTED = 120;

/** The part of the move from one report to the next that their velocities do not explain. */
export function unexplained(last: Report, next: Report): Vec3 {
  const moved = lerp(last.velocity, next.velocity, 0.5).map((speed) => speed * (next.stamp - last.stamp)) as Vec3;
  return subtract(subtract(next.position, last.position), moved);
}

/**
 * Why `next` does not carry on from `last`, 'late' if it was merely overtaken on the way, or undefined if all is well.
 * `waited` is the time between their arrivals, and `rate` how fast the vehicle's clock runs.
 */
export function breakBetween(
  last: Report,
  next: Report,
  { waited, rate, limits }: { waited: number; rate: number; limits: MotionLimits },
): Jump | 'late' | undefined {
  const seconds = next.stamp - last.stamp;
  const pace = Math.max(1, rate);
  if (seconds < -1 - pace && next.stamp < JUST_BOOTED) return { of: 'clock', cause: 'the vehicle has rebooted' };
  if (seconds < -1 - pace) return { of: 'clock', cause: `the vehicle's clock jumped back ${(-seconds).toFixed(1)} s` };
  if (seconds <= 0) return 'late';
  if (seconds > MIN_CLOCK_JUMP + 2 * pace * (waited + 1))
    return { of: 'clock', cause: `the vehicle's clock jumped ahead ${seconds.toFixed(1)} s` };
  const speed = Math.max(limits.maxSpeed, norm(...last.velocity));
  const jump = Math.min(norm(...unexplained(last, next)), distance(last.position, next.position));
  if (jump > MIN_JUMP + speed * seconds)
    return { of: 'estimate', cause: `the vehicle's position estimate jumped ${jump.toFixed(1)} m` };
  const twist = Math.abs(wrapAngle(next.yaw - last.yaw));
  if (twist > MIN_TWIST + Math.max(PILOTED_TURN_RATE, 2 * limits.maxTurnRate) * seconds)
    return {
      of: 'estimate',
      cause: `the vehicle's heading estimate jumped ${Math.round(twist / RADIANS_PER_DEGREE)}°`,
    };
  return undefined;
}
