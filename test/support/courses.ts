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
export function patrol(seconds, vehicle = { profile: 'auv' }) {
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
    vehicle,
    fixes: { type: 'usbl' },
    time_limit: seconds,
    world: { boxes: posts.map(([x, y]) => ({ min: [x, y, -9], max: [x + 3, y + 3, 3] })) },
  });
}

const transit = (keys) => ({
  bounds: { min: [-15, -20, -4], max: [15, 20, 0] },
  start: { position: [0, -15, -2], heading: 0 },
  goals: [{ position: [0, 15, -2], radius: 2 }],
  p_mission: 0.999,
  vehicle: { profile: 'auv' },
  ...keys,
});

/** Launched 1.2 m from a quay, with a third of its top speed setting it there. */
export const LEE_SHORE = transit({
  world: { boxes: [{ min: [2, -40, -8], max: [10, 40, 2] }], current: [0.12, 0, 0] },
});
/** A chain 5 cm thick hangs in the way. */
export const CHAIN = transit({ world: { boxes: [{ min: [-0.025, -0.025, -8], max: [0.025, 0.025, 2] }] } });
/** A beam 25 degrees tall meets the bottom 9 m ahead. */
export const SHALLOWS = transit({
  vehicle: { profile: 'auv', sensor: { range: 30, vertical_field: 25 } },
  world: { boxes: [{ min: [-60, -60, -8], max: [60, 60, -4] }] },
});

/** 200 m with a compass that is 2 degrees out and a log that is 1% out, each as one sigma. */
export const biasedTransit = (radius) =>
  transit({
    bounds: { min: [-80, -20, -4], max: [80, 240, 0] },
    start: { position: [0, 0, -2], heading: 0 },
    goals: [{ position: [0, 200, -2], radius }],
    vehicle: {
      profile: 'auv',
      max_speed: 1.5,
      max_acceleration: 0.3,
      scale_error: 0.01,
      heading_bias: 2,
      sensor: { range: 30 },
    },
  });

/** One leg for the stock AUV, with fixes. A post stands every 20 m, by turns on the line and 4 m to each side of it. */
export const longLeg = (length, keys = {}) =>
  missionSchema.parse({
    bounds: { min: [-15, -20, -4], max: [length + 15, 20, 0] },
    start: { position: [0, 0, -2], heading: 90 },
    goals: [{ position: [length, 0, -2], radius: 2 }],
    fixes: { type: 'usbl' },
    time_limit: 10 * length,
    world: {
      boxes: Array.from({ length: length / 20 }, (_, i) => {
        const [x, y] = [12 + 20 * i, [0, 4, 0, -4][i % 4]];
        return { min: [x, y - 1, -9], max: [x + 2, y + 1, 3] };
      }),
    },
    ...keys,
  });

/** For the 36 blocks' vehicle: two known walls across a hall 200 m wide, each with one window 4.5 m square, 16 m apart. */
export const WINDOWS = {
  bounds: { min: [-80, -52, 0], max: [120, 4, 12] },
  start: { position: [7, 0, 6], heading: 90 },
  goals: [{ position: [24, -42, 6], radius: 1.5 }],
  boxes: [
    [24, -12, 5],
    [8, -28, 1],
  ].flatMap(([x, y, z]) => [
    { min: [-80, y - 2, 0], max: [x, y, 12] },
    { min: [x + 4.5, y - 2, 0], max: [120, y, 12] },
    { min: [x, y - 2, 0], max: [x + 4.5, y, z] },
    { min: [x, y - 2, z + 4.5], max: [x + 4.5, y, 12] },
  ]),
};

/** A stock BlueROV2 goes `length` metres along a quay, which has a pile every 4 m, and comes home. */
export function piledQuay(length, more = {}) {
  const piles = Array.from({ length: length / 4 + 10 }, (_, i) => ({
    min: [4 * i - 18, 3.2, -10],
    max: [4 * i - 17.4, 3.8, 2],
  }));
  return {
    name: 'Piled quay',
    bounds: { min: [-20, -30, -8], max: [length + 20, 15, 0] },
    start: { position: [0, 0, -3], heading: 90 },
    vehicle: { profile: 'bluerov2' },
    // With no fix, a compass that is 2° out leaves the far end no surer than this.
    goals: [
      { position: [length, 0, -3], radius: length / 10 },
      { position: [0, 0, -3], radius: 1, home: true },
    ],
    world: {
      boxes: [
        { min: [-20, 4, -10], max: [length + 20, 8, 2] },
        { min: [-20, -30, -10], max: [length + 20, 8, -9] },
        ...piles,
      ],
    },
    ...more,
  };
}
