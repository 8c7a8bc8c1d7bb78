import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { Store } from '../../core/store/store.ts';
import { linkedRun, LINKS } from '../support/linked.ts';
import { example, scratch, table } from './harness.ts';

/** Seconds for which the vehicle is watched after the cut. */
const WATCHED = 40;

/** The breakwater, with the link cut for good at a seeded moment. The links take turns. */
export default async function ({ full }) {
  const [store, names] = [new Store(join(scratch, 'cuts.db')), Object.keys(LINKS)];
  const seeds = Array.from({ length: full ? 100 : names.length }, (_, i) => i + 1);
  const results = [];
  async function cutOne(seed) {
    const [link, at] = [names[seed % names.length], new Random(seed).between(5, 125)];
    const { ticks, close } = await linkedRun(store, example('breakwater'), {
      speed: 12,
      ...LINKS[link],
      seed,
      cut: [at],
    });
    while ((ticks.at(-1)?.t ?? 0) < at + WATCHED) await sleep(50);
    const [cut, last] = [ticks.find(({ t }) => t >= at), ticks.at(-1)];
    results.push({
      link,
      moving: !cut.resting,
      stopped: last.resting,
      collided: last.collided,
      run: distance(cut.truth, last.truth),
    });
    await close();
  }
  await Promise.all(
    [1, 2, 3, 4, 5].map(async () => {
      for (let seed; (seed = seeds.shift());) await cutOne(seed);
    }),
  );
  store.close();
  table(
    names.map((link) => {
      const own = results.filter((each) => each.link === link);
      const count = (key) => own.filter((each) => each[key]).length;
      return {
        link,
        cuts: own.length,
        'moving at the cut': count('moving'),
        stopped: count('stopped'),
        collided: count('collided'),
        'longest run-on (m)': Math.max(...own.map(({ run }) => run)),
      };
    }),
  );
}
