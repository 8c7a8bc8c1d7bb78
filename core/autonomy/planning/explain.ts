import { isInsideBall } from '../geometry/ball.ts';
import { formatChance } from '../geometry/chance.ts';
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

/** The point of the goal to steer for: its centre, or failing that the roomiest point near it. */
export function aimPoint({ goal, region, propagator, start, random, scale }: Problem): Vec3 {
  const roomAt = (point: Vec3): number => propagator.check.roomAt(...point, NO_MARGINS);
  const level = propagator.dynamics.model.holdsZ ? start.state.z : undefined;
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
  const { start, goal, confidence, propagator } = problem;
  const { check, rules, dynamics } = propagator;
  if (start.risk > start.allowedRisk)
    return `the start is so near an obstacle that it allows p_safe ${atBest(start.risk)} at best`;
  const rise = Math.abs(start.state.z - goal.position[2]);
  if (dynamics.model.holdsZ && rise >= goal.radius)
    return `the vehicle holds its z, and the goal lies ${rise.toFixed(1)} m above or below it`;
  if (distance(target, goal.position) >= goal.radius || check.roomAt(...target, NO_MARGINS) < 0) {
    const unseen = check.surroundings.blind ? ', or beside space that cannot be seen' : '';
    return `the goal at ${place(goal.position, problem)} lies in an obstacle or forbidden space${unseen}`;
  }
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

/** Why a search found nothing, judged along the widest way round its lead. */
export function explainFailure(problem: Problem, forecast: SigmaForecast, lead: Vec3[] | undefined): string {
  const { frame, zones } = problem.propagator.check.surroundings;
  if (zones.clearance(...transform(toVec3(problem.start.state), frame)) < 0)
    return `the vehicle is outside the geofence or in a keep-out zone, at ${place(toVec3(problem.start.state), problem)}`;
  if (!lead) return 'no way to the goal is open on the map';
  const { check, rules, dynamics } = problem.propagator;
  const path = relax(lead, problem, new InflatedMap(problem, forecast, { share: 1.5, pad: problem.scale }), 6);
  const drift = problem.start.drift.clone();
  let worst = { risk: 0, at: path[0], zone: false };
  let [total, before, along] = [0, problem.start.risk, 0];
  for (let i = 1; i < path.length; i++) {
    const [x, y, z] = path[i];
    const step = distance(path[i - 1], path[i]);
    if ((along += step) < rules.driftHorizon) drift.advance(x, y, step, dynamics.rates);
    check.assess({ x, y, z, yaw: Math.atan2(y - path[i - 1][1], x - path[i - 1][0]) }, drift, 1e-12);
    const risk = Math.max(check.collision, check.trespass);
    if (risk > worst.risk) worst = { risk, at: path[i], zone: check.trespass > check.collision };
    const seconds = Math.max(STEP, step / dynamics.model.limits.maxSpeed);
    total += contactRisk(before, (before = check.collision), dynamics.tracking.bandwidth, seconds);
  }
  const spot = `${worst.zone ? 'the room left by the geofence and keep-out zones' : 'the gap'} at ${place(worst.at, problem)}`;
  if (worst.risk > NO_GAP)
    return `no way to the goal is open on the map; the best is barred at ${place(worst.at, problem)}`;
  if (worst.risk > rules.riskLimit) return `${spot} allows p_safe ${atBest(worst.risk)} at best`;
  if (total > (rules.promisedRisk ?? rules.riskBudget))
    return `the way through ${spot} allows p_mission ${atBest(total)} at best`;
  if (rules.riskBudget === 0) return 'p_mission can spare no more risk for the way ahead';
  if (total > rules.riskBudget)
    return `the way through ${spot} risks ${formatChance(total)}, and p_mission can spare only ${formatChance(rules.riskBudget, 'down')} for it, keeping the rest for a way out`;
  if (rules.levelRun)
    return `no safe way was found to fly level for ${rules.levelRun.toFixed(1)} m, out of the space that the sensor cannot see`;
  return 'a way is open, but no trajectory within the vehicle’s limits was found in time';
}

function place(point: Vec3, { propagator }: Problem): string {
  return formatPlace(transform(point, propagator.check.surroundings.frame));
}

/** 1 - risk, rounded down at the risk's first significant digit. */
function atBest(risk: number): string {
  const digits = Math.max(2, Math.ceil(-Math.log10(risk)));
  return (Math.max(0, Math.floor((1 - risk) * 10 ** digits)) / 10 ** digits).toFixed(digits);
}
