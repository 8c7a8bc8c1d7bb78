import { longLeg } from '../support/courses.ts';
import { flown, seeds } from '../support/flying.ts';
import { mean, seconds, table, times } from './harness.ts';

function cycleCosts(mission, seed) {
  const costs = [];
  // Only a cycle that someone watches describes its route.
  const { outcome } = flown(mission, seed, { report() {}, cycle: (run) => costs.push(seconds(run)) });
  if (outcome !== 'reached') throw new Error(`seed ${seed} ended as ${outcome}`);
  return costs;
}

/** Ten short legs are flown for each long one, so that both meet as many posts. */
export default function ({ full }) {
  cycleCosts(longLeg(100), 1);
  const cases = { posts: {}, 'posts, p_mission 0.999': { p_mission: 0.999 }, 'open water': { world: {} } };
  table(
    Object.entries(cases).map(([water, keys]) => {
      const [short, long] = [[], []];
      for (const round of seeds(full ? 3 : 1)) {
        for (const seed of seeds(10, 10 * round)) short.push(...cycleCosts(longLeg(40, keys), seed));
        long.push(...cycleCosts(longLeg(400, keys), round));
      }
      return {
        water,
        'mean cycle, 40 m (ms)': 1000 * mean(short),
        '400 m (ms)': 1000 * mean(long),
        ratio: times(mean(long) / mean(short)),
      };
    }),
  );
}
