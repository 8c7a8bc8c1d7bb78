import { Random } from '../../core/autonomy/geometry/random.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { vehicleOf } from '../../core/mission/task-of.ts';
import { asMultiples, calibrate } from '../../core/review/calibration.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { Store } from '../../core/store/store.ts';
import { flown } from './flying.ts';
import { EDGE, mahalanobisSquared } from './funnel.ts';

/** A tour of goals drawn in open water, at speeds of their own. Drift is slight, so that the funnel is tracking error. */
export function drawTour(keys, seed, goals = 8) {
  const random = new Random(seed, 9);
  const { vehicle } = missionSchema.parse({ ...OPEN, goals: [{ position: [0, 0, -8], radius: 1 }], vehicle: keys });
  const side = 8 * vehicle.max_speed + 3;
  const place = (i) => [
    (i % 2 ? 1 : -1) * random.between(0.2, 1) * side,
    random.between(-side, side),
    vehicle.model === 'unicycle' ? -8 : random.between(-12, -4),
  ];
  return missionSchema.parse({
    ...OPEN,
    goals: Array.from({ length: goals }, (_, i) => ({
      position: place(i),
      radius: 2,
      speed: vehicle.max_speed * [0.35, 0.6, 1, 1][Math.floor(random.between(0, 4))],
      ...(i % 3 === 2 && { wait: 8 }),
    })),
    vehicle: { ...keys, drift: 0.0005, heading_drift: 0, scale_error: 0, heading_bias: 0 },
    time_limit: 3000,
  });
}

const OPEN = { bounds: { min: [-70, -70, -20], max: [70, 70, -0.5] }, start: { position: [0, 0, -8], heading: 0 } };

/** The two profiles that `calibrate` can make of flights of a vehicle: with one sigma, and with the fit by motion. */
export function fitProfiles(keys, seeds, link = {}) {
  const store = new Store(':memory:');
  const missions = seeds.map((seed) => drawTour(keys, seed));
  const logs = missions.map((mission, i) =>
    store.runs.log(recordFlight(store.runs, mission, seeds[i], undefined, link).run),
  );
  const { trackingSigma, byMotion } = calibrate(logs, vehicleOf(missions[0].vehicle));
  store.close();
  const constant = { ...keys, tracking_sigma: trackingSigma.value, tracking_by_motion: undefined };
  const multiples = byMotion.noise && asMultiples(byMotion.noise, trackingSigma.value);
  return { constant, learnt: { ...constant, tracking_by_motion: multiples } };
}

/** Flies the vehicle that `truth` describes on the profile `keys`, and sets the truth against each cycle's funnel. */
export function funnelsOn(keys, truth, seeds, link = {}) {
  const points = [];
  let [arrived, alerted] = [0, 0];
  for (const seed of seeds) {
    const [mission, routes] = [drawTour(keys, seed), []];
    const watcher = { report: ({ route }) => route && routes.push(route.waypoints) };
    const { ticks, outcome, riskUnknown } = flown(mission, seed, watcher, {
      ...link,
      truth: drawTour(truth, seed).vehicle,
    });
    [arrived, alerted] = [arrived + (outcome === 'reached'), alerted + (riskUnknown !== undefined)];
    for (const waypoints of routes)
      for (const { t, position, covariance, speed } of waypoints) {
        const tick = ticks[Math.round(10 * t)];
        if (!tick || t <= waypoints[0].t || t > waypoints[0].t + mission.planner.period) continue;
        const error = tick.truth.map((value, axis) => value - position[axis]);
        points.push({
          inside: mahalanobisSquared(error, covariance) <= EDGE,
          sigma: Math.sqrt(covariance[0]),
          pace: speed / mission.vehicle.max_speed,
        });
      }
  }
  const mean = (some, key) => some.reduce((sum, point) => sum + +point[key], 0) / some.length;
  const [slow, fast] = [points.filter(({ pace }) => pace < 0.5), points.filter(({ pace }) => pace > 0.9)];
  return {
    arrived,
    alerted,
    inside: mean(points, 'inside'),
    insideAtSpeed: mean(fast, 'inside'),
    sigma: mean(points, 'sigma'),
    sigmaWhenSlow: mean(slow, 'sigma'),
  };
}
