import { isInsideBall } from '../geometry/ball.ts';
import { formatChance } from '../geometry/chance.ts';
import { tailQuantile } from '../geometry/gaussian.ts';
import { transform } from '../geometry/transform.ts';
import { distance, formatPlace, lerp, toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP } from '../motion/model.ts';
import { contactRisk } from '../safety/mission-risk.ts';
import { NO_MARGINS } from '../safety/risk-check.ts';
import { relax } from './band.ts';
import { adviseOnDrift } from './drift-advice.ts';
import { InflatedMap, type SigmaForecast } from './inflated-map.ts';
import { arrivalCovariance, type Problem } from './problem.ts';

/** Where contact is likelier than this there is no gap, and no p_safe to suggest. */
const NO_GAP = 0.5;
/** A sigma of under this many times the tracking error's has little in it that a fix or a match could remove. */
const MOSTLY_TRACKING = 1.5;
export const NOT_FOUND_YET = 'a way is open, but a trajectory within the vehicle’s limits is not found yet';

/** The point of the goal to steer for: its centre, or failing that the roomiest point near it. */
export function aimPoint({ goal, region, propagator, start, random, scale, maxSlope }: Problem): Vec3 {
  const roomAt = (point: Vec3): number => propagator.check.roomAt(...point, NO_MARGINS);
  const level = maxSlope === 0 ? start.state.z : undefined;
  let best: Vec3 = [goal.position[0], goal.position[1], level ?? goal.position[2]];
  const ample = 2 * scale + 5 * propagator.check.worldCovariance(start.state, start.drift).widestSigma();
  const merit = (point: Vec3): number => Math.min(roomAt(point), ample, goal.radius - distance(point, goal.position));
  for (let i = 0, bestMerit = merit(best); i < 200 && roomAt(best) < Math.min(ample, goal.radius); i++) {
    const point = goal.position.map((value) => value + goal.radius * random.between(-1, 1)) as Vec3;
    point[2] = level ?? Math.max(region.min[2], Math.min(region.max[2], point[2]));
    if (merit(point) > bestMerit) [best, bestMerit] = [point, merit(point)];
  }
  return best;
}

/** Why no search could succeed, if that is plain beforehand. */
export function explainHopeless(problem: Problem, target: Vec3): string | undefined {
  const { start, goal, propagator } = problem;
  const { check, dynamics } = propagator;
  if (start.risk > start.allowedRisk)
    return `the start is so near an obstacle that it allows p_safe ${atBest(start.risk)} at best`;
  const rise = Math.abs(start.state.z - goal.position[2]);
  if (dynamics.model.holdsZ && rise >= goal.radius)
    return `the vehicle holds its z, and the goal lies ${rise.toFixed(1)} m above or below it`;
  if (distance(target, goal.position) >= goal.radius || check.roomAt(...target, NO_MARGINS) < 0) {
    const unseen = check.surroundings.blind ? ', or beside space that cannot be seen' : '';
    return `the goal at ${place(goal.position, problem)} lies in an obstacle or forbidden space${unseen}`;
  }
  return explainDrift(problem);
}

/** Why the vehicle could not be sure of being in the goal, even if it went straight there. */
export function explainDrift(problem: Problem): string | undefined {
  const { start, goal, confidence, propagator } = problem;
  const { check, rules, dynamics } = propagator;
  const from = toVec3(start.state);
  const length = Math.min(distance(from, goal.position), rules.driftHorizon);
  const drift = start.drift.clone();
  let fault: string | undefined;
  for (let i = 0; i <= 50; i++) {
    const [x, y, z] = lerp(from, goal.position, (i / 50) * (length / (distance(from, goal.position) || 1)));
    if (i > 0) drift.advance(x, y, length / 50, dynamics.rates);
    const covariance = arrivalCovariance(problem, { x, y, z }, drift);
    if (fault || isInsideBall({ x, y, z }, covariance, { position: [x, y, z], radius: goal.radius }, confidence))
      continue;
    fault =
      i === 0
        ? `the position is already too uncertain for a goal of radius ${goal.radius} m at p_goal ${confidence}`
        : `drift will exceed the goal's radius after ${Math.round((i * length) / 50)} m`;
  }
  return fault && `${fault}; ${adviseOnDrift(problem, check.covariance)}`;
}

/** Why a search found nothing, and the way up to the place that barred it, if one did. */
export interface Failure {
  reason: string;
  wayThere?: Vec3[];
  /** The vehicle could not be sure of being in the goal, whatever way it took. */
  isGoalTooSmall?: boolean;
}

/** The tightest place on a path: its risk, its room beside the body and its sigma, m, and whether a zone makes it so. */
interface Pinch {
  index: number;
  risk: number;
  room: number;
  sigma: number;
  isZone: boolean;
}

