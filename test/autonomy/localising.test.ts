import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { transform } from '../../core/autonomy/geometry/transform.ts';
import { distance, subtract } from '../../core/autonomy/geometry/vector.ts';
import { drawRevisit } from '../campaign/revisits.ts';
import { wall } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { drive, miscountingTurns, scoreDrive } from '../support/localising.ts';

/** A ground robot with a thin lidar, which is quick to simulate. */
const ROBOT = { profile: 'ugv', sensor: { spacing: 1.5, sweep_time: 0.3 } };
const goalsAt = (...places) => places.map(([x, y]) => ({ position: [x, y, 0], radius: 5 }));
const trip = (more) => ({
  bounds: { min: [-99, -99, -9], max: [99, 99, 9] },
  start: { position: [0, 0, 0], heading: 90 },
  goals: goalsAt([30, 0]),
  vehicle: ROBOT,
  map: { resolution: 0.2 },
  ...more,
});
/** A ring 5 m wide round a core, too long to be seen across. */
const RING = [
  wall(-3.5, -3.5, 23.5, -2.5),
  wall(-3.5, 14.5, 23.5, 15.5),
  wall(-3.5, -3, -2.5, 15),
  wall(22.5, -3, 23.5, 15),
  wall(2.5, 2.5, 17.5, 9.5),
];
const LAP = goalsAt([20, 0], [20, 12], [0, 12], [0, 0]);
const BLOCKS = seeds(12).map((i) => wall(3 * i - 5, i % 2 ? 2.5 : -4.5, 3 * i - 4 + 0.1 * i, i % 2 ? 4 : -3));
const sigmasOf = ({ xx, yy }) => [xx, yy].map(Math.sqrt);
const expectHonest = ({ samples }) => expect(Math.max(...samples.map(({ chiSquare }) => chiSquare))).toBeLessThan(14);

test.each([
  ['scanning sonar', { map: { resolution: 1 } }, 15],
  ['planar lidar', { vehicle: ROBOT }, 10],
])('with a %s, the truth is in its ellipse about 95 times in 100, in every kind of world', (sensor, keys, runs) => {
  const scores = seeds(runs, 101).map((seed) => scoreDrive(drawRevisit(seed, sensor, keys).keys, seed));
  const mean = (of) => scores.reduce((sum, score) => sum + of(score), 0) / runs;
  expect(mean(({ inside }) => inside)).toSatisfy((share) => share > 0.88 && share < 0.995);
  expect(mean(({ end }) => end)).toBeLessThan(mean(({ ownEnd }) => ownEnd));
  expect(scores.filter(({ hasFault }) => hasFault)).toEqual([]);
});

test.each([
  ['a corridor', [wall(-99, 2.5, 99, 3), wall(-99, -3, 99, -2.5)]],
  ['one wall', [wall(-99, 2.5, 99, 3)]],
  ['open water', []],
])('%s leaves the position along it as uncertain as dead reckoning does', (_, boxes) => {
  const last = drive(trip({ world: { boxes } }), 1).samples.at(-1);
  expect(last.xx / last.own.xx).toSatisfy((ratio) => ratio > 0.97 && ratio < 1.05);
});

test('a loop is closed, and what was seen there before is drawn again in its place, as sharp as a recent submap', () => {
  const vehicle = { ...ROBOT, drift: 0.03, heading_drift: 0.3 };
  const keys = trip({ vehicle, goals: [...LAP, ...goalsAt([4, 0])], world: { boxes: RING } });
  const result = drive(keys, 3, { maps: true });
  const { map, loops, samples } = result;
  const { navigation, own, metres } = samples.at(-1);
  expectHonest(result);
  expect([own.metres > 0.3, metres < 0.1, loops.length > 0]).toEqual([true, true, true]);
  // The core's east face was seen 40 s ago, and is hidden now.
  const [{ offset }, seen] = [navigation, { min: [-99, -99, -9], max: [99, 99, 9] }];
  const middleOf = ({ min, max }) =>
    transform(
      min.map((low, axis) => (low + max[axis]) / 2),
      navigation,
    );
  const face = map.surfaces.within(seen).filter((box) => distance(middleOf(box), [17.5, 6, offset[2]]) < 2.5);
  expect(face.length).toBeGreaterThan(5);
  for (const box of face) {
    expect(Math.abs(middleOf(box)[0] - 17.5)).toBeLessThan(0.35);
    expect(map.submaps[box.submap].start).toBeGreaterThan(navigation.t - 40);
  }
});

test('fixes join the graph, which finds the compass’s bias from them and carries the vehicle on when they cease', () => {
  const vehicle = { profile: 'boat', scale_error: 0.03, heading_bias: 4, sensor: { type: 'scanning-sonar' } };
  const keys = trip({ vehicle, goals: goalsAt([90, 0]), fixes: { type: 'usbl', sigma: 0.3 } });
  const result = drive(keys, 2);
  const { navigation, attitude, own } = result.samples.at(-1);
  const rootMean = (of) => Math.sqrt(result.samples.reduce((sum, each) => sum + of(each) ** 2, 0));
  expectHonest(result);
  expect(Math.abs(attitude.yaw - navigation.yaw)).toBeGreaterThan(0.03);
  expect(Math.abs(attitude.yaw - navigation.yaw - navigation.turn)).toBeLessThan(0.01);
  expect(rootMean(({ metres }) => metres)).toBeLessThan(0.6 * rootMean((each) => each.own.metres));
  expect(own.metres).toBeLessThan(2);
});

