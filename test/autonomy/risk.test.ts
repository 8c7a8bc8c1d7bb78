import { expect, test } from 'vitest';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { BlockedLattice } from '../../core/autonomy/safety/blocked-lattice.ts';
import { ClearanceField } from '../../core/autonomy/safety/clearance-field.ts';
import { kernelMass } from '../../core/autonomy/safety/kernel.ts';
import { ObstacleRisk } from '../../core/autonomy/safety/obstacle-risk.ts';
import { RiskCheck } from '../../core/autonomy/safety/risk-check.ts';
import { Zones } from '../../core/autonomy/safety/zones.ts';
import { wall } from '../support/fixtures.ts';
import { covarianceOf, diagonal, gapToBox, monteCarlo, refutes, touchesAny, upperTail } from '../support/truth.ts';

const checker = (obstacles, radius, tolerance = 1e-6) =>
  new ObstacleRisk(obstacles, { resolution: 0.5, radius, tolerance, lasting: true });
const riskOf = (boxes, radius, mean, a) =>
  checker(knownObstacles(boxes), radius).risk(mean, Covariance.fromRows(covarianceOf(a)));
const HALF_SPACE = [wall(5, -20, 25, 20)];
const OPEN = new Zones({ min: [-1e3, -1e3, -1e3], max: [1e3, 1e3, 1e3] }, [], false);

/** Judges a belief at `point` against what `map` has sensed. */
function sensedRisk(map, point, trackingSigma, worldDrift = new Drift(), prior = undefined) {
  const sensed = { map, obstacles: checker(map.surfaces, 0.3), noiseVariance: 0 };
  const check = new RiskCheck({
    frame: { offset: [0, 0, 0] },
    worldDrift,
    trackingVariance: trackingSigma ** 2,
    zones: OPEN,
    sensed,
    prior,
  });
  check.assess(point, new Drift(), 1e-9);
  return check.collision;
}

test('a belief in a turned odometry frame has the risk of the same belief in the world', () => {
  const zones = new Zones({ min: [-1e3, -1e3, -1e3], max: [1e3, 4.2, 1e3] }, [], false);
  const judged = (frame, position, yaw, pose) => {
    const hull = { half: [0.9, 0.2, 0.2], headingSigma: 0.02 };
    const surroundings = {
      frame,
      zones,
      hull,
      trackingVariance: 0.01,
      prior: checker(knownObstacles(HALF_SPACE), 0.95),
    };
    const check = new RiskCheck({ ...surroundings, worldDrift: Drift.fromPose(position, pose) });
    check.assess({ x: position[0], y: position[1], z: 0, yaw, pitch: 0 }, new Drift(), 1e-12);
    return [check.collision, check.trespass, check.room];
  };
  const pose = (xx, yy) => Array(36).fill(0).with(0, xx).with(7, yy);
  const inWorld = judged({ offset: [0, 0, 0] }, [4, 3, 0], Math.PI / 2, pose(0.04, 0.2));
  const turned = judged({ offset: [6, 2, 0], turn: Math.PI / 2 }, [1, 2, 0], 0, pose(0.2, 0.04));
  expect(inWorld.every((value) => value > 1e-5)).toBe(true);
  expect(turned.map((value, i) => value / inWorld[i])).toEqual(Array(3).fill(expect.closeTo(1, 5)));
});

/** Scans the face x = 5 of a wall, from the origin. */
function scanWall(map, t) {
  const ends = [];
  for (let y = -3.75; y < 4; y += 0.5) for (let z = -3.75; z < 4; z += 0.5) ends.push(5.001, y, z);
  map.insert(t, [0, 0, 0], ends, 20);
}
const RATES = { horizontal: 0.001, vertical: 0.001, heading: 0 };
const newMap = () => new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, RATES);

test('correction 1: space seen free adds no risk', () => {
  const map = newMap();
  scanWall(map, 0);
  expect(map.stateOf(4, 0, 0)).toBe('free');
  expect(sensedRisk(map, { x: 2.2, y: 0.2, z: 0.2 }, 0.1)).toBeLessThan(1e-9);
});

test.each([0, 0.02, 0.1, 1])('correction 2: the kernel has mass 1 at sigma %f', (sigma) => {
  const lattice = new BlockedLattice(knownObstacles([wall(-20, -20, 20, 20)]), 0.5, 0.3);
  expect(kernelMass(lattice, [0.25, 0.25, 0.25], [sigma, sigma, sigma], 5)).toBeCloseTo(1, 4);
});

test('correction 3: the mean is not snapped to its cell', () => {
  const lattice = new BlockedLattice(knownObstacles(HALF_SPACE), 0.5, 0);
  expect(kernelMass(lattice, [4.95, 0, 0], [0.1, 0.1, 0.1], 6)).toBeCloseTo(0.3085, 4);
  expect(riskOf(HALF_SPACE, 0, [4.95, 0, 0], diagonal(0.1))).toBeCloseTo(0.3085, 3);
});

test.each([0.01, 0.12, 0.25, 0.5, 0.8])('correction 4: a wall is grown by exactly a radius of %f m', (radius) => {
  const lattice = new BlockedLattice(knownObstacles(HALF_SPACE), 0.5, radius);
  expect(kernelMass(lattice, [4.6 - radius, 0, 0], [0.2, 0.2, 0.2], 6)).toBeCloseTo(upperTail(2), 5);
});

