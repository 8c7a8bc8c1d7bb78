import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { exampleFile, table } from './harness.ts';

const breakwater = parse(readFileSync(exampleFile('breakwater'), 'utf8'));
const WATERS = {
  '0.7 m/s across': { current: [0.7, 0, 0] },
  '0.7 m/s astern': { current: [0, -0.7, 0] },
  '0.7 m/s ahead': { current: [0, 0.7, 0] },
  '0.5 m/s across, gusts of 0.1, p_mission 0.999': { current: [0.5, 0, 0], gusts: 0.1, p_mission: 0.999 },
};

export default async function ({ full, seed = 1, runs = full ? 30 : 6 }) {
  const rows = [];
  for (const [water, { p_mission, ...flow }] of Object.entries(WATERS)) {
    const keys = { ...breakwater, p_mission, world: { ...breakwater.world, ...flow } };
    const verdicts = await judgeAll(seeds(runs, seed).map((each) => ({ seed: each, keys })));
    const count = (test) => verdicts.filter(test).length;
    rows.push({
      water,
      runs,
      arrived: count(({ arrived }) => arrived),
      'ended by a failsafe': count(({ outcome }) => outcome === 'stopped' || outcome === 'returned'),
      collided: count(({ collided }) => collided),
      'risk unknown': count(({ riskUnknown }) => riskUnknown),
      'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
    });
  }
  table(rows);
}
