import { addBiasAt, type AnchoredBias } from '../geometry/bias.ts';
import { Covariance } from '../geometry/covariance.ts';
import type { Pose } from '../geometry/pose.ts';
import type { Vec3 } from '../geometry/vector.ts';

/** The vehicle's estimate of itself. The pose is in the odometry frame, which drifts but never jumps. */
export interface Navigation extends Pose {
  /** The vehicle's clock, s. */
  t: number;
  velocity: Vec3;
  /** World position minus odometry position. A position fix changes this, and so moves all submaps at once. */
  offset: Vec3;
  /** Of the pose in the world: 6x6 by rows (x, y, z, roll, pitch, yaw). */
  covariance: number[];
  /** The vehicle gave no covariance, so this one is from the profile's drift model. */
  modelled?: boolean;
  /** The profile's bias, which `covariance` knows nothing of. */
  bias?: AnchoredBias;
  /** The water's velocity, once the vehicle's motion has shown one, and one sigma of its speed. */
  current?: Vec3;
  currentSigma?: number;
  /** Metres down to the bottom, if a sounder has just measured that. */
  altitude?: number;
}

/** The estimator's own covariance, if it gave one. */
export function reportedCovariance({ covariance, modelled }: Navigation): number[] | undefined {
  return modelled ? undefined : covariance;
}

/** In the world, bias included. */
export function positionCovariance({ covariance, position, bias }: Navigation): Covariance {
  const own = Covariance.fromRows([0, 1, 2, 6, 7, 8, 12, 13, 14].map((index) => covariance[index]));
  return bias ? addBiasAt(position[0], position[1], bias, own) : own;
}
