import type { Covariance } from '../geometry/covariance.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { HullRisk } from './hull-risk.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** A Gaussian position, and for a hull its attitude, in radians. Its error in heading is by default the profile's. */
export interface PoseBelief {
  mean: Vec3;
  covariance: Covariance;
  yaw?: number;
  pitch?: number;
  headingSigma?: number;
}

/** A bound on the chance that the body touches the prior. A hull whose yaw is not given counts as the ball round it. */
export function riskOfBelief(
  { prior, task }: PlanningContext,
  { mean, covariance, yaw, pitch, headingSigma }: PoseBelief,
): number {
  const { hull: shape } = task.vehicle;
  const [ball, gap] = [prior.risk(mean, covariance), prior.clearance(...mean)];
  if (!shape || yaw === undefined || gap === Infinity) return ball;
  const hull = new HullRisk({ ...shape, headingSigma: headingSigma ?? shape.headingSigma });
  hull.placed.place(...mean, yaw, pitch);
  const spread = { relativeTo: () => covariance, sigma: covariance.widestSigma(), turnVariance: 0 };
  return Math.min(ball, hull.bound(prior, mean, spread, hull.clearance(prior, mean, gap), 0));
}
