import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export const BIN = join(import.meta.dirname, '..', '..', 'bin', 'searoom.js');

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Runs the built command line to its end. */
export function searoom(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args.map(String)], {
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  return { status, stdout, stderr, lines: args.includes('--json') ? jsonLines(stdout) : [] };
}

/** Starts a command that serves, and waits for the address that it prints. */
export async function serving(...args) {
  const child = spawn(process.execPath, [BIN, ...args.map(String), '--json'], { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const failed = exited.then(([status]) => [JSON.stringify({ status })]);
  const { url, status } = JSON.parse((await Promise.race([once(createInterface(child.stdout), 'line'), failed]))[0]);
  if (!url) throw new Error(`searoom ${args[0]} ended with status ${status}`);
  return { url, signal: (name) => child.kill(name), stop: (signal = 'SIGTERM') => (child.kill(signal), exited) };
}
