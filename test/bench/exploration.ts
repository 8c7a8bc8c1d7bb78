import { explorationOf, falconOffice } from '../campaign/explorations.ts';
import { onAllCores } from '../support/cores.ts';
import { seeds } from '../support/flying.ts';
import { count, failOnBrokenPromise, median, percent, table } from './harness.ts';

const PLACES = ['intel', 'csail', 'fhw', 'mine', 'complex_office'];
/** Metres that the drone is to go in the mine. */
const MINE_DISTANCE = 100;

function isPassed(place, { arrived, share, length }) {
  return arrived && (place === 'mine' ? length >= 2 * 0.9 * MINE_DISTANCE : share >= 0.95);
}

/** Explorations of real buildings and a real mine, and of FALCON's office if `FALCON_OFFICE` names its mesh. */
export default async function ({ full, seed = 1, runs = full ? 20 : 2, only = PLACES }) {
  const rows = [];
  for (const place of only) {
    const mesh = process.env.FALCON_OFFICE;
    if (place === 'complex_office' && !mesh) {
      console.log('Skipped complex_office: set FALCON_OFFICE to the path of FALCON’s complex_office.stl');
      continue;
    }
    const job = place === 'complex_office' ? falconOffice(mesh) : explorationOf(place);
    const calls = seeds(runs, seed).map((each) => [job, each]);
    const verdicts = await onAllCores(
      new URL('../campaign/explorations.ts', import.meta.url),
      'judgeExploration',
      calls,
      (verdict, i) => {
        const seen = verdict.share === undefined ? '' : ` ${percent(verdict.share)},`;
        if (!isPassed(place, verdict) || verdict.isOverLimit)
          console.log(`# ${place}, seed ${calls[i][1]},${seen} ${verdict.outcome}: ${verdict.reason}`);
      },
    );
    failOnBrokenPromise(verdicts);
    rows.push({
      place,
      runs,
      passed: count(verdicts, (verdict) => isPassed(place, verdict)),
      collided: count(verdicts, ({ collided }) => collided),
      'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
      'least seen': job.plan && percent(Math.min(...verdicts.map(({ share }) => share))),
      'median time (s)': median(verdicts.map(({ duration }) => duration)),
      'median length (m)': median(verdicts.map(({ length }) => length)),
    });
  }
  table(rows);
}
