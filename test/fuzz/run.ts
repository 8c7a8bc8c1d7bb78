// npm run fuzz -- [NAME ...] [--rounds N] [--seed N]
import { parseArgs } from 'node:util';
import { scratch } from '../bench/harness.ts';
import { fuzz } from './fuzz.ts';
import { fuzzTargets } from './targets.ts';

const options = { rounds: { type: 'string', default: '2000' }, seed: { type: 'string', default: '1' } };
const { values, positionals } = parseArgs({ allowPositionals: true, options });
for (const target of await fuzzTargets(scratch)) {
  if (positionals.length > 0 && !positionals.includes(target[0])) continue;
  const { failures, slowest } = await fuzz(target, Number(values.seed), Number(values.rounds));
  console.log(
    `${target[0]}: ${failures.length} failures; the slowest, seed ${slowest.seed}, took ${slowest.seconds.toFixed(2)} s`,
  );
  for (const failure of failures.slice(0, 3)) console.log(`  ${failure}`);
  if (failures.length > 0) process.exitCode = 1;
}
