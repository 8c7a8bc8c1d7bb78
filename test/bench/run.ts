// npm run bench -- [NAME ...] [--full] [--plots] [--seed N] [--runs N] [--only PART]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { Unavailable } from './harness.ts';

const BENCHMARKS = [
  'soundness',
  'sensed-soundness',
  'campaign',
  'sea-campaign',
  'driven-campaign',
  'binned-campaign',
  'ordered-campaign',
  'buildings',
  'piloting',
  'jobs',
  'coverage',
  'exploration',
  'sea',
  'tight-gaps',
  'hulls',
  'diving',
  'traffic',
  'false-tracks',
  'barn',
  'gazebo',
  'gazebo-laps',
  'gazebo-exploration',
  'ardupilot',
  'px4',
  'relations',
  'uncertainty',
  'homing',
  'currents',
  'collision-study',
  'calibration',
  'arrivals',
  'strategies',
  'fusion',
  'insertion',
  'planning',
  'rehearsal-speed',
  'live-link',
  'bad-links',
  'link-cuts',
  'profile-fit',
  'learnt-noise',
  'long-leg',
  'long-mission',
  'soak',
  'kills',
  'long-logs',
  'bombs',
  'drawing',
  'responsiveness',
  'latency',
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    full: { type: 'boolean' },
    plots: { type: 'boolean' },
    seed: { type: 'string' },
    runs: { type: 'string' },
    only: { type: 'string', multiple: true },
  },
});
for (const name of ['seed', 'runs'].filter((each) => each in values)) {
  if (!/^[1-9]\d{0,8}$/.test(values[name])) {
    console.error(`--${name} must be a whole number from 1 to 999999999, not "${values[name]}".`);
    process.exit(2);
  }
  values[name] = Number(values[name]);
}
const unknown = positionals.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${BENCHMARKS.join(', ')}.`);
  process.exit(2);
}
console.log(
  `${cpus().length} x ${cpus()[0].model.trim()}, Node ${process.versions.node}, ${values.full ? 'full' : 'quick'} size`,
);
for (const name of positionals.length > 0 ? positionals : BENCHMARKS) {
  console.log(`\n## ${name}\n`);
  try {
    await (await import(`./${name}.ts`)).default(values);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.log(`Skipped: ${error.message}`);
  }
}
