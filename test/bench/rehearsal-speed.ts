import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { readErrands } from '../campaign/errands.ts';
import { seeds } from '../support/flying.ts';
import { exampleFile, ROOT, scratch, shared, table, times, Unavailable } from './harness.ts';

/** The release that speed is measured against. It has no localisation. */
const RELEASE = 'f6a755a';

function releasedSource() {
  const folder = join(scratch, RELEASE);
  mkdirSync(folder);
  const archive = spawnSync('git', ['archive', RELEASE, 'core', 'package.json'], { cwd: ROOT, maxBuffer: 2 ** 28 });
  if (archive.status !== 0) throw new Unavailable(`it needs a git clone that has commit ${RELEASE}`);
  spawnSync('tar', ['x'], { cwd: folder, input: archive.stdout });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

/** Pinned with taskset, since Node's compiler and collector would otherwise borrow a second core. */
function timed(source, trials) {
  const command = [process.execPath, join(import.meta.dirname, 'rehearsal-clock.ts'), source];
  const { error, status, stdout, stderr } = spawnSync('taskset', ['-c', '0', ...command], {
    input: JSON.stringify(trials),
    encoding: 'utf8',
  });
  if (error) throw new Unavailable('it needs taskset');
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The same missions and seeds, flown by the release and by this source. */
export default function ({ full, only = ['breakwater', 'buildings'] }) {
  const keys = parse(readFileSync(exampleFile('breakwater'), 'utf8'));
  const work = {
    breakwater: () => seeds(full ? 100 : 30).map((seed) => ({ keys, seed })),
    buildings: () => readErrands(shared('data/buildings/errands.json')).filter((_, i) => i % (full ? 5 : 12) === 0),
  };
  const released = releasedSource();
  table(
    only.map((name) => {
      const trials = work[name]();
      const [then, now] = [released, ROOT].map((source) => timed(source, trials));
      return {
        work: name,
        runs: trials.length,
        arrived: `${now.arrived}, and ${then.arrived} in ${RELEASE}`,
        'against real time': times(now.simulated / now.wall),
        [`${RELEASE} against real time`]: times(then.simulated / then.wall),
        [`against ${RELEASE}`]: times(now.simulated / now.wall / (then.simulated / then.wall)),
      };
    }),
  );
}