test('with no uncertainty the risk is 0 or 1', () => {
  expect([4.69, 4.71, 10].map((x) => riskOf(HALF_SPACE, 0.3, [x, 0, 0], diagonal(0)))).toEqual([0, 1, 1]);
});

test.each([0.9, -0.9, 1])('correction 5: a correlation of %f at a corner is bounded, and closely', (rho) => {
  const [boxes, mean] = [[wall(0, 0, 20, 20)], [-1.44, -1.44, 0]];
  const a = [
    [1, 0, 0],
    [rho, Math.sqrt(1 - rho * rho), 0],
    [0, 0, 1],
  ];
  const truth = monteCarlo(mean, a, touchesAny(boxes, 0), 400_000);
  const risk = riskOf(boxes, 0, mean, a);
  expect(refutes(truth, risk, 400_000)).toBe(false);
  expect(risk).toBeLessThan(1.5 * truth + 1e-4);
});

test('correction 6: the mass outside the window counts as collision, and the window follows the tolerance', () => {
  const lattice = new BlockedLattice(knownObstacles([wall(-20, -20, -15, 20), wall(15, -20, 20, 20)]), 0.5, 0);
  expect(kernelMass(lattice, [0.01, 0.01, 0.01], [1, 1, 1], 1.645)).toBeGreaterThan(1 - (1 - 2 * upperTail(1.76)) ** 3);
  expect(6 * upperTail(checker(knownObstacles([]), 0, 1e-4).window)).toBeCloseTo(1e-4, 7);
});

test('correction 7: a fresh submap ignores the global drift that a prior must carry, and an old one takes only its own', () => {
  const [map, worldDrift] = [newMap(), new Drift()];
  map.moveTo([0, -300, 0]);
  map.moveTo([0, 0, 0]);
  worldDrift.advance(0, 0, 300, RATES);
  scanWall(map, 0);
  const point = { x: 4.4, y: 0, z: 0 };
  expect(sensedRisk(map, point, 0.1, worldDrift)).toBeCloseTo(upperTail(3), 4);
  const prior = checker(knownObstacles(HALF_SPACE), 0.3);
  expect(sensedRisk(newMap(), point, 0.1, worldDrift, prior)).toBeCloseTo(upperTail(0.3 / Math.sqrt(0.31)), 3);
  map.moveTo([0, 30, 0]);
  expect(sensedRisk(map, point, 0.1, worldDrift)).toBeCloseTo(upperTail(0.3 / 0.2), 3);
});

test('a very uncertain submap far away, or a ghost just behind the wall, does not blur a freshly seen wall', () => {
  const map = newMap();
  map.moveTo([0, -1000, 0]);
  map.insert(0, [0, 0, 0], [-19, 0.2, 0.2, 5.6, 0.2, 0.2], 20);
  map.moveTo([0, 0, 0]);
  map.insert(10, [0, 0.2, 0.2], [5.001, 0.2, 0.2], 20);
  scanWall(map, 10);
  expect(map.stateOf(11, 0, 0)).not.toBe('occupied');
  expect(sensedRisk(map, { x: 4.4, y: 0, z: 0 }, 0.1)).toBeCloseTo(upperTail(3), 4);
});

test('clearance equals the distance to the nearest box', () => {
  const random = new Random(8);
  const boxes = Array.from({ length: 80 }, () => {
    const min = [0, 1, 2].map(() => random.between(-15, 15));
    return { min, max: min.map((low) => low + random.between(0, 4)) };
  });
  const field = new ClearanceField(knownObstacles(boxes), 0.5, 5);
  for (let i = 0; i < 3000; i++) {
    const point = [0, 1, 2].map(() => random.between(-22, 22));
    expect(field.distance(...point)).toBeCloseTo(Math.min(5, ...boxes.map((box) => gapToBox(point, box))), 9);
  }
});

test('the geofence and a concave keep-out zone are bounded from above', () => {
  const polygon = [
    [0, 0],
    [6, 0],
    [6, 2],
    [2, 2],
    [2, 6],
    [0, 6],
  ];
  const zones = new Zones({ min: [-4, -4, -4], max: [9, 9, 4] }, [{ polygon, z: [-1, 1] }], false);
  const parts = [
    { min: [0, 0, -1], max: [6, 2, 1] },
    { min: [0, 0, -1], max: [2, 6, 1] },
  ];
  const forbidden = (point) => touchesAny(parts, 0)(point) || gapToBox(point, zones.fence) > 0;
  const random = new Random(4);
  for (let i = 0; i < 300; i++) {
    const mean = [random.between(-4, 9), random.between(-4, 9), random.between(-3, 3)];
    const a = [0, 1, 2].map(() => [0, 1, 2].map(() => 0.5 * random.normal()));
    expect(
      refutes(monteCarlo(mean, a, forbidden, 3000), zones.risk(mean, Covariance.fromRows(covarianceOf(a))), 3000),
    ).toBe(false);
  }
  expect(zones.risk([8.8, -2, 0], new Covariance().setIsotropic(0.01))).toBeCloseTo(upperTail(2), 5);
});
