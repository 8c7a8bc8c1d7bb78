import { join } from 'node:path';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { killedRun } from '../support/killing.ts';
import { exampleFile, scratch, table } from './harness.ts';

/** The station is killed with SIGKILL at seeded moments of the breakwater, flown in real time. */
export default async function ({ full }) {
  const [seeds, results] = [Array.from({ length: full ? 50 : 4 }, (_, i) => i + 1), []];
  const work = async (lane) => {
    for (let seed; (seed = seeds.shift());) {
      const kind = { command: seed % 2 ? 'run' : 'serve', protocol: seed & 2 ? 'mavlink' : 'ros' };
      const at = new Random(seed).between(1, full ? 60 : 10);
      results.push(
        await killedRun(exampleFile('breakwater'), join(scratch, `kills-${lane}.db`), { ...kind, seed, at }),
      );
    }
  };
  await Promise.all([1, 2, 3, 4, 5, 6].map(work));
  const count = (isSo) => results.filter(isSo).length;
  table([
    {
      kills: results.length,
      'database sound': count(({ isSound }) => isSound),
      interrupted: count(({ outcome }) => outcome === 'interrupted'),
      'most lost (s)': Math.max(...results.map(({ lost }) => lost)),
      'moving at the kill': count(({ wasMoving }) => wasMoving),
      stopped: count(({ stopped }) => stopped),
      collided: count(({ collided }) => collided),
    },
  ]);
}
