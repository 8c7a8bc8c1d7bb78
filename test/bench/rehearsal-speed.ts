import { rehearse } from '../../core/sim/rehearsal.ts';
import { example, table, times } from './harness.ts';

export default async function ({ full }) {
  const speeds = [];
  for (const jobs of [1, 2]) {
    const { simulated_s, wall_s } = await rehearse(example('breakwater'), { runs: full ? 100 : 30, seed: 1, jobs });
    speeds.push(simulated_s / wall_s);
  }
  table(
    speeds.map((speed, i) => ({
      threads: i + 1,
      'against real time': times(speed),
      'against one thread': times(speed / speeds[0]),
    })),
  );
}
