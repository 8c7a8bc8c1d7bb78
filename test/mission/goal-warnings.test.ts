import { expect, test } from 'vitest';
import { goalWarnings } from '../../core/mission/goal-warnings.ts';
import { describeOnScreen } from '../../core/mission/screen-words.ts';
import { validateMission } from '../../core/mission/validate.ts';
import { openWater } from '../support/fixtures.ts';

const POLYGON = [[20, -10], [38, -10], [38, 10], [20, 10]]; // prettier-ignore

function said(profile, goal, z = [-4, 0]) {
  const mission = openWater({ vehicle: { profile }, goals: [goal], keep_out: [{ polygon: POLYGON, z }] });
  expect(validateMission(mission).faults).toEqual([]);
  return goalWarnings(mission).map((warning) => describeOnScreen(warning, mission));
}

test('a goal is warned of if all that the vehicle could reach of it is in a zone', () => {
  const inside = ['Goal 1 cannot be reached: it is inside Zone 1'];
  expect(said('rov', { position: [30, 0, -2], radius: 3 })).toEqual(inside);
  expect(said('rov', { position: [21, 0, -2], radius: 2 })).toEqual([]);
  expect(said('rov', { position: [30, 0, -2], radius: 2 }, [-4, -1])).toEqual([]);
  expect(said('auv', { position: [30, 0, -2], radius: 2 }, [-4, -1])).toEqual(inside);
});

test('a goal is warned of if it is off the level that the vehicle holds, or asks for more than its top speed', () => {
  expect(said('auv', { position: [10, 0, -3.5], radius: 1 })).toEqual([
    'Goal 1 cannot be reached: it is 1.5 m below the start, and this vehicle keeps to one level',
  ]);
  expect(said('auv', { position: [10, 0, -3.5], radius: 2 })).toEqual([]);
  expect(said('rov', { position: [10, 0, -3.5], radius: 1, speed: 0.5 })).toEqual([]);
  expect(said('rov', { position: [10, 0, -2], radius: 1, speed: 3 })).toEqual([
    'Goal 1: speed exceeds the top speed, so it will be 0.5 m/s',
  ]);
});

test('a goal is warned of if its altitude would put the body on the bottom', () => {
  const at = (altitude) => said('rov', { position: [10, 0, -2], radius: 1, altitude });
  expect([at(0.1), at(1)]).toEqual([[expect.stringContaining('the body reaches 0.35 m below its centre')], []]);
});
