import { Tracker } from '../../core/autonomy/traffic/tracker.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { drawMission } from '../campaign/draw.ts';
import { flown, seeds } from '../support/flying.ts';
import { sum, table, times } from './harness.ts';

/** Flies the campaign's still worlds with a faulty sensor, each with the tracker and without. */
export default function ({ full, seed = 1, runs = full ? 200 : 20 }) {
  const { add } = Tracker.prototype;
  const flights = seeds(runs, seed).map((each) => {
    const mission = missionSchema.parse(drawMission(each, ['sensor']));
    const [blind, tracking] = [() => {}, add].map((method) => {
      Tracker.prototype.add = method;
      let hadTrack = false;
      const began = performance.now();
      const { duration, outcome } = flown(mission, each, {
        cycle(run, { map }) {
          run();
          hadTrack ||= map.tracks.length > 0;
        },
      });
      return { duration, arrived: outcome === 'reached', hadTrack, wall: performance.now() - began };
    });
    if (tracking.hadTrack)
      console.log(`# Seed ${each} had a false track: ${tracking.duration} s against ${blind.duration} s`);
    return { blind, tracking };
  });
  const total = (which, key) => sum(flights.map((flight) => +flight[which][key]));
  table([
    {
      missions: runs,
      'with a false track': total('tracking', 'hadTrack'),
      arrived: `${total('tracking', 'arrived')}, against ${total('blind', 'arrived')}`,
      'time flown': `${((100 * total('tracking', 'duration')) / total('blind', 'duration')).toFixed(1)}%`,
      'time to compute': times(total('tracking', 'wall') / total('blind', 'wall')),
    },
  ]);
}
