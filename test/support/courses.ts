import { missionSchema } from '../../core/mission/schema.ts';

/** A square in open water with good fixes, as docs/vehicles.md advises for calibration. */
export const CALIBRATION_COURSE = missionSchema.parse({
  name: 'Calibration',
  bounds: { min: [-10, -10, -4], max: [35, 35, 0] },
  start: { position: [0, 0, -2], heading: 90 },
  goals: [
    [25, 0],
    [25, 25],
    [0, 25],
    [0, 0],
  ].map(([x, y]) => ({ position: [x, y, -2], radius: 2 })),
  vehicle: { profile: 'auv', tracking_sigma: 0.14, drift: 0.05 },
  fixes: { type: 'usbl', period: 2, sigma: 0.1 },
});
