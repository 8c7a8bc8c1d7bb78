import { drawTightMission } from '../campaign/draw.ts';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { failOnBrokenPromise, mean, percent, table } from './harness.ts';

export default async function ({ full, seed = 1, runs = full ? 300 : 30 }) {
  const rows = [];
  for (const pMission of [0.8, 0.95]) {
    const verdicts = await judgeAll(
      seeds(runs, seed).map((each) => ({ seed: each, keys: drawTightMission(each, pMission) })),
    );
    failOnBrokenPromise(verdicts);
    const arrivals = verdicts.filter(({ arrived }) => arrived);
    rows.push({
      p_mission: pMission,
      missions: runs,
      arrived: arrivals.length,
      collided: verdicts.filter(({ collided }) => collided).length,
      'mean booked': percent(mean(verdicts.map(({ spentRisk }) => spentRisk))),
      'booked over a tenth of the limit': verdicts.filter(({ spentRisk }) => spentRisk > (1 - pMission) / 10).length,
      'booked over the limit': verdicts.filter(({ isOverLimit }) => isOverLimit).length,
      'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
    });
  }
  table(rows);
}
