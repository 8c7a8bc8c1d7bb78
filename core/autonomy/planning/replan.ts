import type { Vec3 } from '../geometry/vector.ts';
import type { Task } from '../tasks/task.ts';
import type { BudgetLimits } from './budget.ts';
import type { CourseKeeper } from './course-keeper.ts';
import type { PlanStart } from './plan-start.ts';
import { plan, type SearchResult } from './planner.ts';
import type { Problem } from './problem.ts';
import type { Propagator } from './propagator.ts';
import { StandingPlan, type Recheck } from './standing-plan.ts';

/** A new plan must be this much cheaper than a valid old one, so that the vehicle does not dither between equals. */
const SWITCH_BELOW = 0.98;
/** While the old plan is valid, a search gets the full work divided by this. */
const IMPROVING_DIVISOR = 20;
/** Each try at a course gets it divided by this, which leaves time for the ordinary search. */
const COURSE_DIVISOR = 4;

export interface Choice extends Pick<Recheck, 'fault' | 'nearSteps'> {
  /** The old plan, a new one, or none if neither will do. */
  chosen: StandingPlan | undefined;
  /** Absent if the plan was kept without one. */
  search: SearchResult | undefined;
}

/** Searches from `planStart` if that is due, and takes the result if `old` is invalid or dearer, or does not keep to the leg's course. */
export function choosePlan(
  old: StandingPlan | undefined,
  planStart: PlanStart,
  problem: Problem,
  terms: {
    planner: Task['planner'];
    deadline: BudgetLimits['deadline'];
    /** Absent if the problem is not the leg's own. */
    course: CourseKeeper | undefined;
    solids: Propagator;
    near: number;
    /** A path to try first, if the old plan's will not do. */
    hint?: Vec3[];
    /** Metres. A longer route is not taken. */
    longest?: number;
  },
): Choice {
  const { planner, deadline, course, solids, near } = terms;
  const own = old && (course ? course.problemOf(old, planStart, problem) : problem);
  const checked =
    own && (old.checkNear(planStart, own, { near, period: planner.period }) ?? old.recheck(planStart, own));
  const { cost, hint, fault, nearSteps } = checked ?? { cost: Infinity };
  const valid = cost < Infinity ? old : undefined;
  const renewed = course?.renew(planStart, problem, valid, { work: planner.work / COURSE_DIVISOR, deadline }, solids);
  const isKept = valid && (valid.course || nearSteps || !valid.isDueForSearch(planner.period));
  const effort = valid
    ? { budget: { work: planner.work / IMPROVING_DIVISOR, deadline }, patience: 1 }
    : { budget: { work: planner.work, deadline }, patience: old ? 2 : 3, isRepair: true };
  const settings = {
    ...planner,
    ...effort,
    isInFlight: true,
    hint: (!valid && terms.hint) || (own === problem ? hint : undefined),
  };
  const search = renewed?.result ?? (isKept ? undefined : plan(problem, settings));
  if (search?.solution && search.solution.length > (terms.longest ?? Infinity))
    [search.solution, search.reason] = [undefined, 'no safe route was found along the way that it came'];
  const solution = search?.solution;
  if (!solution || !(renewed || solution.cost < SWITCH_BELOW * cost)) {
    if (search) valid?.markUnbeaten();
    return { chosen: valid, search, fault, nearSteps };
  }
  const chosen = new StandingPlan(planStart, solution.states, renewed?.course);
  return { chosen, search, fault };
}
