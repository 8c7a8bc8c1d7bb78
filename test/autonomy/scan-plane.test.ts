import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { ScanPlane } from '../../core/autonomy/mapping/scan-plane.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { viewOf, waterColumnOf } from '../../core/autonomy/planning/map-views.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { createSensor } from '../../core/sim/sensors.ts';
import { World } from '../../core/sim/world.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { upperTail } from '../support/truth.ts';

const LASER = { range: 10, verticalField: 0, beamHeight: 0 };
const BAND = 0.2;
const scanAt = (z, pitch = 0) => ({
  t: 0,
  pose: { position: [1, 2, z], yaw: 0.5, pitch, roll: 0 },
  points: Float32Array.of(4, 0, 0.0625),
});

test('a flat laser keeps to one plane until it has left the body’s height', () => {
  const plane = new ScanPlane();
  const flat = [0.3, 0.45, 0.15, 0.6, 0.5].map((z) => plane.flatten(scanAt(z, 0.01), LASER, BAND));
  expect(flat.map(({ pose }) => pose.position[2])).toEqual([0.3, 0.3, 0.3, 0.6, 0.6]);
  expect([[...flat[1].points], flat[1].pose.pitch, flat[1].pose.yaw]).toEqual([[4, 0, 0], 0, 0.5]);
});

test.each([
  ['is tilted', scanAt(0.3, 0.05), LASER],
  ['has tall beams', scanAt(0.3), { ...LASER, beamHeight: 0.01 }],
  ['has several rows', scanAt(0.3), { ...LASER, verticalField: 0.5 }],
])('a sensor that %s may see past an obstacle, so its scan is left as it is', (_, scan, sensor) => {
  expect(new ScanPlane().flatten(scan, sensor, BAND)).toBe(scan);
});

test.each(seeds(8))('beside a wall, a robot whose height wanders is told no less than the true risk (%i)', (seed) => {
  const random = new Random(seed);
  const mission = openWater({ vehicle: { profile: 'ugv' }, map: { resolution: 0.1 } });
  const context = new PlanningContext(taskOf(mission), loadPrior(mission));
  const [{ task, dynamics }, side] = [context, random.between(0.8, 0.9)];
  const [world, sense] = [
    new World({ boxes: [wall(-9, side, 9, 2)], trees: [] }),
    createSensor(mission.vehicle.sensor, random),
  ];
  const map = new CumulativeMap(task.map, dynamics.rates);
  const heights = seeds(30).map(() => -2 + 0.06 * random.normal());
  heights.forEach((z, i) => {
    const pose = { position: [0, 0, z], yaw: 0, pitch: 0, roll: 0 };
    map.add({ t: i / 10, pose, points: sense(world, pose) }, task.vehicle.sensor, waterColumnOf(task.vehicle));
  });
  const navigation = { position: [0, 0, -2], offset: [0, 0, 0], covariance: Array(36).fill(0) };
  const propagator = context.propagator(viewOf(map, map.solids, context, navigation), {});
  for (const sigmas of [2, 3, 4, 5]) {
    const position = [0, side - 0.215 - sigmas * mission.vehicle.tracking_sigma, -2];
    const { risk } = propagator.begin(waitingState({ position, yaw: 0 }, dynamics.model));
    expect([risk > upperTail(sigmas), risk < 1]).toEqual([true, true]);
  }
});
