import { drawEncounter } from '../campaign/encounters.ts';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { failOnBrokenPromise, median, table } from './harness.ts';

/** The faster craft get this share of the runs. */
const FAST_SHARE = 0.2;

export default async function ({ full, seed = 1, runs = full ? 300 : 30 }) {
  const rows = [];
  for (const times of [undefined, 2, 4]) {
    const verdicts = await judgeAll(
      seeds(times ? Math.ceil(FAST_SHARE * runs) : runs, seed).map((each) => drawEncounter(each, times)),
    );
    if (!times) failOnBrokenPromise(verdicts);
    for (const [kind, group] of [...Map.groupBy(verdicts, (verdict) => verdict.kind)].sort())
      rows.push({
        'craft speed': times ? `${times}x` : 'up to 1x',
        kind,
        runs: group.length,
        arrived: group.filter(({ arrived }) => arrived).length,
        collided: group.filter(({ collided }) => collided).length,
        'booked over the limit': group.filter(({ isOverLimit }) => isOverLimit).length,
        'median gap (m)': median(group.map(({ gap }) => gap)),
        'least gap (m)': Math.min(...group.map(({ gap }) => gap)),
      });
    for (const { seed: each, keys, arrived, outcome, reason } of verdicts)
      if (!arrived)
        console.log(`# Seed ${each}, ${keys.vehicle.profile}, at ${times ?? 'up to 1'}x, ${outcome}: ${reason}`);
  }
  table(rows);
}
