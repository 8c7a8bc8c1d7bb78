import { expect, test } from 'vitest';
import { readMission } from '../../core/formats/mission-file.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { BY_A_QUAY, example, openWater, shared, wall } from '../support/fixtures.ts';
import { flown, seeds } from '../support/flying.ts';
import { gapToBox } from '../support/truth.ts';

test.each(seeds(3))('the breakwater is crossed in under 60 m on seed %i', (seed) => {
  const { outcome, length } = flown(example('breakwater'), seed);
  expect(outcome).toBe('reached');
  expect(length).toBeLessThan(60);
});

test('a seed always gives the same track, and another seed another', () => {
  const track = (seed) => flown(example('breakwater'), seed).ticks.map(({ truth }) => truth);
  const [first, again, other] = [3, 3, 4].map(track);
  expect(first).toEqual(again);
  expect(first[200]).not.toEqual(other[200]);
});

test('a drone finds its way into an office of building 079', (context) => {
  expect(flown(readMission(shared(context, 'missions/office.yaml')), 1).outcome).toBe('reached');
});

test('the autonomy is told nothing of the world', () => {
  expect(taskOf(example('breakwater'))).toEqual(taskOf(example('breakwater', { world: {} })));
});

test('every trajectory ends in a stop, and none reaches into a wall that the short sonar has yet to see', () => {
  const boxes = [wall(12, -6, 14, 6)];
  const vehicle = { profile: 'auv', max_speed: 1.5, sensor: { range: 4 } };
  const { outcome, ticks } = flown(openWater({ vehicle, world: { boxes } }), 1);
  expect(outcome).toBe('reached');
  const sent = new Set(ticks.map(({ flying }) => flying).filter(Boolean));
  expect(sent.size).toBeGreaterThan(10);
  for (const { states } of sent) {
    expect(states.at(-1).speed).toBe(0);
    expect(Math.min(...states.map(({ x, y, z }) => gapToBox([x, y, z], boxes[0])))).toBeGreaterThan(0.6);
  }
});

test.each(seeds(4))('a vehicle that coasts slows down to reach a goal by a wall, on seed %i', (seed) => {
  const { outcome, duration, ticks } = flown(openWater({ ...BY_A_QUAY, failsafe: { setpoint_timeout: 6 } }), seed);
  expect([outcome, duration < 60]).toEqual(['reached', true]);
  const sent = [...new Set(ticks.map(({ flying }) => flying))].flatMap((flying) => flying?.states ?? []);
  expect(Math.max(...sent.map(({ x, vx }) => x + 6 * vx))).toBeLessThan(10 - 0.35);
});

test('a mission that runs out of time ends as a timeout, at rest', () => {
  const { outcome, duration } = flown(openWater({ time_limit: 20 }), 1);
  expect(outcome).toBe('timeout');
  expect(duration - 20 - 0.35 / 0.1).toSatisfy((spare) => spare >= 0 && spare < 1);
});
