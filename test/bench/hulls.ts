import { drawSlot } from '../campaign/mix.ts';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { hullTrials } from '../support/hull-soundness.ts';
import { median, table, times } from './harness.ts';

export default async function ({ full, seed = 1, runs = full ? 30 : 6 }) {
  const trials = hullTrials(full ? 200 : 20, 50, 4000, seed);
  const telling = trials.filter(({ truth }) => truth > 0.005 && truth < 0.3);
  table([
    {
      beliefs: trials.length,
      'below Monte Carlo': trials.filter(({ refuted }) => refuted).length,
      'with a risk of 0.5 to 30%': telling.length,
      'bound over truth, median': times(median(telling.map(({ risk, truth }) => risk / truth))),
      'the ball round it': times(median(telling.map(({ ball, truth }) => ball / truth))),
    },
  ]);
  const rows = [];
  for (const p_mission of ['none', 0.999]) {
    const verdicts = await judgeAll(
      seeds(runs, seed).map((each) => ({ seed: each, keys: { ...drawSlot(each), p_mission } })),
    );
    rows.push({
      'slot of 1.8 by 3 m, p_mission': p_mission,
      runs,
      passed: verdicts.filter(({ arrived }) => arrived).length,
      touched: verdicts.filter(({ collided }) => collided).length,
      'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
    });
    for (const verdict of verdicts)
      if (!verdict.arrived) console.log(`# Seed ${verdict.seed} ${verdict.outcome}: ${verdict.reason}`);
  }
  table(rows);
}
