import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { waterColumnOf } from '../../core/autonomy/planning/map-views.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { createSensor } from '../../core/sim/sensors.ts';
import { World } from '../../core/sim/world.ts';
import { SENSOR_FAULTS } from '../campaign/draw.ts';
import { judge } from '../campaign/judge.ts';
import { openWater } from '../support/fixtures.ts';

/** 4 cm thick, across the way at x = 4, this far below the vehicle's centre. */
const rope = (drop) => ({ min: [4, -30, -2.02 - drop], max: [4.04, 30, -1.98 - drop] });
const MISSION = openWater({ vehicle: { profile: 'bluerov2', sensor: { noise: 0 } }, map: { resolution: 0.5 } });
const at = (x) => ({ position: [x, 0, -2], yaw: 0, pitch: 0, roll: 0 });

test('a tall simulated beam hears a level rope at every bearing, though it lies between its rays', () => {
  const [sense, world] = [
    createSensor(MISSION.vehicle.sensor, new Random(1)),
    new World({ boxes: [rope(0.2)], trees: [] }),
  ];
  const ends = Array.from({ length: 45 }, () => [...(sense(world, at(0)) ?? [])]).flat();
  const ahead = ends.filter((_, i) => i % 3 === 0);
  expect(ahead.length).toBeGreaterThan(50);
  expect(ahead.filter((x) => Math.abs(x - 4) > 0.15)).toEqual([]);
});

test('a rope that was heard from afar stays on the map when the beam, close by, passes over it', () => {
  const { vehicle, map: settings } = taskOf(MISSION);
  const stays = (water) => {
    const map = new CumulativeMap(settings, { horizontal: 0, vertical: 0, heading: 0 });
    const [sense, world] = [
      createSensor(MISSION.vehicle.sensor, new Random(1)),
      new World({ boxes: [rope(0.3)], trees: [] }),
    ];
    for (let step = 0; step < 900; step++) {
      const pose = at(step < 200 ? 1.5 : 3.3);
      const points = sense(world, pose);
      if (points) map.add({ t: step / 10, pose, points }, vehicle.sensor, water);
    }
    return map.surfaces.within({ min: [3.8, 0.1, -2.4], max: [4.2, 0.4, -2.2] }).length > 0;
  };
  const water = waterColumnOf(vehicle, undefined);
  expect([stays(water), stays({ ...water, thinBeam: 0 })]).toEqual([true, false]);
});

test('a BlueROV2 with a lying sonar keeps clear of a rope across its way', () => {
  const world = { boxes: [rope(0.2)], sensor_faults: SENSOR_FAULTS };
  const keys = openWater({ vehicle: { profile: 'bluerov2' }, p_mission: 0.999, time_limit: 70, world });
  expect(judge(keys, 5).gap).toBeGreaterThan(0.5);
});