/** Judges the widest way round the search's lead. */
export function explainFailure(problem: Problem, forecast: SigmaForecast, lead: Vec3[] | undefined): Failure {
  const { check, rules } = problem.propagator;
  const { frame, zones } = check.surroundings;
  const here = toVec3(problem.start.state);
  if (zones.clearance(...transform(here, frame)) < 0)
    return { reason: `the vehicle is outside the geofence or in a keep-out zone, at ${place(here, problem)}` };
  if (!lead) return { reason: 'no way to the goal is open on the map' };
  const path = relax(lead, problem, new InflatedMap(problem, forecast, { share: 1.5, pad: problem.scale }), 6);
  const { pinch, total } = riskAlong(path, problem);
  const [at, wayThere] = [place(path[pinch.index], problem), path.slice(0, pinch.index + 1)];
  if (pinch.risk > NO_GAP)
    return { reason: `no way to the goal is open on the map; the best is barred at ${at}`, wayThere };
  const spot = `${pinch.isZone ? 'the room left by the geofence and keep-out zones' : 'the gap'} at ${at}`;
  const allowed = Math.min(rules.riskLimit, (pinch.risk * rules.riskBudget) / total || 0);
  const barred = (why: string): Failure => ({
    reason: `${why}${describeShortfall(pinch, allowed, problem)}`,
    wayThere,
  });
  if (pinch.risk > rules.riskLimit) return barred(`${spot} allows p_safe ${atBest(pinch.risk)} at best`);
  if (total > (rules.promisedRisk ?? rules.riskBudget))
    return barred(`the way through ${spot} allows p_mission ${atBest(total)} at best`);
  if (rules.riskBudget === 0) return { reason: 'p_mission can spare no more risk for the way ahead' };
  if (total > rules.riskBudget)
    return barred(
      `the way through ${spot} risks ${formatChance(total)}, and p_mission can spare only ${formatChance(rules.riskBudget, 'down')} for it, keeping the rest for a way out`,
    );
  if (rules.levelRun)
    return {
      reason: `no safe way was found to fly level for ${rules.levelRun.toFixed(1)} m, out of the space that the sensor cannot see`,
    };
  return { reason: NOT_FOUND_YET };
}

function riskAlong(path: Vec3[], { propagator, start }: Problem): { pinch: Pinch; total: number } {
  const { check, rules, dynamics } = propagator;
  const drift = start.drift.clone();
  let pinch: Pinch = { index: 0, risk: 0, room: Infinity, sigma: 0, isZone: false };
  let [total, before, along] = [0, start.risk, 0];
  for (let index = 1; index < path.length; index++) {
    const [[x, y, z], from] = [path[index], path[index - 1]];
    const step = distance(from, path[index]);
    if ((along += step) < rules.driftHorizon) drift.advance(x, y, step, dynamics.rates);
    check.assess({ x, y, z, yaw: Math.atan2(y - from[1], x - from[0]) }, drift, 1e-12);
    const [risk, isZone] = [Math.max(check.collision, check.trespass), check.trespass > check.collision];
    const [room, sigma] = isZone ? [check.room, check.covariance.widestSigma()] : [check.clearance, check.sigma];
    if (risk > pinch.risk) pinch = { index, risk, room, sigma, isZone };
    const seconds = Math.max(STEP, step / dynamics.model.limits.maxSpeed);
    total += contactRisk(before, (before = check.collision), dynamics.tracking.bandwidth, seconds);
  }
  return { pinch, total };
}

/** The room that would bring the pinch's risk down to `allowed`. The uncertainty is to blame if tracking error alone would fit. */
function describeShortfall({ risk, room, sigma }: Pinch, allowed: number, { propagator }: Problem): string {
  if (!(allowed > 0 && room > 0)) return '';
  const lacking = Math.max(0.01, sigma * (tailQuantile(allowed) - tailQuantile(risk)));
  const tracking = Math.sqrt(propagator.check.surroundings.trackingVariance);
  const isDriftToBlame = sigma > MOSTLY_TRACKING * tracking && (room + lacking) * tracking < room * sigma;
  const cause = isDriftToBlame
    ? `The cause is the position’s uncertainty there, ${sigma.toFixed(2)} m`
    : 'It is too narrow';
  return `. ${cause}: it leaves ${room.toFixed(2)} m beside the vehicle, which needs ${lacking.toFixed(2)} m more`;
}

function place(point: Vec3, { propagator }: Problem): string {
  return formatPlace(transform(point, propagator.check.surroundings.frame));
}

/** 1 - risk, rounded down at the risk's first significant digit. */
function atBest(risk: number): string {
  const digits = Math.max(2, Math.ceil(-Math.log10(risk)));
  return (Math.max(0, Math.floor((1 - risk) * 10 ** digits)) / 10 ** digits).toFixed(digits);
}
