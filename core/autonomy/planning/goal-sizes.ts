import { Random } from '../geometry/random.ts';
import { norm } from '../geometry/vector.ts';
import { waitingState } from '../motion/vehicle.ts';
import { namingGoal } from '../reporting/wording.ts';
import type { Goal } from '../tasks/task.ts';
import { explainDrift } from './explain.ts';
import type { PlanningContext } from './planning-context.ts';

/** Why a goal is too small to be sure of, even if the vehicle goes straight there and finds all that it could to localise on. */
export function hopelessGoal(context: PlanningContext, hasPrior: boolean): string | undefined {
  const { localise, hasFixes, start, vehicle } = context.task;
  return firstTooSmall(context, ({ position, home }) => {
    if (home || hasFixes || (localise && hasPrior)) return context.varianceWithFixes() ?? 0;
    // Its own map cannot show a compass's bias, which turns all of that about the start.
    const away = norm(position[0] - start.position[0], position[1] - start.position[1], 0);
    return localise && ((vehicle.bias?.heading ?? 0) * away) ** 2;
  });
}

/** Why one is too small if the vehicle finds nothing to localise on. */
export function doubtfulGoal(context: PlanningContext): string | undefined {
  return firstTooSmall(context, () => context.varianceWithFixes());
}

function firstTooSmall(context: PlanningContext, varianceAt: (goal: Goal) => number | undefined): string | undefined {
  const { task, dynamics } = context;
  const propagator = context.propagator({}, {});
  const start = propagator.begin(waitingState(task.start, dynamics.model));
  for (const [index, goal] of task.goals.entries()) {
    if (goal.inspect ?? goal.explore) continue;
    const problem = context.problem(propagator, start, goal, new Random(1));
    const reason = explainDrift({ ...problem, arrivalVariance: varianceAt(goal) });
    if (reason) return namingGoal(reason, task.goals, index);
  }
  return undefined;
}
