import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { VoxelBlockMap, SUREST_OCCUPIED } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { loadWorld } from '../../core/formats/scenery.ts';
import { Simulator } from '../../core/sim/simulator.ts';
import { World } from '../../core/sim/world.ts';
import { openWater, THRUSTS_SIDEWAYS, UNBIASED, wall } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

/** A simulator told to speed up to 0.35 m/s and run east for 200 s, whatever lies there. */
function runningEast(mission, seed) {
  const simulator = new Simulator(mission, new World(loadWorld(mission)), seed);
  const states = Array.from({ length: 2000 }, (_, i) => {
    const [t, vx] = [i / 10, Math.min(0.35, i / 100)];
    return Object.assign(new MotionState(), { x: t < 3.5 ? 0.05 * t * t : 0.35 * t - 0.6125, z: -2, vx, speed: vx });
  });
  simulator.follow({ start: 0, states });
  const after = (seconds) => {
    for (let i = 0; i < 10 * seconds; i++) simulator.step();
    return simulator.observe();
  };
  return { simulator, after };
}

test('tracking error and drift have the sizes that the mission says, and the reported covariance agrees', () => {
  const mission = openWater({ vehicle: { profile: 'auv', heading_drift: 0.1, ...UNBIASED } });
  const ends = seeds(400).map((seed) => runningEast(mission, seed).after(145));
  const drift = (axis) => rms(ends.map(({ truth, navigation }) => truth[axis] - navigation.position[axis]));
  const across = Math.sqrt(0.03 ** 2 * 50 + ((0.1 * Math.PI) / 180) ** 2 * (50 ** 3 / 3));
  expect(rms(ends.map(({ navigation }) => navigation.position[1])) / 0.1).toBeCloseTo(1, 0.7);
  expect(drift(0) / (0.03 * Math.sqrt(50))).toBeCloseTo(1, 0.7);
  expect(drift(1) / across).toBeCloseTo(1, 0.7);
  expect(Math.sqrt(ends[0].navigation.covariance[7]) / across).toBeCloseTo(1, 1);
});

test('a collision is judged on the true pose', () => {
  const { after } = runningEast(
    openWater({ vehicle: { profile: 'auv', drift: 0.3, ...UNBIASED }, world: { boxes: [wall(20, -50, 21, 50)] } }),
    2,
  );
  const { collided, truth, navigation } = after(100);
  expect(collided).toBe(true);
  expect(truth[0]).toSatisfy((x) => x >= 19.2 && x < 19.5);
  expect(Math.abs(navigation.position[0] - truth[0])).toBeGreaterThan(0.2);
});

test('hold stops along the path within the braking distance', () => {
  const { simulator, after } = runningEast(openWater({ vehicle: { profile: 'auv', tracking_sigma: 0 } }), 1);
  const from = after(20).navigation.position[0];
  simulator.hold();
  expect(after(30).navigation.position[0] - from).toBeCloseTo(0.35 ** 2 / 0.2, 1);
  expect(simulator.resting).toBe(true);
});

test('the sonar’s head takes its sweep time to cross the sector, and its ranges are noisy', () => {
  const mission = openWater({
    vehicle: { profile: 'auv', tracking_sigma: 0, sensor: { beam_width: 0 } },
    world: { boxes: [wall(4, -50, 5, 50)] },
  });
  const simulator = new Simulator(mission, new World(loadWorld(mission)), 1);
  const scans = Array.from({ length: 30 }, () => (simulator.step(), simulator.observe().scan.points));
  const bearing = (points) => (Math.atan2(points[1], points[0]) * 180) / Math.PI;
  expect(bearing(scans[0])).toBeCloseTo(60, 3);
  expect(Math.abs(bearing(scans[15]))).toBeLessThan(3);
  expect(bearing(scans[29])).toBeLessThan(-54);
  expect(rms(scans.map((points) => points[0] - 4))).toSatisfy((error) => error > 0.01 && error < 0.05);
});

test('cells and boxes of the same shape give the same ranges and contacts', () => {
  const tree = new VoxelBlockMap(0.5);
  for (let cell = 0; cell < 512; cell++)
    tree.setCell(12 + (cell & 7), ((cell >> 3) & 7) - 4, (cell >> 6) - 4, SUREST_OCCUPIED);
  const worlds = [
    new World({ boxes: [], trees: [tree] }),
    new World({ boxes: [{ min: [6, -2, -2], max: [10, 2, 2] }], trees: [] }),
  ];
  const random = new Random(1);
  for (let i = 0; i < 500; i++) {
    const origin = [random.between(-3, 5.9), random.normal(), random.normal()];
    const aim = [1, 0.4 * random.normal(), 0.4 * random.normal()];
    const [cells, box] = worlds.map((world) => world.rayCaster(origin, 12)(...aim.map((v) => v / Math.hypot(...aim))));
    expect(cells).toBeCloseTo(box, 9);
    expect(worlds[0].touches(origin, 1)).toBe(worlds[1].touches(origin, 1));
  }
});

test('a trajectory that starts somewhere else draws the vehicle there, and does not move it at a stroke', () => {
  const { simulator, after } = runningEast(openWater({ vehicle: THRUSTS_SIDEWAYS }), 1);
  const before = after(10).truth;
  simulator.follow({ start: 10, states: [Object.assign(new MotionState(), { x: before[0], y: 2, z: -2 })] });
  expect(after(0.1).truth[1] - before[1]).toBeLessThan(0.05);
  expect(after(40).truth[1]).toBeGreaterThan(1.5);
});
