import { settledVariance } from '../autonomy/estimation/regular-fixes.ts';
import { addBiasAt } from '../autonomy/geometry/bias.ts';
import { Covariance } from '../autonomy/geometry/covariance.ts';
import { Drift } from '../autonomy/geometry/drift.ts';
import { radialTail } from '../autonomy/geometry/gaussian.ts';
import { distance, lerp, RADIANS_PER_DEGREE, type Vec3 } from '../autonomy/geometry/vector.ts';
import { mediumOf } from './medium.ts';
import type { Mission } from './schema.ts';
import { vehicleOf } from './task-of.ts';

/** Metres, for a goal that is given none. */
export const USUAL_RADIUS = 2;
/** The way is taken to be this many times as long as its straight legs, for turns and detours. */
const DETOUR = 1.2;
/** The radius is this many times the least that would do, so that the vehicle need not hit the very middle. */
const SLACK = 1.15;
const STEPS_A_LEG = 8;
/** Seconds, beyond a period of the fixes, for which a plan counts on none. */
const UNFIXED_SECONDS = 10;
const [SIGMA_STEP, MAX_SIGMAS] = [0.05, 8];

/** For each of `places`, visited in turn from the start, a radius within which the vehicle can be sure to p_goal that it has arrived. */
export function sureRadii(mission: Mission, places: Vec3[]): number[] {
  const { vehicle, start, fixes } = mission;
  const shift = vehicle.drift ** 2;
  const rates = { horizontal: shift, vertical: shift, heading: (vehicle.heading_drift * RADIANS_PER_DEGREE) ** 2 };
  const bias = {
    scale: vehicle.scale_error,
    heading: vehicle.heading_bias * RADIANS_PER_DEGREE,
    anchor: start.position,
  };
  const isFixed = fixes && (fixes.type === 'usbl' || mediumOf(mission) !== 'underwater');
  const fixed = isFixed ? fixes.sigma ** 2 + shift * (fixes.period + UNFIXED_SECONDS) * vehicle.max_speed : Infinity;
  // With localisation, fixes correct the bias too.
  const settled =
    isFixed && mission.localise !== false ? Math.max(fixed, settledVariance(fixes, vehicleOf(vehicle))) : Infinity;
  let sigmas = SIGMA_STEP;
  while (sigmas < MAX_SIGMAS && radialTail(sigmas, 1) > 1 - mission.p_goal) sigmas += SIGMA_STEP;

  const drift = new Drift();
  // A bias comes undone on the way back, but a leg is refused if it sets out too uncertain for its goal.
  let widest = 0;
  return places.map((to, i) => {
    const from = places[i - 1] ?? start.position;
    for (let step = 0; step < STEPS_A_LEG; step++) {
      const [x, y] = lerp(from, to, (step + 0.5) / STEPS_A_LEG);
      drift.advance(x, y, (DETOUR * distance(from, to)) / STEPS_A_LEG, rates);
    }
    const drifted = drift.addAt(to[0], to[1], new Covariance()).widestSigma() ** 2;
    const biased = addBiasAt(to[0], to[1], bias, new Covariance()).widestSigma() ** 2;
    widest = Math.max(widest, Math.min(settled, Math.min(drifted, fixed) + biased));
    const sigma = Math.sqrt(widest + vehicle.tracking_sigma ** 2);
    return Math.ceil(10 * SLACK * sigmas * sigma) / 10;
  });
}
