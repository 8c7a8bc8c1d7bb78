import { addBiasAt, type AnchoredBias } from '../geometry/bias.ts';
import { Covariance } from '../geometry/covariance.ts';
import type { Pose } from '../geometry/pose.ts';
import type { Transform } from '../geometry/transform.ts';
import type { Vec3 } from '../geometry/vector.ts';

/**
 * The vehicle's estimate of itself. The pose is in the odometry frame, which drifts but never jumps. The transform is where
 * that frame lies in the world. A fix or a match changes only that, and so moves all submaps at once.
 */
export interface Navigation extends Pose, Transform {
  /** The vehicle's clock, s. */
  t: number;
  velocity: Vec3;
  /** Of the pose in the world, along the odometry frame's axes: 6x6 by rows (x, y, z, roll, pitch, yaw). */
  covariance: number[];
  /** The vehicle gave no covariance, so this one is from the profile's drift model. */
  modelled?: boolean;
  /** The pose and the covariance are a pose graph's final ones, so the covariance's growth is no drift. */
  isFinal?: boolean;
  /** The profile's bias, which `covariance` knows nothing of. */
  bias?: AnchoredBias;
  /** The water's velocity, once the vehicle's motion has shown one, and one sigma of its speed. */
  current?: Vec3;
  currentSigma?: number;
  /** Metres down to the bottom, if a sounder has just measured that. */
  altitude?: number;
  /** Set within the autonomy, if it localises. */
  localised?: Localised;
}

/** What the vehicle's own map says of where it is. Places are in the odometry frame. */
export interface Localised {
  /** As the vehicle gave it. */
  reported: Navigation;
  /** Where the run was launched, and the covariance of the position against that. */
  home: { position: Vec3; covariance: Covariance };
  /** Metres between matches with the prior, while those are being made. */
  fixLength?: number;
  /** How uncertain the position will be at a far place, m^2, if that is on the map and the vehicle will find itself there. */
  varianceOnReturn(place: Vec3, against: 'world' | 'launch'): number | undefined;
}

/** The estimator's own covariance, if it gave one. */
export function reportedCovariance(navigation: Navigation): number[] | undefined {
  const { covariance, modelled, isFinal } = navigation.localised?.reported ?? navigation;
  return modelled || isFinal ? undefined : covariance;
}

/** Of the position in the world, bias included, along the odometry frame's axes. */
export function positionCovariance({ covariance, position, bias }: Navigation): Covariance {
  const own = Covariance.fromRows([0, 1, 2, 6, 7, 8, 12, 13, 14].map((index) => covariance[index]));
  return bias ? addBiasAt(position[0], position[1], bias, own) : own;
}
