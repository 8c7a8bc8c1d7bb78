import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Unavailable } from './harness.ts';

/** Gazebo finds its peers by multicast, and SITL listens on every address. So they run in a network namespace that has only loopback. */
const ISOLATED = [
  '--net',
  '--map-root-user',
  'sh',
  '-c',
  'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && GZ_IP=127.0.0.1 exec "$@"',
  'sh',
];

export const worksIsolated = (...command) =>
  spawnSync('unshare', [...ISOLATED, ...command], { stdio: 'ignore' }).status === 0;

export function requireIsolation() {
  if (!worksIsolated('true'))
    throw new Unavailable('a network namespace could not be made; it needs Linux, unshare and ip');
}

/** Runs a script of this folder, with `options` as its argument. Returns whether it succeeded. */
export function runIsolated(script, options) {
  const command = [process.execPath, join(import.meta.dirname, script), JSON.stringify(options)];
  return spawnSync('unshare', [...ISOLATED, ...command], { stdio: 'inherit' }).status === 0;
}
