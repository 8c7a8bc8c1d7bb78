import { Matrix } from 'ml-matrix';
import { positionCovariance, type Navigation } from '../estimation/navigation.ts';
import { Covariance } from '../geometry/covariance.ts';
import { transform, untransform } from '../geometry/transform.ts';
import { subtract, type Vec3 } from '../geometry/vector.ts';
import type { Estimate } from './estimate.ts';
import { actingAt, outer, propagate, toPoseCovariance } from './twist.ts';

/** The vehicle's own estimate stands if its variance is under this share of the graph's. */
const SURER = 0.5;
/** Two estimates disagree if they are this many sigmas apart, and this many metres. */
const [DISAGREEING_SIGMAS, NEGLIGIBLE] = [4, 0.05];

/** What takes the place of a report's own account of where it is in the world. */
export type Correction = Pick<Navigation, 'offset' | 'turn' | 'covariance' | 'bias'>;

/**
 * The graph's estimate. The part of its error that goes with the scale error is given as a bias, so that a plan's
 * uncertainty grows with the whole distance and not only with what is still to go.
 */
export function correctionBy(estimate: Estimate, position: Vec3): Correction {
  const { scale, scaleVariance } = estimate.atlas.graph;
  const { covariance, withScale } = estimate.errorAgainst('world');
  if (scaleVariance === 0)
    return { ...estimate.frame, covariance: toPoseCovariance(covariance, position), bias: undefined };
  const [x, y] = actingAt(position).mmul(withScale).to1DArray();
  // A plan is made in the odometry's metres, so it meets the part of the scale error that is known, too.
  const sigma = Math.hypot(Math.sqrt(scaleVariance), scale);
  const lever = sigma * Math.sqrt(scaleVariance);
  const rest = Matrix.sub(covariance, outer(withScale).div(scaleVariance));
  const pose = toPoseCovariance(rest, position);
  // Only the level position's share goes to the bias.
  [pose[14], pose[35]] = [covariance.get(2, 2), covariance.get(3, 3)];
  const anchor = subtract(position, [x / lever, y / lever, 0]);
  return { ...estimate.frame, covariance: pose, bias: { scale: sigma, heading: 0, anchor } };
}

/** Of the position against the launch place. */
export function covarianceFromHome(estimate: Estimate, position: Vec3): Covariance {
  const own = propagate(estimate.errorAgainst('launch').covariance, actingAt(position));
  return Covariance.fromRows(own.subMatrix(0, 2, 0, 2).to1DArray());
}

/**
 * Whether the vehicle's own estimate is to be used, and not the graph's. The two are never added up, since the vehicle may
 * have matched the same scans. Where they disagree, one that `isAided` by something outside defines the world. Any other is
 * only dead reckoning, whatever covariance it claims.
 */
export function prefersOwn(own: Navigation, correction: Correction, isAided: boolean): boolean {
  const [theirs, ours] = [own, { ...own, ...correction }].map(positionCovariance);
  const [x, y] = subtract(untransform(transform(own.position, own), correction), own.position);
  const apart = Math.hypot(x, y);
  const along = (covariance: Covariance): number => covariance.along(x / apart, y / apart, 0);
  if (apart > NEGLIGIBLE + DISAGREEING_SIGMAS * Math.sqrt(along(theirs) + along(ours))) return isAided;
  return theirs.xx + theirs.yy < SURER * (ours.xx + ours.yy);
}
