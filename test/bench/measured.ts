import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN } from '../support/cli.ts';
import { scratch, Unavailable } from './harness.ts';

// getrusage would count the parent's memory, which a child inherits as its peak.
const REPORT_PEAK = `data:text/javascript,import { readFileSync as read } from 'node:fs';
process.on('exit', () => console.log(parseInt(read('/proc/self/status', 'utf8').split('VmHWM:')[1])))`;

/** Runs a command of the command line on a file of this `content`, and gives its time and its peak memory. */
export function measured(command, name, content, ...more) {
  if (process.platform !== 'linux') throw new Unavailable('peak memory is read from Linux’s /proc');
  writeFileSync(join(scratch, name), content);
  const began = performance.now();
  const args = ['--import', REPORT_PEAK, BIN, command, name, '--db', 'measured.db', ...more];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: scratch, encoding: 'utf8' });
  return {
    status,
    stdout,
    stderr,
    seconds: (performance.now() - began) / 1000,
    megabytes: Math.round(stdout.trim().split('\n').at(-1) / 1000),
  };
}
