import { expect, test } from 'vitest';
import { openWater, wall } from '../support/fixtures.ts';
import { flown, planned } from '../support/flying.ts';

const GOALS = [
  { position: [8, 0, -2], radius: 3 },
  { position: [8, 9, -2], radius: 3 },
];
const missBy = (point, { position }) => Math.hypot(...position.map((value, axis) => value - point[axis]));

test.each([{ profile: 'auv' }, { profile: 'rov' }, { profile: 'fixed-wing', min_speed: 1, sensor: { spacing: 4 } }])(
  'the $profile makes for the middle of each goal',
  (vehicle) => {
    const { outcome, ticks } = flown(openWater({ vehicle, goals: GOALS }), 1);
    expect(outcome).toBe('reached');
    expect(Math.min(...ticks.map(({ navigation }) => missBy(navigation.position, GOALS[0])))).toBeLessThan(0.5);
    expect(missBy(ticks.at(-1).navigation.position, GOALS[1])).toBeLessThan(0.5);
  },
);

test('a goal whose middle is in a wall is reached at a safe distance from it', () => {
  const { outcome, end } = flown(openWater({ goals: [GOALS[0]], world: { boxes: [wall(7.5, -9, 12, 9)] } }), 1);
  expect(outcome).toBe('reached');
  expect(end[0]).toSatisfy((x) => x > 5.2 && x < 7.5 - 0.8 - 0.2);
});

test('a vehicle that starts in a goal makes for its middle, but not up to the geofence', () => {
  const goals = [
    { position: [-10, 0, -2], radius: 11 },
    { position: [-5, 9, -2], radius: 2 },
  ];
  const { outcome, ticks } = flown(openWater({ vehicle: { profile: 'boat', sensor: { spacing: 4 } }, goals }), 1);
  expect(outcome).toBe('reached');
  const sent = [...new Set(ticks.map(({ flying }) => flying))].flatMap((flying) => flying?.states ?? []);
  expect(Math.min(...sent.map(({ x }) => x))).toSatisfy((x) => x > -9.5 && x < -8);
});

test('a goal that the vehicle is in when its time runs out counts', () => {
  const changes = { vehicle: { profile: 'boat' }, goals: [{ position: [20, 0, -2], radius: 15 }], time_limit: 9 };
  expect(flown(openWater(changes), 1).outcome).toBe('reached');
});

test('a plain plan still ends where p_goal is first met', () => {
  expect(planned(openWater()).route.length).toBeLessThan(28.5);
});

test('a goal inside a block is not said to be at another depth', () => {
  const prior = { boxes: [{ min: [28, -2, -4], max: [32, 2, 0] }] };
  const mission = openWater({ vehicle: { profile: 'drone' }, goals: [{ position: [30, 0, -2], radius: 1.9 }], prior });
  expect(planned(mission).reason).toMatch(/^the goal at \(30, 0, -2\) lies in an obstacle/);
});
