// Missions for judging the position's uncertainty. Each goes out along a straight way and comes home, in a world of one kind.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { boxAt, pick, rounded, SENSOR_FAULTS } from './draw.ts';

export const VEHICLES_BY_SENSOR = {
  'planar lidar': ['ugv'],
  'scanning sonar': ['auv', 'bluerov2'],
  '3D lidar': ['drone', 'boat'],
  multibeam: ['rov'],
};
const TALL = 20;

const wallAt = (y) => boxAt([0, y + Math.sign(y) * 0.5, 0], [500, 0.5, TALL]);

function pilesAt(random, y, length) {
  const [half, spacing] = [random.between(0.15, 0.35), random.between(2, 5)];
  const count = Math.ceil((length + 60) / spacing);
  return Array.from({ length: count }, (_, i) =>
    boxAt([i * spacing - 30, y + Math.sign(y) * half, 0], [half, half, TALL]),
  );
}

function blocksBeside(random, gap, length) {
  return Array.from({ length: Math.round(length / 2) }, () => {
    const half = [random.between(0.3, 2), random.between(0.3, 2), pick(random, [TALL, TALL, 2.5])];
    const y = pick(random, [-1, 1]) * (gap + half[1] + random.between(0, 4));
    return boxAt([random.between(-5, length + 5), y, -5], half);
  });
}

/** Each gives a world that leaves `gap` metres to either side of the x axis. */
const WORLDS = {
  corridor: (random, gap) => ({ boxes: [wallAt(gap), wallAt(-gap - random.next())] }),
  'one wall': (random, gap) => ({ boxes: [wallAt(gap + 2 * random.next())] }),
  piles: (random, gap, length) => ({
    boxes: [
      ...pilesAt(random, gap, length),
      ...(random.next() < 0.5 ? [wallAt(gap + 1.5)] : pilesAt(random, -gap, length)),
    ],
  }),
  blocks: (random, gap, length) => ({ boxes: blocksBeside(random, gap, length) }),
  // Craft pass on one side, on courses that lead away, and may be all that there is to see.
  traffic: (random, gap, length, speed) => ({
    boxes: pick(random, [[], [wallAt(gap)], pilesAt(random, gap, length)]),
    traffic: [0, 1].map((lane) => ({
      size: rounded([random.between(2, 6), random.between(1, 2), TALL]),
      position: rounded([random.between(0, length), -gap - 3 - 3 * lane, 0]),
      velocity: rounded([
        pick(random, [-1, 1]) * speed * random.between(0.1, 0.8),
        -speed * random.between(0, 0.05),
        0,
      ]),
    })),
  }),
};
export const WORLD_KINDS = Object.keys(WORLDS);

/** Half of them have the sea's faults. `given` may fix the `kind` of world, or any key of the mission. */
export function drawRevisit(seed, sensor, { kind = WORLD_KINDS[seed % WORLD_KINDS.length], ...given } = {}) {
  const random = new Random(seed, 110);
  const vehicle = { profile: pick(random, VEHICLES_BY_SENSOR[sensor]) };
  const { radius, tracking_sigma, max_speed, sensor: fitted } = missionSchema.shape.vehicle.parse(vehicle);
  const [length, gap] = [random.between(15, 30), radius + 10 * tracking_sigma + random.between(0.7, 2)];
  const world = WORLDS[kind](random, gap, length, max_speed);
  if (fitted.vertical_field > 30 && random.next() < 0.5) world.boxes.push(boxAt([0, 0, -9], [500, 500, 1]));
  const isAtSea = random.next() < 0.5;
  const keys = {
    name: `Revisit ${seed}`,
    bounds: { min: [-30, -30, -7], max: [60, 30, -3] },
    start: { position: [0, 0, -5], heading: 90 },
    goals: [
      { position: rounded([length, 0, -5]), radius: 4 },
      { position: [0, 0, -5], radius: 2, home: true },
    ],
    vehicle,
    map: { resolution: 0.5 },
    world: { ...world, ...(isAtSea && { sensor_faults: SENSOR_FAULTS }) },
    ...given,
  };
  return { seed, kind, isAtSea, keys };
}
