// Run by ardupilot.ts and px4.ts, inside their network namespace.
import { writeFileSync } from 'node:fs';
import { distance } from '../../../core/autonomy/geometry/vector.ts';
import { leastGap } from '../../campaign/judge.ts';
import { gapOfHull } from '../../support/truth.ts';
import { count, percent, table } from '../harness.ts';
import { runsOf } from './runs.ts';
import { fly } from './trial.ts';

/** Times real time. */
const SPEED = 4;

function gapOf({ truths, mission: { vehicle, world } }) {
  if (!vehicle.length)
    return leastGap(
      truths.map(({ position }) => position),
      world.boxes,
      vehicle.radius,
    );
  const size = [vehicle.length, vehicle.width, vehicle.height];
  return Math.min(...truths.flatMap((truth) => world.boxes.map((box) => gapOfHull(truth.position, size, truth, box))));
}

function rowOf(trial, result) {
  const { truths, upsetAt, outcome, duration_s, risk_unknown } = result;
  const upset = truths.find(({ t }) => t >= upsetAt);
  return {
    firmware: trial.name,
    run: trial.run,
    outcome,
    'as it should': trial.judge(result) ? 'yes' : 'NO',
    seconds: Math.round(duration_s),
    covered: trial.covered && percent(trial.covered(result)),
    'run-on (m)':
      upset &&
      Math.max(...truths.filter(({ t }) => t >= upsetAt).map(({ position }) => distance(position, upset.position))),
    'least gap (m)': gapOf(result),
    'risk known': upset ? undefined : risk_unknown ? 'NO' : 'yes',
  };
}

const { folder, names, seed = 1, only, keep } = JSON.parse(process.argv[2]);
const trials = names
  .flatMap((name) => runsOf(name, seed))
  .filter(({ name, run }) => only?.some((part) => `${name} ${run}`.includes(part)) ?? true);
// Each autopilot is stopped as this exits.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const [queue, rows] = [[...trials.entries()], []];
await Promise.all(
  [0, 1].map(async (instance) => {
    for (let next; (next = queue.shift());) {
      const [at, trial] = next;
      const result = await fly({ ...trial, folder, instance, speed: SPEED });
      rows[at] = rowOf(trial, result);
      if (keep) writeFileSync(`${keep}/${trial.name}-${trial.seed}.json`, JSON.stringify(result));
      if (Object.values(rows[at]).includes('NO'))
        console.log(`${trial.name}, ${trial.run}, seed ${trial.seed}: ${result.reason}. ${result.risk_unknown ?? ''}`);
    }
  }),
);
table(rows);
const touched = count(rows, (row) => row['least gap (m)'] <= 0);
console.log(`${touched} of ${rows.length} runs had contact.`);
if (touched > 0 || rows.some((row) => row['as it should'] === 'NO')) process.exitCode = 1;
