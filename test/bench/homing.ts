import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { judgeAll } from '../campaign/pool.ts';
import { piledQuay } from '../support/courses.ts';
import { seeds } from '../support/flying.ts';
import { count, failOnBrokenPromise, median, sharedIfPresent, table } from './harness.ts';

/** The patrol ends at the far corner, so it is given one more leg, back to its start. */
function warehouse(file) {
  const keys = parse(readFileSync(file, 'utf8'));
  return { ...keys, goals: [...keys.goals, { position: keys.start.position, radius: 1.5 }] };
}

/** How far from its launch a vehicle truly ends, after a long way with no fix. */
export default async function ({ full, seed = 1, runs = full ? 20 : 4 }) {
  const file = sharedIfPresent('missions/jobs/warehouse.yaml');
  const jobs = [
    { job: '80 m along a piled quay, and back', keys: piledQuay(80), within: 1, runs },
    ...(file ? [{ job: 'warehouse patrol', keys: warehouse(file), within: 0.3, runs: Math.ceil(runs / 5) }] : []),
  ];
  const rows = [];
  for (const { job, keys, within, runs: flights } of jobs) {
    const verdicts = await judgeAll(seeds(flights, seed).map((each) => ({ keys, seed: each })));
    const [x, y] = keys.start.position;
    const misses = verdicts.map(({ track }) => Math.hypot(track.at(-1)[0] - x, track.at(-1)[1] - y));
    rows.push({
      job,
      runs: flights,
      reached: count(verdicts, ({ arrived }) => arrived),
      'ended within': `${count(misses, (metres) => metres < within)}, of ${within} m`,
      'median (m)': median(misses),
      'worst (m)': Math.max(...misses),
      'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
    });
    failOnBrokenPromise(verdicts);
  }
  table(rows);
}
