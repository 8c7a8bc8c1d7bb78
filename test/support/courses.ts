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

/** An AUV goes round and round a 50 m square with a post on each side, meeting each again after ten minutes of drift. */
export function patrol(seconds) {
  const corners = [
    [50, 0],
    [50, 50],
    [0, 50],
    [0, 0],
  ];
  const posts = [
    [24, -1],
    [49, 24],
    [24, 49],
    [-1, 24],
  ];
  return missionSchema.parse({
    bounds: { min: [-15, -15, -4], max: [65, 65, 0] },
    start: { position: [0, 0, -2], heading: 90 },
    goals: Array.from({ length: 400 }, (_, i) => ({ position: [...corners[i % 4], -2], radius: 2 })),
    fixes: { type: 'usbl' },
    time_limit: seconds,
    world: { boxes: posts.map(([x, y]) => ({ min: [x, y, -9], max: [x + 3, y + 3, 3] })) },
  });
}
