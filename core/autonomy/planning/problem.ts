import type { Ball } from '../geometry/ball.ts';
import type { Covariance } from '../geometry/covariance.ts';
import type { Drift } from '../geometry/drift.ts';
import type { Random } from '../geometry/random.ts';
import type { Box, Point } from '../geometry/vector.ts';
import type { StoppingRoom } from '../motion/stopping-room.ts';
import type { Belief } from './belief.ts';
import type { Propagator } from './propagator.ts';

/** One planning query, in the odometry frame. */
export interface Problem {
  start: Belief;
  goal: Ball;
  /** p_goal. */
  confidence: number;
  /** The most that the position's variance will be at the goal, m^2, if the vehicle will find itself there on its map. */
  arrivalVariance?: number;
  /** If set, a plan goes on toward the goal's middle while the risk there is no more than this. */
  parkingRisk?: number;
  propagator: Propagator;
  /** The most that the vehicle may be steered at, m/s, if that is less than it can do. */
  topSpeed?: number;
  /** What the guard wants ahead of the vehicle. One that cannot stop has no guard. */
  stopping?: StoppingRoom;
  /** Where samples are drawn. Flat for a vehicle that holds its z. */
  region: Box;
  /** The smallest feature worth resolving, m. */
  scale: number;
  /** The steepest that the lead may climb or dive, as rise over run. */
  maxSlope: number;
  random: Random;
}

export function topSpeedOf({ topSpeed = Infinity, propagator }: Problem): number {
  return Math.min(topSpeed, propagator.dynamics.model.limits.maxSpeed);
}

/** The covariance by which a belief is judged to be in the goal. It holds until the risk check is next used. */
export function arrivalCovariance({ propagator, arrivalVariance }: Problem, lever: Point, drift: Drift): Covariance {
  const covariance = propagator.check.worldCovariance(lever, drift);
  if (arrivalVariance === undefined) return covariance;
  const most = arrivalVariance + propagator.check.surroundings.trackingVariance;
  return covariance.scale(Math.min(1, most / covariance.widestSigma() ** 2 || 1));
}

/** The same problem for a vehicle that keeps its present height. */
export function levelled(problem: Problem): Problem {
  const { min, max } = problem.region;
  const { z } = problem.start.state;
  return { ...problem, maxSlope: 0, region: { min: [min[0], min[1], z], max: [max[0], max[1], z] } };
}
