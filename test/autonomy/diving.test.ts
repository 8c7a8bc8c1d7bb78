import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { dynamicsOf, waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { validateMission } from '../../core/mission/validate.ts';
import { judge } from '../campaign/judge.ts';
import { drawRollingBottom, drawSill, shareAtAltitude } from '../campaign/mix.ts';
import { openWater } from '../support/fixtures.ts';
import { flown, planned } from '../support/flying.ts';

const DEGREE = Math.PI / 180;
/** A coarser sonar, which is quicker to simulate. */
const TORPEDO = { profile: 'torpedo', sensor: { range: 14, spacing: 3 } };

test('a torpedo turns and pitches only as it moves, within its circle and its pitch', () => {
  const { vehicle, start } = taskOf(openWater({ vehicle: TORPEDO }));
  const [{ model }, random] = [dynamicsOf(vehicle), new Random(1)];
  const state = waitingState(start, model);
  let steepest = 0;
  for (let leg = 0; leg < 100; leg++) {
    const [x, y, z] = [state.x, state.y, state.z].map((value) => value + 8 * random.normal());
    const speed = leg % 4 && random.next();
    for (let step = 0; step < 50; step++) {
      const before = state.clone();
      model.steer(state, { x, y, z, speed });
      const run = Math.hypot(state.x - before.x, state.y - before.y, state.z - before.z);
      const turn = Math.abs(Math.asin(Math.sin(state.yaw - before.yaw)));
      expect(3 * Math.max(turn, Math.abs(state.pitch - before.pitch))).toBeLessThanOrEqual(1.001 * run + 1e-12);
      steepest = Math.max(steepest, Math.abs(state.pitch));
    }
  }
  expect(steepest / DEGREE).toBeCloseTo(25, 1);
});

test('a torpedo climbs over a sill that it did not know of, and its depth does not drift', () => {
  const keys = drawSill(3);
  const { outcome, ticks } = flown(missionSchema.parse({ ...keys, vehicle: TORPEDO }), 1);
  const { truth, navigation } = ticks.at(-1);
  expect([outcome, Math.max(...ticks.map((tick) => tick.truth[2])) > -3.8]).toEqual(['reached', true]);
  expect([truth[2] - navigation.position[2], navigation.covariance[14]]).toEqual([expect.closeTo(0, 9), 0]);
});

test('a goal’s altitude takes the place of its z, over a bottom that the vehicle finds for itself', () => {
  const keys = {
    ...drawRollingBottom(1),
    vehicle: TORPEDO,
    goals: [{ position: [0, 45, -1], radius: 2, altitude: 3 }],
  };
  const flight = judge(keys, 1);
  expect([flight.arrived, flight.inGoal]).toEqual([true, true]);
  expect(shareAtAltitude({ keys, ...flight })).toBeGreaterThan(0.95);
});

test('a preview keeps the altitude over a bottom that is known', () => {
  const { world, ...keys } = drawRollingBottom(2);
  const { route } = planned(missionSchema.parse({ ...keys, prior: world }));
  expect(shareAtAltitude({ keys: { ...keys, world }, track: route.waypoints.map(({ position }) => position) })).toBe(1);
});

test('a vehicle that holds its z is refused an altitude', () => {
  const { faults } = validateMission({ ...openWater(), goals: [{ position: [9, 0, -2], radius: 1, altitude: 3 }] });
  expect(faults).toEqual([{ path: ['goals', 0, 'altitude'], message: expect.stringContaining('holds its z') }]);
});
