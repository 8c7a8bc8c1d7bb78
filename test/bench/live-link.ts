import { join } from 'node:path';
import { launch } from '../../core/run/launch.ts';
import { Store } from '../../core/store/store.ts';
import { example, median, percent, scratch, table } from './harness.ts';

/** The stairwell in real time over rosbridge. The quick size stops after 30 s. */
export default async function ({ full }) {
  const [mission, store, rows] = [example('stairwell'), new Store(join(scratch, 'live.db')), []];
  for (const period of [1.5, 0.2]) {
    const run = await launch(
      store.runs,
      { ...mission, planner: { ...mission.planner, period }, time_limit: full ? undefined : 30 },
      { seed: 1 },
    );
    const cycles = [];
    run.recorder.onEvent = (event) => event.type === 'cycle' && cycles.push(event.seconds / period);
    const { outcome } = await run.ended;
    rows.push({
      'period (s)': period,
      outcome,
      cycles: cycles.length,
      'missed periods': run.clock.late,
      'median cycle, of the period': percent(median(cycles)),
      longest: percent(Math.max(...cycles)),
      'most scans waiting': run.mostQueuedScans,
      'scans skipped': run.skippedScans,
    });
  }
  store.close();
  table(rows);
}
