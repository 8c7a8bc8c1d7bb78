import { planOnPrior } from '../../core/autonomy/manager/preflight.ts';
import { PlanningContext } from '../../core/autonomy/manager/planning-context.ts';
import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { fly } from '../../core/run/flight.ts';
import { World } from '../../core/sim/world.ts';

/** Flies a mission in lockstep, and keeps its ticks, decisions and true length. */
export function flown(mission, seed, watcher = {}) {
  const [ticks, decisions] = [[], []];
  const result = fly(mission, new World(loadWorld(mission)), loadPrior(mission), seed, {
    tick: ({ navigation, truth }, flying) => ticks.push({ navigation, truth, flying }),
    decide: (kind, text) => decisions.push({ kind, text }),
    ...watcher,
  });
  const length = ticks
    .slice(1)
    .reduce((sum, { truth }, i) => sum + Math.hypot(...truth.map((v, axis) => v - ticks[i].truth[axis])), 0);
  return { ...result, ticks, decisions, length };
}

export function planned(mission, seed = 1, work = taskOf(mission).planner.work) {
  return planOnPrior(new PlanningContext(taskOf(mission), loadPrior(mission)), { seed, budget: { work } });
}

export const seeds = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);
