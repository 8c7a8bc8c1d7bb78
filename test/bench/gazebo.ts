import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Unavailable } from './harness.ts';

/** Gazebo finds its peers by multicast, so everything runs in a network namespace that has only loopback. */
const ISOLATED = [
  '--net',
  '--map-root-user',
  'sh',
  '-c',
  'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && GZ_IP=127.0.0.1 exec "$@"',
  'sh',
];

const works = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

/** Runs one of the scripts in `gazebo/`. */
export function isolated(name, options) {
  if (!works('unshare', ...ISOLATED, 'true'))
    throw new Unavailable('a network namespace could not be made; it needs Linux, unshare and ip');
  if (!works('unshare', ...ISOLATED, 'gz', 'sim', '--versions') || !works('python3', '-c', 'import gz.transport'))
    throw new Unavailable('gz sim and its Python bindings are not on the PATH; see docs/gazebo.md');
  const script = join(import.meta.dirname, 'gazebo', name);
  const { status } = spawnSync('unshare', [...ISOLATED, process.execPath, script, JSON.stringify(options)], {
    stdio: 'inherit',
  });
  if (status !== 0) throw new Error('the trials in Gazebo did not finish');
}

export default (options) => isolated('campaign.ts', options);
