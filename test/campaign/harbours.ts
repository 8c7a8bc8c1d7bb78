// Out and back in a tide: an ROV under a jetty, and a boat down a marina's fairway.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { boxAt, pick, rounded, SENSOR_FAULTS } from './draw.ts';

/** Of up to `fastest` m/s, toward any bearing. */
export function drawTide(random, fastest) {
  const [speed, bearing] = [random.between(0.3, 1) * fastest, random.between(0, 2 * Math.PI)];
  return rounded([speed * Math.cos(bearing), speed * Math.sin(bearing), 0]);
}

/** Four rows of piles, 3.5 to 5 m apart, on a flat bottom. The way lies between the middle two. */
export function drawJetty(seed) {
  const random = new Random(seed, 110);
  const [length, across, along] = [random.between(18, 30), random.between(3.5, 5), random.between(3, 5)];
  const [half, z, first] = [random.between(0.15, 0.3), random.between(-3.5, -2), random.between(3, 5)];
  const piles = Array.from({ length: Math.floor(length / along) }, (_, bent) =>
    [-1.5, -0.5, 0.5, 1.5].map((row) => boxAt([first + bent * along, row * across, -3], [half, half, 4])),
  );
  const launch = rounded([0, 0, z]);
  return {
    name: `Jetty ${seed}`,
    bounds: { min: rounded([-10, -2 * across, -7]), max: rounded([length + 12, 2 * across, 0]) },
    start: { position: launch, heading: Math.round(random.between(60, 120)) },
    goals: [
      { position: rounded([length + 3, 0, z]), radius: 3.5, straight: random.next() < 0.5 },
      { position: launch, radius: 2 },
    ],
    p_mission: 0.999,
    vehicle: { profile: pick(random, ['bluerov2', 'bluerov2', 'rov']) },
    world: {
      boxes: [boxAt([10, 0, -8], [50, 30, 1]), ...piles.flat()],
      current: drawTide(random, 0.13),
      sensor_faults: SENSOR_FAULTS,
    },
  };
}

/** A blind fairway 9 to 13 m wide between two pontoons, most of whose berths are taken. The boat has GPS. */
export function drawMarina(seed) {
  const random = new Random(seed, 111);
  const [width, berths, pitch] = [random.between(9, 13), 3 + random.below(3), random.between(4.5, 6)];
  const end = 10 + berths * pitch;
  const moored = [-1, 1].flatMap((side) =>
    Array.from({ length: berths }, (_, berth) => {
      const half = random.between(3, 4);
      return boxAt([side * (width / 2 + 8 - half), 10 + (berth + 0.5) * pitch, 0.5], [half, 1.5, 1.5]);
    }).filter(() => random.next() < 0.8),
  );
  const pontoons = [-1, 1].map((side) => boxAt([side * (width / 2 + 9.3), (end + 10) / 2, 0], [1, (end - 10) / 2, 1]));
  return {
    name: `Marina ${seed}`,
    bounds: { min: [-25, -15, -1], max: rounded([25, end + 2, 1]) },
    start: { position: [0, 0, 0], heading: random.below(360) },
    goals: [
      { position: rounded([0, end - 5, 0]), radius: 2, straight: random.next() < 0.5 },
      { position: [0, 0, 0], radius: 2 },
    ],
    p_mission: 0.999,
    vehicle: { profile: 'blueboat' },
    fixes: { type: 'gps', period: 1, sigma: 0.5 },
    world: {
      boxes: [boxAt([0, end + 1, 0], [25, 1, 1]), ...pontoons, ...moored],
      current: drawTide(random, 0.4),
      sensor_faults: SENSOR_FAULTS,
    },
  };
}
