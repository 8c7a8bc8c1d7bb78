// A reckless pilot in drawn missions and real buildings, the speed in open water, and doors.
import { PROFILES } from '../../core/mission/profiles.ts';
import { readErrands } from '../campaign/errands.ts';
import { drawMixedTrial } from '../campaign/mix.ts';
import { onAllCores } from '../support/cores.ts';
import { seeds } from '../support/flying.ts';
import { count, failOnBrokenPromise, mean, median, percent, shared, table } from './harness.ts';

const PILOTS = new URL('../campaign/piloting.ts', import.meta.url);
/** Of each four runs, two are flown on trajectories. */
const LINKS = [{}, { command: 'velocity', delay: 0.05 }, {}, { command: 'pose', delay: 0.1 }];

function summary(runs, verdicts) {
  return {
    runs,
    flown: verdicts.length,
    collided: count(verdicts, ({ collided }) => collided),
    'booked over the limit': count(verdicts, ({ isOverLimit }) => isOverLimit),
    'guard acted': count(verdicts, ({ guarded }) => guarded),
    'risk unknown': count(verdicts, ({ riskUnknown }) => riskUnknown),
    'mean length (m)': mean(verdicts.map(({ length }) => length)),
    'cycles held back': percent(mean(verdicts.map(({ limited }) => limited || 0))),
    'least gap (m)': Math.min(...verdicts.map(({ gap }) => gap)),
  };
}

async function reckless(trials) {
  const calls = trials.map(({ keys, seed }) => [keys, seed, keys.vehicle.min_speed ? {} : LINKS[(seed >> 1) % 4]]);
  const verdicts = await onAllCores(PILOTS, 'judgeReckless', calls, ({ collided, isOverLimit, spentRisk }, i) => {
    if (collided || isOverLimit)
      console.log(`# Seed ${trials[i].seed} ${collided ? 'collided' : `booked ${spentRisk}`}`);
  });
  const groups = Map.groupBy(verdicts, (_, i) => trials[i].kind ?? trials[i].keys.vehicle.profile);
  table([...(groups.size > 1 ? [...groups].sort() : []), ['all', verdicts]].map((group) => summary(...group)));
  failOnBrokenPromise(verdicts);
}

const PARTS = {
  drawn: ({ full, seed, runs = full ? 200 : 20 }) => reckless(seeds(runs, seed).map((each) => drawMixedTrial(each))),

  buildings({ full, seed, runs = full ? 100 : 6 }) {
    const all = readErrands(shared('data/buildings/errands.json'), seed);
    return reckless(all.filter((_, i) => i % Math.ceil(all.length / runs) === 0));
  },

  async speed() {
    const calls = Object.keys(PROFILES).flatMap((profile) =>
      [{}, { command: 'velocity', delay: 0.05 }].map((link) => [profile, { forward: 1 }, link]),
    );
    const shares = await onAllCores(PILOTS, 'speedShare', calls);
    table(
      Object.keys(PROFILES).map((vehicle, i) => ({
        vehicle,
        'speed over that asked, on trajectories': percent(shares[2 * i]),
        'on velocities': percent(shares[2 * i + 1]),
      })),
    );
    if (Math.min(...shares) < 0.95) process.exitCode = 1;
  },

  async doors({ full, seed, runs = full ? 100 : 20 }) {
    const rows = [];
    for (const [name, link] of [
      ['trajectories', {}],
      ['velocities', LINKS[1]],
    ]) {
      const calls = seeds(runs, seed).map((each) => [each, link]);
      const verdicts = await onAllCores(PILOTS, 'judgeDoor', calls, ({ isThrough }, i) => {
        if (!isThrough) console.log(`# Seed ${seed + i}, on ${name}, did not go through`);
      });
      const through = verdicts.filter(({ isThrough }) => isThrough);
      const [collided, guarded] = ['collided', 'guarded'].map((key) => count(verdicts, (verdict) => verdict[key]));
      const seconds = median(through.map((verdict) => verdict.seconds));
      rows.push({ on: name, runs, through: through.length, collided, 'guard acted': guarded, 'median (s)': seconds });
      if (collided > 0 || through.length < 0.95 * runs) process.exitCode = 1;
    }
    table(rows);
  },
};

export default async function ({ only = Object.keys(PARTS), seed = 1, ...size }) {
  for (const part of only) await PARTS[part]({ ...size, seed });
}
