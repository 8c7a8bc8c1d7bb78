import type { Miss } from '../coverage/coverage.ts';
import { Random } from '../geometry/random.ts';
import { IDENTITY } from '../geometry/transform.ts';
import { distance, growBox, toVec3, type Vec3 } from '../geometry/vector.ts';
import { spanOf } from '../localisation/submap.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import type { MotionState } from '../motion/model.ts';
import { waitingState } from '../motion/vehicle.ts';
import { describeRoute, type Route } from '../reporting/describe.ts';
import { allowanceFor } from '../safety/budget.ts';
import type { Surroundings } from '../safety/risk-check.ts';
import { stayAt } from '../tasks/stay.ts';
import { ifBlockedOf, type Goal } from '../tasks/task.ts';
import { BottomFollowing } from './bottom-following.ts';
import type { BudgetLimits } from './budget.ts';
import { legsFrom, longestCourse } from './course-keeper.ts';
import { NOT_FOUND_YET } from './explain.ts';
import { plan, type SearchResult } from './planner.ts';
import type { PlanningContext } from './planning-context.ts';
import { arrivalCovariance } from './problem.ts';

export interface PreflightOptions {
  seed: number;
  /** Shared among the goals. */
  budget: BudgetLimits;
  /** As the vehicle would in flight, keep off walls even without p_mission, and make for the middle of each goal. */
  asFlown?: boolean;
  /** What the vehicle will find by its sensor. It is passed as if just seen, so the error of navigation does not count against it. */
  toBeSensed?: Obstacles;
  /** Called once a safe trajectory through every goal is in hand. */
  onFirstSolution?: () => void;
}

export interface PreflightPlan {
  lead: Vec3[];
  route?: Route;
  reason?: string;
  /** The goals that the route leaves out, as a flight would, since there is no way to them. */
  skipped?: Miss[];
  /** The search found not even a way for the bare body, so no limit of risk is to blame. */
  isHopeless?: boolean;
}

/** Without a deadline, a leg whose way is open is searched up to this many times. */
const SEARCHES = 4;
const WAIT_TOO_RISKY = 'waiting there for so long is more than p_safe or p_mission allows';
const NO_ROOM_TO_FACE = 'the hull has no room there to turn to the goal’s heading';

function asSensed(found: Obstacles | undefined, context: PlanningContext): Partial<Surroundings> {
  if (!found) return {};
  const { task, dynamics, committedLength } = context;
  const [map, obstacles] = [new CumulativeMap(task.map, dynamics.rates), context.obstacleRisk(found, true)];
  return { sensed: { map, obstacles, noiseVariance: task.vehicle.sensor.noise ** 2 }, biasAhead: committedLength };
}

/** A vehicle that localises will find itself at a place where it has been, if there is anything there to see. */
function varianceOnReturn(
  { position, radius }: Goal,
  visits: { place: Vec3; variance: number }[],
  { task: { localise, vehicle }, known }: PlanningContext,
  toBeSensed: Obstacles | undefined,
): number | undefined {
  const inSight = growBox({ min: position, max: position }, vehicle.sensor.range / 2);
  if (!localise || ![known, toBeSensed].some((obstacles) => obstacles?.within(inSight).length)) return undefined;
  const visit = visits.slice(0, -1).find(({ place }) => distance(place, position) < radius + spanOf(vehicle.sensor));
  return visit && visit.variance + spanOf(vehicle.sensor) * vehicle.drift ** 2;
}

