import { join } from 'node:path';
import { calibrate } from '../../core/review/calibration.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { Store } from '../../core/store/store.ts';
import { CALIBRATION_COURSE } from '../support/courses.ts';
import { example, median, scratch, table } from './harness.ts';

/** What `calibrate` makes of single runs, over the simulator's true noise. */
export default async function ({ full }) {
  const [store, rows] = [new Store(join(scratch, 'fit.db')), []];
  const missions = { 'breakwater with fixes': example('breakwater'), 'a 100 m square': CALIBRATION_COURSE };
  for (const [course, mission] of Object.entries(missions)) {
    const fits = Array.from({ length: full ? 20 : 4 }, (_, seed) =>
      calibrate([store.runs.log(recordFlight(store.runs, { ...mission, fixes: CALIBRATION_COURSE.fixes }, seed).run)]),
    );
    for (const [figure, truth] of [
      ['trackingSigma', mission.vehicle.tracking_sigma],
      ['drift', mission.vehicle.drift],
    ]) {
      const ratios = fits.map((fit) => fit[figure].value / truth);
      const close = ratios.filter((ratio) => Math.abs(ratio - 1) <= 0.2).length;
      rows.push({
        course,
        figure,
        least: Math.min(...ratios),
        median: median(ratios),
        most: Math.max(...ratios),
        'within 20%': `${close} of ${fits.length}`,
      });
    }
  }
  store.close();
  table(rows);
}
