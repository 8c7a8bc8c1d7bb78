import { readMission } from '../../core/formats/mission-file.ts';
import { drawMarinaSurvey, drawQuay, straightFace } from '../campaign/paid-jobs.ts';
import { onAllCores } from '../support/cores.ts';
import { seeds } from '../support/flying.ts';
import { count, failOnBrokenPromise, median, percent, shared, table, times } from './harness.ts';

const QUAY_LENGTH = 80;
/** The stock BlueROV2's, m/s. */
const TOP_SPEED = 0.4;
const jobNamed = (name) => readMission(shared(`missions/jobs/${name}.yaml`));

const JOBS = {
  quay() {
    const keys = jobNamed('quay');
    return { keys, face: straightFace(keys.world.boxes, QUAY_LENGTH) };
  },
  'drawn quays': drawQuay,
  marina: () => ({ keys: jobNamed('marina') }),
  'drawn marinas': drawMarinaSurvey,
};

const slownessOf = ({ duration, lanes }) => (duration * TOP_SPEED) / lanes;
const isPassed = (verdict) =>
  !verdict.collided &&
  verdict.share >= 0.95 &&
  (!verdict.lanes || (slownessOf(verdict) <= 2 && verdict.fromLaunch <= 1));

/** Inspections and surveys on stock profiles, judged from the true track. */
export default async function ({ full, seed = 1, runs = full ? 20 : 2, only = Object.keys(JOBS) }) {
  const rows = [];
  for (const job of only) {
    const calls = seeds(runs, seed).map((each) => [JOBS[job](each), each]);
    const verdicts = await onAllCores(
      new URL('../campaign/paid-jobs.ts', import.meta.url),
      'judgeJob',
      calls,
      (verdict, i) => {
        const { outcome, reason, share, fromLaunch, lanes } = verdict;
        const home = lanes ? `, ${times(slownessOf(verdict))}, ${fromLaunch.toFixed(2)} m from home` : '';
        if (!isPassed(verdict))
          console.log(`# ${job}, seed ${calls[i][1]}, ${percent(share)}${home}, ${outcome}: ${reason}`);
      },
    );
    failOnBrokenPromise(verdicts);
    rows.push({
      job,
      runs,
      passed: count(verdicts, isPassed),
      collided: count(verdicts, ({ collided }) => collided),
      'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
      'least covered': percent(Math.min(...verdicts.map(({ share }) => share))),
      'claimed over the truth': count(verdicts, ({ coverage, truth }) => coverage > truth),
      'median time against the lanes': verdicts[0].lanes && times(median(verdicts.map(slownessOf))),
    });
  }
  table(rows);
}
