import type { DriftRates } from '../geometry/drift.ts';
import { RADIANS_PER_DEGREE } from '../geometry/vector.ts';

/** How far a vehicle's odometry is trusted. */
export interface OdometryModel extends DriftRates {
  /** Variance of heading gained for each radian turned, rad. */
  turning: number;
  /**
   * By how much a sweep may seem out of place though nothing has drifted, in metres and radians and in shares of the step.
   * Its stamp may be late, and a compass errs differently on another heading.
   */
  slack: Record<'along' | 'turn', { share: number; least: number }>;
}

/** The share of a step that a stamp's error may come to. */
export const STAMP_SHARE = 0.01;
/** In a turn, the scans are believed before the odometry up to about this share of it. */
const TURN_SHARE = 0.05;

export function odometryByProfile(rates: DriftRates): OdometryModel {
  const turn = TURN_SHARE + (rates.bias?.heading ?? 0);
  return { ...rates, turning: 0, slack: { along: { share: STAMP_SHARE, least: 0 }, turn: { share: turn, least: 0 } } };
}

/** For a vehicle of which nothing is known. It covers worn wheels, and odometry that stalls or counts reversing as forward. */
export const UNKNOWN_ODOMETRY: OdometryModel = {
  horizontal: 0.05 ** 2,
  vertical: 0.05 ** 2,
  heading: (3 * RADIANS_PER_DEGREE) ** 2,
  turning: (4 * RADIANS_PER_DEGREE) ** 2,
  bias: { scale: 0.05, heading: 0 },
  slack: { along: { share: 1, least: 0.04 }, turn: { share: 0.6, least: 1.5 * RADIANS_PER_DEGREE } },
};

/** For a vehicle whose profile has proved too hopeful. */
export function distrusted({ horizontal, heading, ...profile }: OdometryModel): OdometryModel {
  const { turning, slack, ...unknown } = UNKNOWN_ODOMETRY;
  const rates = { horizontal: Math.max(horizontal, unknown.horizontal), heading: Math.max(heading, unknown.heading) };
  return { ...profile, ...rates, turning, slack };
}
