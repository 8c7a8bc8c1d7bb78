import { PROFILES } from '../../core/mission/profiles.ts';
import { readErrands } from '../campaign/errands.ts';
import { judgeAll } from '../campaign/pool.ts';
import { count, failOnBrokenPromise, mean, median, shared, table, times } from './harness.ts';

const TOP_SPEED = PROFILES.ugv.max_speed;

const isStranded = ({ outcome, collided }) => !collided && outcome !== 'reached' && outcome !== 'returned';

function summary(errands, verdicts) {
  const arrivals = verdicts.filter(({ arrived }) => arrived);
  return {
    errands,
    runs: verdicts.length,
    arrived: arrivals.length,
    returned: count(verdicts, ({ outcome }) => outcome === 'returned'),
    stranded: count(verdicts, isStranded),
    collided: count(verdicts, ({ collided }) => collided),
    'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
    'guard acted': count(verdicts, ({ guarded }) => guarded),
    'mean booked': mean(verdicts.map(({ spentRisk }) => spentRisk)),
    'length over the shortest, median': times(median(arrivals.map(({ length, shortest }) => length / shortest))),
    'time over the shortest at top speed, median': times(
      median(arrivals.map(({ duration, shortest }) => (duration * TOP_SPEED) / shortest)),
    ),
  };
}

export default async function ({ full, seed = 1, runs = full ? 100 : 20 }) {
  const all = readErrands(shared('data/buildings/errands.json'), seed);
  const trials = all.filter((_, i) => i % Math.ceil(all.length / runs) === 0);
  const verdicts = await judgeAll(trials, ({ keys, seed: each, arrived, isOverLimit, outcome, reason }) => {
    if (!arrived || isOverLimit) console.log(`# ${keys.name}, seed ${each}, ${outcome}: ${reason}`);
  });
  const groups = Map.groupBy(verdicts, ({ door }) => (door ? 'through a door' : 'no door'));
  table([...[...groups].sort(), ['all', verdicts]].map(([name, group]) => summary(name, group)));
  failOnBrokenPromise(verdicts);
  if (verdicts.some(isStranded)) process.exitCode = 1;
}
