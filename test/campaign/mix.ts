// The campaign's mix of missions: balls, hulls, divers and traffic.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { gapToBox } from '../support/truth.ts';
import { boxAt, drawMission, pick, rounded } from './draw.ts';
import { drawEncounter } from './encounters.ts';
import { drawJetty, drawMarina } from './harbours.ts';

/** A profile with a hull two to six times as long as it is wide, within the profile's own ball. */
function drawHull(random) {
  const profile = pick(random, ['auv', 'auv', 'boat', 'rov', 'drone']);
  const ratio = random.between(2, 6);
  const width = (2 * missionSchema.shape.vehicle.parse({ profile }).radius) / Math.hypot(ratio, 1, 1);
  const [length, beam] = rounded([ratio * width, width]);
  return { profile, length, width: beam };
}

/** A wall with one slot, which is too narrow for the ball round the hull to pass. The water is still. */
export function drawSlot(seed, { length = 2.4, width = 0.4, gap = 1.8, depth = 3 } = {}) {
  const random = new Random(seed, 105);
  const [x, y] = [random.next(), random.next()];
  return {
    name: `Slot ${seed}`,
    bounds: { min: [-12, -14, -4], max: [12, 14 + depth, 0] },
    start: { position: rounded([random.between(-4, 4), -10, -2]), heading: Math.round(random.between(-40, 40)) },
    goals: [{ position: rounded([random.between(-4, 4), 9 + depth, -2]), radius: 1.5 }],
    vehicle: { profile: 'auv', length, width, tracking_sigma: 0.05, heading_sigma: 2 },
    world: { boxes: [-1, 1].map((side) => boxAt([x + side * (gap / 2 + 15), y + depth / 2, -2], [15, depth / 2, 20])) },
  };
}

/** A torpedo that is to keep 3 m over a bottom of two waves, in steps of a metre. */
export function drawRollingBottom(seed) {
  const random = new Random(seed, 106);
  const waves = [random.between(5, 9), random.between(11, 20)].map((run) => [
    run,
    random.between(0.6, 1.2),
    7 * random.next(),
  ]);
  const bottomAt = (y) =>
    waves.reduce((z, [run, height, phase]) => z + height * Math.sin(Math.floor(y) / run + phase), -10);
  const boxes = Array.from({ length: 130 }, (_, i) => i - 20).map((y) => ({
    min: [-40, y, -20],
    max: rounded([40, y + 1, bottomAt(y)]),
  }));
  return {
    name: `Rolling bottom ${seed}`,
    bounds: { min: [-15, -10, -14], max: [15, 90, 0] },
    start: { position: rounded([0, 0, bottomAt(0) + 3]), heading: 0 },
    goals: [{ position: [0, 80, -2], radius: 2.5, altitude: 3 }],
    p_mission: 0.999,
    vehicle: { profile: 'torpedo' },
    world: { boxes },
  };
}

/** An encounter among piles and blocks, which leave 4 m to each side of the vehicle's line and of the craft's. */
function drawHarbour(seed, random) {
  const { keys } = drawEncounter(seed);
  const [{ position, velocity }, goal] = [keys.world.traffic[0], keys.goals[0].position];
  const ways = Array.from({ length: 200 }, (_, i) => [
    goal.map((value, axis) => (axis < 2 ? (value * i) / 199 : value)),
    position.map((value, axis) => value + (velocity[axis] * i) / Math.hypot(...velocity)),
  ]).flat();
  const boxes = Array.from({ length: 12 }, () => {
    const share = random.next();
    const centre = goal.map((value, axis) => (axis < 2 ? share * value + random.between(-12, 12) : value));
    return boxAt(centre, [
      ...pick(random, [
        [0.3, 0.3],
        [1.5, 1],
        [0.1, 3],
        [3, 0.1],
      ]),
      20,
    ]);
  });
  return {
    ...keys,
    world: { ...keys.world, boxes: boxes.filter((box) => ways.every((point) => gapToBox(point, box) > 4)) },
  };
}

/** Of each ten seeds, five are balls. The others are two hulls, a torpedo, a ground robot or a slot, and traffic. At sea, one ball is in a harbour. */
export function drawMixedTrial(seed, atSea = false) {
  const random = new Random(seed, 107);
  const place = seed % 10;
  if (atSea && place === 0)
    return { seed, kind: 'harbour', keys: seed % 20 === 0 ? drawJetty(seed) : drawMarina(seed) };
  if (place < 5) return { seed, keys: drawMission(seed, atSea) };
  if (place < 7) return { seed, kind: 'hull', keys: drawMission(seed, atSea, drawHull(random)) };
  if (place === 7)
    return { seed, keys: seed % 50 === 7 ? drawRollingBottom(seed) : drawMission(seed, atSea, { profile: 'torpedo' }) };
  if (place === 9) return { seed, kind: 'traffic', keys: drawHarbour(seed, random) };
  if (seed % 20 === 8) return { seed, keys: drawMission(seed, atSea && ['sensor'], { profile: 'ugv' }) };
  return {
    seed,
    kind: 'slot',
    keys: drawSlot(seed, { length: rounded([random.between(2, 3)])[0], gap: 2, depth: 1 + random.below(3) }),
  };
}

/** A torpedo 6 m deep, and a sill right across its way that rises to 4 m. */
export function drawSill(seed) {
  const random = new Random(seed, 108);
  const [y, thickness] = [random.between(15, 30), random.between(0.3, 5)];
  return {
    name: `Sill ${seed}`,
    bounds: { min: [-15, -10, -14], max: [15, 60, 0] },
    start: { position: [0, 0, -6], heading: 0 },
    goals: [{ position: [0, 50, -6], radius: 2 }],
    p_mission: 0.999,
    vehicle: { profile: 'torpedo' },
    world: { boxes: [boxAt([0, 25, -19], [50, 75, 10]), boxAt([0, y, -12], [50, thickness / 2, 8])] },
  };
}

/** The share of a true track that lies within a metre of its goal's altitude, over boxes that stand side by side along y. */
export function shareAtAltitude({ keys: { world, goals }, track }) {
  const bottomAt = (y) => world.boxes.find(({ min, max }) => min[1] <= y && y < max[1]).max[2];
  return track.filter(([, y, z]) => Math.abs(z - bottomAt(y) - goals[0].altitude) <= 1).length / track.length;
}
