import { drawTightMission } from '../campaign/draw.ts';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { axis, category, count, mean, percent, plot, sum, table } from './harness.ts';

/** Each adds up the runs, from the one that booked least. */
function plotBookedAgainstObserved(verdicts) {
  let [booked, observed] = [0, 0];
  const points = verdicts
    .toSorted((a, b) => a.spentRisk - b.spentRisk)
    .flatMap(({ spentRisk, collided }, i) => [
      { runs: i + 1, collisions: (booked += spentRisk), kind: 'booked' },
      { runs: i + 1, collisions: (observed += collided ? 1 : 0), kind: 'observed' },
    ]);
  const encoding = {
    x: axis('runs', { title: 'runs, by the risk booked' }),
    y: axis('collisions'),
    color: category('kind'),
  };
  return plot('tight-gaps', points, [{ mark: 'line', encoding }]);
}

export default async function ({ full, plots, seed = 1, runs = full ? 300 : 30 }) {
  const [rows, all] = [[], []];
  for (const pMission of [0.8, 0.95]) {
    const verdicts = await judgeAll(
      seeds(runs, seed).map((each) => ({ seed: each, keys: drawTightMission(each, pMission) })),
    );
    all.push(...verdicts);
    // At such limits, some are meant to collide.
    const [collided, booked] = [
      count(verdicts, ({ collided }) => collided),
      sum(verdicts.map(({ spentRisk }) => spentRisk)),
    ];
    if (
      collided > booked + 3 * Math.sqrt(booked) ||
      verdicts.some(({ isOverLimit, collided }) => isOverLimit && !collided)
    )
      process.exitCode = 1;
    const arrivals = verdicts.filter(({ arrived }) => arrived);
    rows.push({
      p_mission: pMission,
      missions: runs,
      arrived: arrivals.length,
      collided,
      'collisions booked': booked,
      'mean booked': percent(mean(verdicts.map(({ spentRisk }) => spentRisk))),
      'booked over a tenth of the limit': verdicts.filter(({ spentRisk }) => spentRisk > (1 - pMission) / 10).length,
      'booked over the limit': verdicts.filter(({ isOverLimit }) => isOverLimit).length,
      'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
    });
  }
  table(rows);
  if (plots) await plotBookedAgainstObserved(all);
}
