import { drawRevisit, VEHICLES_BY_SENSOR } from '../campaign/revisits.ts';
import { onAllCores } from '../support/cores.ts';
import { seeds } from '../support/flying.ts';
import { count, mean, median, percent, table } from './harness.ts';

const [LEAST, MOST] = [0.93, 0.99];

/** How often the truth lies in the position's 95% ellipse, over drawn missions that go out and come back. */
export default async function ({ full, seed = 1, runs = full ? 200 : 20, only = Object.keys(VEHICLES_BY_SENSOR) }) {
  const rows = [];
  for (const sensor of only) {
    const trials = seeds(runs, seed).map((each) => drawRevisit(each, sensor));
    const calls = trials.map(({ keys, seed: each }) => [keys, each]);
    const results = await onAllCores(new URL('../support/localising.ts', import.meta.url), 'scoreDrive', calls);
    const inside = (some) => mean(some.map((result) => result.inside));
    const byKind = Map.groupBy(results, (_, i) => trials[i].kind);
    rows.push({
      sensor,
      all: percent(inside(results)),
      ...Object.fromEntries([...byKind].sort().map(([kind, some]) => [kind, percent(inside(some))])),
      "the sea's faults": percent(inside(results.filter((_, i) => trials[i].isAtSea))),
      'median error at home (m)': median(results.map(({ end }) => end)),
      'by odometry (m)': median(results.map(({ ownEnd }) => ownEnd)),
      'risk unknown': count(results, ({ hasFault }) => hasFault),
    });
    if (full && !(inside(results) >= LEAST && inside(results) <= MOST)) process.exitCode = 1;
  }
  console.log(`Seeds ${seed} to ${seed + runs - 1}, in Searoom's own simulator.\n`);
  table(rows);
}
