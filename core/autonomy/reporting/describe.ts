import { headingOfYaw } from '../geometry/pose.ts';
import { transform } from '../geometry/transform.ts';
import { toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Belief } from '../planning/belief.ts';
import type { Propagator } from '../planning/propagator.ts';

/** A route's risks are refined to this share of the limit. */
const PRECISION = 1e-4;
export const MAX_WAYPOINTS = 100;

/** A belief as people and scripts read it: world frame, compass degrees. */
export interface Waypoint {
  t: number;
  position: Vec3;
  heading: number;
  speed: number;
  /** Of the position in the world, nine numbers by rows. */
  covariance: number[];
  /** An upper bound on the chance of collision at this instant. */
  risk: number;
}

export interface Route {
  waypoints: Waypoint[];
  length: number;
  /** An upper bound on the chance of collision anywhere along it. */
  totalRisk: number;
  /** Where it comes nearest an obstacle, and the gap there; absent if it comes near none. */
  tightest?: { position: Vec3; clearance: number; risk: number };
}

/** For each waypoint of a route, its length and total risk up to there; and the time of its tightest place. */
export interface RouteSums {
  lengths: number[];
  risks: number[];
  tightestAt: number;
}

/** Carries `start` through `states` (the first is its own), keeping every `stride`th waypoint and the last. */
export function describeRoute(
  propagator: Propagator,
  start: Belief,
  states: MotionState[],
  t: number,
  stride: number,
  sums: RouteSums = { lengths: [], risks: [], tightestAt: 0 },
): Route {
  return propagator.refinedTo(propagator.rules.riskLimit * PRECISION, () => {
    const { check } = propagator;
    const { frame } = check.surroundings;
    const belief = propagator.begin(start.state, start.drift);
    const first = belief.risk;
    const near = check.surroundings.prior?.exactWithin ?? Infinity;
    const waypoints: Waypoint[] = [];
    let tightest: Route['tightest'];
    states.forEach((state, i) => {
      if (i > 0) propagator.moveTo(belief, state);
      const kept = i % stride === 0 || i === states.length - 1;
      const isTightest = check.clearance < (tightest?.clearance ?? near);
      if (!kept && !isTightest) return;
      const position = transform(toVec3(state), frame);
      if (isTightest) {
        tightest = { position, clearance: check.clearance, risk: belief.risk };
        sums.tightestAt = t + i * STEP;
      }
      if (!kept) return;
      sums.lengths.push(belief.length);
      sums.risks.push(belief.totalRisk);
      waypoints.push({
        t: Math.round((t + i * STEP) * 1000) / 1000,
        position,
        heading: headingOfYaw(state.yaw + (frame.turn ?? 0)),
        speed: state.speed,
        covariance: check.covariance.toRows(),
        risk: belief.risk,
      });
    });

    return { waypoints, length: belief.length, totalRisk: Math.min(1, first + belief.totalRisk), tightest };
  });
}