/** Plans from the start through every goal, with no map of the vehicle's own. Of a task, it plans the way to where that begins. */
export function planOnPrior(context: PlanningContext, options: PreflightOptions): PreflightPlan {
  const { task, dynamics } = context;
  const { work, deadline } = options.budget;
  const legs = task.goals.length;
  const budget = { work, deadline: deadline && { ...deadline, seconds: deadline.seconds / legs } };
  const propagator = context.propagator(
    asSensed(options.toBeSensed, context),
    options.asFlown ? { berth: context.berth } : {},
  );
  const random = new Random(options.seed);
  const origin = propagator.begin(waitingState(task.start, dynamics.model));
  // A start may lie on the fence, and leave it. A start too near an obstacle is a plan that breaks p_safe.
  origin.allowedRisk = propagator.rules.riskLimit;
  origin.totalRisk = origin.risk;
  const states: MotionState[] = [origin.state];
  const lead: Vec3[] = [];
  const bottom = new BottomFollowing(context);
  let start = origin;
  const visits = [{ place: task.start.position, variance: 0 }];
  const onReturn = (goal: Goal): number | undefined =>
    context.varianceWithFixes() ?? varianceOnReturn(goal, visits, context, options.toBeSensed);
  const skipped: Miss[] = [];
  for (let leg = 0; leg < legs; leg++) {
    if (task.goals[leg].explore) continue;
    if (options.asFlown) propagator.limitBudgetTo(start.totalRisk + allowanceFor('outward', start.totalRisk, context));
    const course = legsFrom(task.goals, leg, task.start.position, IDENTITY);
    bottom.drape(course, toVec3(start.state), dynamics.model.maxSlope);
    const goal = course[0] ? { ...task.goals[leg], ...course[0].goal } : task.goals[leg];
    const isParked = options.asFlown || task.goals[leg + Math.max(1, course.length)]?.straight;
    const parkingRisk = isParked ? context.clearRisk : undefined;
    const problem = {
      ...context.problem(propagator, start, goal, random),
      parkingRisk,
      arrivalVariance: onReturn(goal),
    };
    const flown = longestCourse(problem, course, { ...budget, work: work * course.length });
    leg += (flown?.count ?? 1) - 1;
    const onFirstSolution = leg === legs - 1 ? options.onFirstSolution : undefined;
    if (flown) onFirstSolution?.();
    const patience = options.asFlown ? 5 : deadline ? Infinity : 60;
    const search = (): SearchResult => plan(problem, { ...task.planner, budget, patience, onFirstSolution });
    // The shortest way takes all the risk that it may, so it is first asked to leave half for the legs that follow.
    const { riskBudget } = propagator.rules;
    const isSparing = !flown && !options.asFlown && !deadline && leg < legs - 1;
    if (isSparing) propagator.limitBudgetTo((start.totalRisk + riskBudget) / 2);
    let result = flown?.result ?? search();
    propagator.limitBudgetTo(riskBudget);
    if (isSparing && riskBudget < Infinity && !result.solution) result = search();
    for (let tries = 1; !deadline && result.reason === NOT_FOUND_YET && tries < SEARCHES; tries++) result = search();
    const isSkipped = !result.solution && ifBlockedOf(task.goals[leg]) === 'skip';
    if (isSkipped && skipped.push({ goal: leg + 1, reason: result.reason! }) < legs) continue;
    lead.push(...result.lead);
    const reason = legs > 1 ? `goal ${leg + 1}: ${result.reason}` : result.reason;
    if (!result.solution) return { lead, reason, isHopeless: result.lead.length === 0 };
    for (const state of result.solution.states.slice(1)) states.push(state);
    start = result.solution.end.clone();
    for (const state of stayAt(start.state, task.goals[leg], context)) {
      const why = task.vehicle.hull && state.yaw !== start.state.yaw ? NO_ROOM_TO_FACE : WAIT_TOO_RISKY;
      states.push(state);
      if (!propagator.moveTo(start, state)) return { lead, reason: `goal ${leg + 1}: ${why}` };
    }
    start.cost = 0;
    const variance = arrivalCovariance(problem, start.lever, start.drift).widestSigma() ** 2;
    visits.push({ place: toVec3(start.state), variance });
  }
  return { lead, route: describeRoute(propagator, origin, states, 0, 1), ...(skipped.length > 0 && { skipped }) };
}