test('scans show the scale error', () => {
  const vehicle = { ...ROBOT, scale_error: 0.03, heading_bias: 0 };
  const { x, own, xx } = drive(trip({ vehicle, world: { boxes: BLOCKS } }), 2).samples.at(-1);
  expect([Math.abs(own.x) > 0.3, Math.abs(x) < 0.08, Math.sqrt(xx) < 0.05]).toEqual([true, true, true]);
});

test.each([0, 0.2])('on a prior that is good to %d m, the position is found to within that and no better', (sigma) => {
  const shifted = BLOCKS.map(({ min, max }) => ({
    min: subtract(min, [0, sigma, 0]),
    max: subtract(max, [0, sigma, 0]),
  }));
  const vehicle = { ...ROBOT, heading_bias: 2 };
  const result = drive(trip({ vehicle, world: { boxes: BLOCKS }, prior: { boxes: shifted, sigma } }), 4);
  const last = result.samples.at(-1);
  expectHonest(result);
  expect(sigmasOf(last.own)[1]).toBeGreaterThan(1);
  expect(last.metres).toBeLessThan(0.08);
  expect(sigmasOf(last)[1]).toBeLessThan(0.06);
});

test('a vehicle that is lost before it sees its prior is no surer than that prior is', () => {
  const alter = (navigation) => ({
    ...navigation,
    covariance: navigation.covariance.map((value, at) => value + (at === 0 || at === 7) * 0.25),
  });
  const keys = trip({ world: { boxes: BLOCKS }, prior: { boxes: BLOCKS, sigma: 0.2 } });
  // Two independent estimates, of 0.5 m and 0.2 m, make one of 0.186 m.
  expect(sigmasOf(drive(keys, 4, { alter }).samples.at(-1))).toEqual([
    expect.closeTo(0.186, 2),
    expect.closeTo(0.186, 2),
  ]);
});

test('a vehicle’s own corrections may come from the same scans, so they are not added to the matches', () => {
  const random = new Random(1);
  const covariance = Array.from({ length: 36 }, (_, at) => (at === 0 || at === 7 ? 0.01 : at === 35 ? 1e-4 : 0));
  const error = [0, 0, 0].map((_, axis) => (axis < 2 ? 0.1 * random.normal() : 0));
  const alter = (navigation, truth) => ({
    ...navigation,
    covariance,
    bias: undefined,
    offset: subtract(subtract(truth, error), navigation.position),
  });
  const result = drive(trip({ world: { boxes: BLOCKS } }), 1, { alter });
  expectHonest(result);
  for (const sample of result.samples) expect(Math.min(...sigmasOf(sample))).toBeGreaterThan(0.099);
});

test('a craft that keeps the vehicle company does not pull it along', () => {
  const traffic = [{ size: [5, 2, 9], position: [3, -4, 0], velocity: [0.5, -0.04, 0] }];
  const { samples, faults } = drive(
    trip({ vehicle: { profile: 'ugv' }, goals: goalsAt([15, 0]), world: { traffic } }),
    1,
  );
  for (const { x, y, own } of samples) expect(Math.hypot(x - own.x, y - own.y)).toBeLessThan(0.03);
  expect(faults).toEqual([]);
});

test('odometry that is far worse than its profile is found out, and the position is kept all the same', () => {
  const keys = trip({ goals: goalsAt([25, 0]), world: { boxes: BLOCKS } });
  const { faults, samples } = drive(keys, 1, {
    truly: { ...ROBOT, drift: 0.1 },
    alter: (navigation) => ({ ...navigation, modelled: true }),
  });
  expect(faults[0]).toMatch(/^the scans put the vehicle 0\.\d\d m from its odometry/);
  expect(samples.at(-1).metres).toBeLessThan(samples.at(-1).own.metres);
});

test.each([0.05, 0.1])('wheels that miscount each turn by %d of it bend no map, and a tenth is found out', (share) => {
  const keys = trip({ goals: [...LAP, ...LAP], world: { boxes: RING } });
  const result = drive(keys, 1, { alter: miscountingTurns(share) });
  const { metres, own } = result.samples.at(-1);
  expectHonest(result);
  expect([own.metres > 3, metres < 0.1]).toEqual([true, true]);
  if (share >= 0.1) expect(result.faults).not.toEqual([]);
});

test('a 3D lidar corrects the height too', () => {
  const vehicle = { profile: 'drone', vertical_drift: 0.03, sensor: { spacing: 4, sweep_time: 0.4 } };
  const floor = { min: [-99, -99, -4], max: [99, 99, -3] };
  const { z, zz, own } = drive(
    trip({ vehicle, goals: goalsAt([20, 0], [0, 0]), world: { boxes: [floor] } }),
    2,
  ).samples.at(-1);
  expect([zz < 0.3 * own.zz, Math.abs(z) < 3 * Math.sqrt(zz)]).toEqual([true, true]);
});
