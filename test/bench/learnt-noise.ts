import { seeds } from '../support/flying.ts';
import { fitProfiles, funnelsOn } from '../support/learnt-noise.ts';
import { percent, table } from './harness.ts';

const VEHICLES = {
  'rov, shaken by its motion': [{ profile: 'rov', tracking_by_motion: { rest: 0.3, speed: 2, turn: 0.03, climb: 3 } }],
  'auv, shaken by its motion': [{ profile: 'auv', tracking_by_motion: { rest: 0.3, speed: 2.2, turn: 0.06 } }],
  'boat that lags and slides': [
    { profile: 'boat', tracking_sigma: 0.03 },
    { command: 'velocity', response: 0.4, slide: 1 },
  ],
  'auv, shaken evenly': [{ profile: 'auv' }],
};

/** Fits three tours, then flies others on each fitted profile. */
export default function ({ full, seed = 1, runs = full ? 10 : 2 }) {
  const rows = Object.entries(VEHICLES).flatMap(([vehicle, [truth, link]]) => {
    const profiles = fitProfiles(truth, seeds(3, seed), link);
    console.log(`# ${vehicle}: ${JSON.stringify(profiles.learnt)}`);
    if (!profiles.learnt.tracking_by_motion) delete profiles.learnt;
    return Object.entries(profiles).map(([profile, keys]) => {
      const { arrived, alerted, inside, insideAtSpeed, sigma, sigmaWhenSlow } = funnelsOn(
        keys,
        truth,
        seeds(runs, seed + 3),
        link,
      );
      return {
        vehicle,
        profile,
        arrived: `${arrived} of ${runs}`,
        'risk unknown': alerted,
        'truth in the 95% funnel': percent(inside),
        'at top speed': percent(insideAtSpeed),
        'mean sigma (m)': sigma,
        'under half speed': sigmaWhenSlow,
      };
    });
  });
  table(rows);
}
