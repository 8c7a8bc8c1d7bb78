import type { Mission } from './schema.ts';
import { keepSurveysLaid } from './survey-goals.ts';

/** Brings up to date what depends on the parts of `mission` that have been edited since `earlier`. */
export function followEdit(mission: Mission, earlier: Mission): void {
  keepSurveysLaid(mission, earlier);
  // A zone that reached the geofence's floor or ceiling was never meant to be passed under or over.
  const [{ min, max }, before] = [mission.bounds, earlier.bounds];
  for (const { z } of mission.keep_out) {
    if (z[0] <= before.min[2] && z[0] > min[2]) z[0] = min[2];
    if (z[1] >= before.max[2] && z[1] < max[2]) z[1] = max[2];
  }
}
