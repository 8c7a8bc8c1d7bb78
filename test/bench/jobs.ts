import { readMission } from '../../core/formats/mission-file.ts';
import { pMissionOf } from '../../core/mission/p-mission.ts';
import { judgeAll } from '../campaign/pool.ts';
import { planned, seeds } from '../support/flying.ts';
import { count, failOnBrokenPromise, median, shared, table } from './harness.ts';

const jobNamed = (name) => readMission(shared(`missions/jobs/${name}.yaml`));
const fromLaunch = ({ track }) => Math.hypot(...track.at(-1).map((value, axis) => value - track[0][axis]));

/** For each job that is flown, whether a run ended rightly. */
const FLOWN = {
  'open-water': ({ arrived }) => arrived,
  fairway: ({ arrived }) => arrived,
  jetty: (verdict) => verdict.arrived && fromLaunch(verdict) < 1,
  'quay-by-goals': ({ arrived }) => arrived,
};

/** Ordinary work for a small inspection firm, on stock profiles. The island is a job of planning on a chart. */
export default async function ({ full, seed = 1, runs = full ? 20 : 2 }) {
  const rows = [];
  for (const [job, isRight] of Object.entries(FLOWN)) {
    const trials = seeds(runs, seed).map((each) => ({ keys: jobNamed(job), seed: each }));
    const verdicts = await judgeAll(trials, (verdict) => {
      if (!isRight(verdict) || verdict.isOverLimit)
        console.log(`# ${job}, seed ${verdict.seed}, ${verdict.outcome}: ${verdict.reason}`);
    });
    failOnBrokenPromise(verdicts);
    rows.push({
      job,
      runs,
      'ended rightly': count(verdicts, isRight),
      collided: count(verdicts, ({ collided }) => collided),
      'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
      'median time (s)': median(verdicts.map(({ duration }) => duration)),
    });
  }
  const island = jobNamed('island');
  const routes = seeds(runs, seed).map((each) => planned(island, each).route);
  const right = count(routes, (route) => route?.totalRisk <= 1 - pMissionOf(island));
  table([...rows, { job: 'island, planned', runs, 'ended rightly': right }]);
}
