import { spawnSync } from 'node:child_process';
import { BIN, jsonLines } from '../support/cli.ts';
import { exampleFile, table, times, Unavailable } from './harness.ts';

/** Pinned with taskset, since Node's compiler and collector would otherwise borrow the second core. */
export default function ({ full }) {
  const speeds = ['0', '0,1'].map((cores) => {
    const command = [
      process.execPath,
      BIN,
      'rehearse',
      exampleFile('breakwater'),
      '--runs',
      full ? '150' : '30',
      '--json',
    ];
    const { status, stdout } = spawnSync('taskset', ['-c', cores, ...command], { encoding: 'utf8' });
    if (status !== 0) throw new Unavailable('it needs taskset and two cores');
    const [{ simulated_s, wall_s }] = jsonLines(stdout);
    return simulated_s / wall_s;
  });
  table(
    speeds.map((speed, i) => ({
      cores: i + 1,
      'against real time': times(speed),
      'against one core': times(speed / speeds[0]),
    })),
  );
}
