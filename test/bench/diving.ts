import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { drawRollingBottom, drawSill, shareAtAltitude } from '../campaign/mix.ts';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { percent, sharedIfPresent, table } from './harness.ts';

export default async function ({ full, seed = 1, runs = full ? 30 : 4 }) {
  const slope = sharedIfPresent('missions/faults/slope.yaml');
  const courses = {
    ...(slope && { slope: () => ({ ...parse(readFileSync(slope, 'utf8')), vehicle: { profile: 'torpedo' } }) }),
    sill: drawSill,
    'rolling bottom': drawRollingBottom,
  };
  const rows = [];
  for (const [course, draw] of Object.entries(courses)) {
    const verdicts = await judgeAll(seeds(runs, seed).map((each) => ({ seed: each, keys: draw(each) })));
    rows.push({
      course,
      runs,
      arrived: verdicts.filter(({ arrived }) => arrived).length,
      collided: verdicts.filter(({ collided }) => collided).length,
      'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
      'within 1 m of its altitude, worst run':
        draw === drawRollingBottom ? percent(Math.min(...verdicts.map(shareAtAltitude))) : undefined,
    });
    for (const verdict of verdicts)
      if (!verdict.arrived) console.log(`# Seed ${verdict.seed} ${verdict.outcome}: ${verdict.reason}`);
  }
  table(rows);
}
