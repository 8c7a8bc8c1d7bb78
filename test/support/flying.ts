import { planOnPrior } from '../../core/autonomy/planning/preflight.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { fly } from '../../core/run/flight.ts';
import { World } from '../../core/sim/world.ts';

/** Flies a mission in lockstep, and keeps its ticks, decisions and true length. */
export function flown(mission, seed, watcher = {}, link = {}) {
  const [ticks, decisions, events] = [[], [], []];
  const result = fly(
    mission,
    new World(loadWorld(mission)),
    loadPrior(mission),
    seed,
    {
      tick: ({ navigation, truth }, flying) => ticks.push({ navigation, truth, flying }),
      decide: (kind, text) => decisions.push({ kind, text }),
      event: (event) => events.push(event),
      ...watcher,
    },
    link,
  );
  const length = ticks
    .slice(1)
    .reduce((sum, { truth }, i) => sum + Math.hypot(...truth.map((v, axis) => v - ticks[i].truth[axis])), 0);
  const alerts = events.filter(({ type }) => type === 'alert').map(({ text }) => text);
  return { ...result, ticks, decisions, events, alerts, length };
}

export function planned(mission, seed = 1, work = taskOf(mission).planner.work) {
  return planOnPrior(new PlanningContext(taskOf(mission), loadPrior(mission)), { seed, budget: { work } });
}

export const seeds = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);

/** A watcher for which the map hears every beam as having met nothing, and so shows all space as free. */
export const BLINDED = {
  cycle(run, { map }) {
    if (!Object.hasOwn(map, 'add')) {
      const add = map.add.bind(map);
      map.add = (scan, sensor) => {
        const stretch = (i) =>
          (1.01 * sensor.range) / Math.hypot(...scan.points.subarray(i - (i % 3), i - (i % 3) + 3));
        add({ ...scan, points: scan.points.map((value, i) => value * stretch(i)) }, sensor);
      };
    }
    run();
  },
};
