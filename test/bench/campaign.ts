import { stringify } from 'yaml';
import { drawMixedTrial } from '../campaign/mix.ts';
import { judgeAll } from '../campaign/pool.ts';
import { seeds } from '../support/flying.ts';
import { count, failOnBrokenPromise, mean, table } from './harness.ts';

function printFailure({ seed, keys, link = {}, arrived, outcome, reason, collided, isOverLimit }) {
  if (arrived && !isOverLimit) return;
  console.log(`# Seed ${seed} ${collided ? 'collided' : outcome}: ${reason}`);
  const flags = Object.entries({ seed, ...link }).map(([name, value]) => `--${name} ${value}`);
  console.log(
    link.inBins
      ? `# Repeat it with: npm run bench -- binned-campaign --seed ${seed} --runs 1`
      : `# Save this, and repeat it with: searoom run FILE ${flags.join(' ')}`,
  );
  console.log(stringify(keys, { collectionStyle: 'flow', lineWidth: 0 }));
}

function summary(vehicle, verdicts) {
  const judged = verdicts.filter(({ arrived, goalSigmas }) => arrived && goalSigmas > 3);
  return {
    vehicle,
    missions: verdicts.length,
    arrived: count(verdicts, ({ arrived }) => arrived),
    collided: count(verdicts, ({ collided }) => collided),
    'truly in a goal of over 3 sigmas': `${count(judged, ({ inGoal }) => inGoal)} of ${judged.length}`,
    'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
    'guard acted': count(verdicts, ({ guarded }) => guarded),
    'risk unknown': count(verdicts, ({ riskUnknown }) => riskUnknown),
    'mean booked': mean(verdicts.map(({ spentRisk }) => spentRisk)),
    'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
  };
}

export default async function ({ full, seed = 1, runs = full ? 2000 : 100, atSea = false, draw }) {
  const trials = seeds(runs, seed).map(draw ?? ((each) => drawMixedTrial(each, atSea)));
  const verdicts = await judgeAll(trials, printFailure);
  const groups = [...Map.groupBy(verdicts, ({ keys, kind }) => kind ?? keys.vehicle.profile)].sort();
  console.log(`Seeds ${seed} to ${seed + runs - 1}, in Searoom's own simulator.\n`);
  table([...groups, ['all', verdicts]].map(([vehicle, group]) => summary(vehicle, group)));
  failOnBrokenPromise(verdicts);
}
