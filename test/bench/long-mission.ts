import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { fly } from '../../core/run/flight.ts';
import { World } from '../../core/sim/world.ts';
import { mean, seconds, table, times } from './harness.ts';

/** A survey of lanes 20 m apart among posts, with a goal every 25 m, that runs until `duration` is up. */
export function survey(profile, resolution, duration) {
  const grid = (columns, rows, place) =>
    Array.from({ length: columns * rows }, (_, i) => place(i % columns, Math.floor(i / columns)));
  return missionSchema.parse({
    bounds: { min: [-15, -15, -4], max: [215, 500, 0] },
    start: { position: [0, 0, -2], heading: 90 },
    goals: grid(8, 24, (column, lane) => ({
      position: [lane % 2 ? 175 - 25 * column : 25 + 25 * column, 20 * lane, -2],
      radius: 2,
    })),
    vehicle: { profile },
    map: { resolution },
    fixes: { type: 'usbl' },
    time_limit: duration,
    world: {
      boxes: grid(8, 24, (column, lane) => ({
        min: [11 + 25 * column, 20 * lane - 1, -9],
        max: [14 + 25 * column, 20 * lane + 2, 3],
      })),
    },
  });
}

function measure(mission) {
  const costs = [];
  let [leaves, memory] = [0, 0];
  const { outcome } = fly(mission, new World(loadWorld(mission)), loadPrior(mission), 1, {
    cycle(run, manager) {
      costs.push(seconds(run));
      [leaves, memory] = [manager.map.tree.leaves.length, Math.max(memory, process.memoryUsage.rss())];
    },
  });
  return { outcome, cycle: mean(costs), leaves, memory };
}

export default function ({ full }) {
  const vehicles = [['auv', 0.5], ...(full ? [['drone', 0.2]] : [])];
  table(
    vehicles.flatMap(([profile, resolution]) => {
      measure(survey(profile, resolution, 120));
      const runs = [360, 3600].map((duration) => ({ duration, ...measure(survey(profile, resolution, duration)) }));
      return runs.map(({ duration, outcome, cycle, leaves, memory }) => ({
        vehicle: `${profile}, ${resolution} m cells`,
        minutes: duration / 60,
        outcome,
        'mean cycle (ms)': 1000 * cycle,
        'against 6 minutes': times(cycle / runs[0].cycle),
        leaves,
        'peak memory (MB)': Math.round(memory / 1e6),
      }));
    }),
  );
}
