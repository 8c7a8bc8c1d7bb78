import { join } from 'node:path';
import { Store } from '../../core/store/store.ts';
import { linkedRun, LINKS } from '../support/linked.ts';
import { example, mean, scratch, table } from './harness.ts';

const BAD = { loss: 0.2, delay: 0.3, jitter: 0.1 };

/** The breakwater over each link, when it is perfect and when it is bad, faster than real time. */
export default async function ({ full }) {
  const [store, rows] = [new Store(join(scratch, 'links.db')), []];
  for (const [link, options] of Object.entries(LINKS)) {
    const fly = async (more) => {
      const { run, ticks, close } = await linkedRun(store, example('breakwater'), { speed: 10, ...options, ...more });
      const { outcome, reason } = await run.ended;
      if (outcome !== 'reached') console.log(`${link}, ${JSON.stringify(more)}: ${outcome}, ${reason}`);
      await close();
      return { outcome, collided: ticks.at(-1).collided, seconds: run.recorder.figures.duration };
    };
    const [perfect, ...bad] = await Promise.all(
      [{}, ...(full ? [1, 2, 3] : [1]).map((seed) => ({ ...BAD, seed }))].map(fly),
    );
    rows.push({
      link,
      'perfect link': perfect.outcome,
      'bad link, reached': `${bad.filter(({ outcome }) => outcome === 'reached').length} of ${bad.length}`,
      collided: [perfect, ...bad].filter(({ collided }) => collided).length,
      'time taken, bad over perfect': mean(bad.map(({ seconds }) => seconds)) / perfect.seconds,
    });
  }
  store.close();
  table(rows);
}
