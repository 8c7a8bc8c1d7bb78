import { Random } from '../geometry/random.ts';
import { type Vec3 } from '../geometry/vector.ts';
import { measuredState } from '../motion/vehicle.ts';
import { longestCourse } from './course-keeper.ts';
import type { Leg } from './course.ts';
import { plan } from './planner.ts';
import type { Propagator } from './propagator.ts';

import type { Navigation } from '../estimation/navigation.ts';
import { transform } from '../geometry/transform.ts';
import { describeRoute, MAX_WAYPOINTS, type Route } from '../reporting/describe.ts';
import type { Goal } from '../tasks/task.ts';
import type { PlanningContext } from './planning-context.ts';

/** Of a cycle's work, the share that a forecast may take. The vehicle's own next cycle waits for it. */
const WORK_SHARE = 0.25;

/** A route that is only shown, in the world frame, or why there is none. */
export interface Forecast {
  lead: Vec3[];
  route?: Route;
  reason?: string;
}

/** Plans from the measured state to `goal`, by way of `legs` if they can be flown as written. */
export function foresee(
  context: PlanningContext,
  propagator: Propagator,
  navigation: Navigation,
  goal: Goal,
  legs: Leg[],
  maxSlope: number,
): Forecast {
  const { vehicle, planner } = context.task;
  const start = propagator.begin(measuredState(navigation, vehicle));
  const problem = context.problem(propagator, start, goal, new Random(1), maxSlope);
  problem.parkingRisk = context.clearRisk;
  const budget = { work: WORK_SHARE * planner.work };
  const { lead, solution, reason } =
    longestCourse(problem, legs, budget)?.result ?? plan(problem, { ...planner, budget, patience: 3 });
  const states = solution?.states;
  return {
    lead: lead.map((point) => transform(point, navigation)),
    route: states && describeRoute(propagator, start, states, navigation.t, Math.ceil(states.length / MAX_WAYPOINTS)),
    reason,
  };
}
