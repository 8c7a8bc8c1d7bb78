import { expect, test } from 'vitest';
import { Manager } from '../../core/autonomy/manager/manager.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { asInPaper, example, openWater, shared, wall } from '../support/fixtures.ts';
import { flown, seeds } from '../support/flying.ts';
import { navigationAt } from '../support/managing.ts';

const OBSTACLES = { boxes: [wall(12, -8, 15, 6), wall(22, 2, 24, 12)] };
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

test.each([7])('it escapes a dead end deeper than its sonar’s range, without stalling (seed %i)', (seed) => {
  const { outcome, ticks, duration } = flown(example('dead-end'), seed);
  expect(outcome).toBe('reached');
  expect(ticks.some(({ truth: [x, y] }) => Math.abs(x) < 5 && y > 15 && y < 28)).toBe(true);
  expect(duration).toBeLessThan(360);
});

test('with the goal walled off, it returns', () => {
  const boxes = [wall(25, -5, 26, 5), wall(34, -5, 35, 5), wall(25, -5, 35, -4), wall(25, 4, 35, 5)];
  const { outcome, end, decisions } = flown(openWater({ world: { boxes } }), 1);
  expect(outcome).toBe('returned');
  expect(Math.hypot(end[0], end[1])).toBeLessThan(5);
  expect(decisions.find(({ kind }) => kind === 'contingency').text).toMatch(
    /^Returning to the start: (no way to the goal|.*the gap at .* It is too narrow)/,
  );
});

test('the goal that is given up is named, where there are several', () => {
  const goals = [
    { position: [3, 0, -2], radius: 2 },
    { position: [9, 0, -3.5], radius: 1, name: 'Pile 4' },
  ];
  const { outcome, reason, decisions } = flown(openWater({ goals }), 1);
  expect(outcome).toBe('returned');
  expect(reason).toMatch(/^for goal 2 of 2 \(Pile 4\), the vehicle holds its z/);
  expect(decisions.map(({ text }) => text)).toContain(`Returning to the start: ${reason.split('; it ended')[0]}`);
});

/** Feeds a manager a wall across the way home, seen long ago or just now, and orders it home from beyond. */
function ladder(seenAtTheEnd) {
  const said = [];
  const ports = {
    send() {},
    progress() {},
    decide: (_, text) => said.push(text),
    finish: (verdict) => said.push(verdict),
  };
  const manager = new Manager(taskOf(openWater({ planner: { effort: 0.05 } })), knownObstacles([]), 1, ports);
  const at = (t, x) => navigationAt(t, [x, 0, -2]);
  const seeWall = (t) => {
    for (let y = -21; y < 21; y += 0.25)
      manager.sense({ t, pose: { ...at(t, 0), position: [12, y, -2] }, points: Float32Array.of(-2, 0, 0) });
  };
  manager.navigate(at(0, 0));
  seeWall(0);
  manager.navigate(at(60, 20));
  if (seenAtTheEnd) seeWall(60);
  else manager.sense({ t: 60, pose: at(60, 20), points: Float32Array.of(20, 0, 0) });
  manager.returnHome('ordered');
  for (let cycle = 0; cycle < 16; cycle++) manager.cycle({ flying: 0, lookAhead: 1.5 });
  return said.join('\n');
}

test('with no way back, it forgets uncertain submaps, and stops if that does not help', () => {
  expect(ladder(false)).toMatch(/No safe route.*\nForgot the submaps.*\nPlanned a route/);
  expect(ladder(true)).toMatch(/\nstopped$/);
});

test.each(['breakwater', 'canyon'])('the %s is flown within a p_mission of 0.999', (name) => {
  for (const seed of [2, 5]) {
    const { outcome, spentRisk } = flown(example(name, { p_mission: 0.999 }), seed);
    expect(outcome).toBe('reached');
    expect(spentRisk).toSatisfy((spent) => spent > 0 && spent < 0.001);
  }
});

test('a drone climbs the stairwell', () => {
  expect(flown(example('stairwell'), 1).outcome).toBe('reached');
});

test('a drone passes the half-blocked doorway of building 079', (context) => {
  expect(flown(asInPaper(readMission(shared(context, 'missions/corridor.yaml'))), 1).outcome).toBe('reached');
});

test('USBL fixes make a goal reachable that drift alone does not, and keep the error small', () => {
  const changes = {
    vehicle: { profile: 'auv', drift: 0.1 },
    goals: [{ position: [30, 0, -2], radius: 1 }],
    world: OBSTACLES,
  };
  expect(flown(openWater(changes), 1)).toMatchObject({
    outcome: 'returned',
    reason: expect.stringContaining('drift will exceed'),
  });
  const flights = seeds(3).map((seed) => flown(openWater({ ...changes, fixes: { type: 'usbl', sigma: 0.3 } }), seed));
  expect(flights.map(({ outcome }) => outcome)).toEqual(['reached', 'reached', 'reached']);
  const errors = flights.flatMap(({ ticks }) =>
    ticks.map(({ truth, navigation }) => truth[0] - navigation.position[0] - navigation.offset[0]),
  );
  expect(rms(errors)).toBeLessThan(0.2);
});

test('GPS fixes come only at the surface', () => {
  const offset = (z) =>
    flown(
      openWater({
        start: { position: [0, 0, z] },
        fixes: { type: 'gps' },
        time_limit: 30,
        goals: [{ position: [30, 0, z], radius: 2 }],
      }),
      1,
    ).ticks.at(-1).navigation.offset[0];
  expect([offset(-2) === 0, offset(0) === 0]).toEqual([true, false]);
});

test.each([
  ['an ROV with a multibeam', { vehicle: { profile: 'rov' } }],
  [
    'an AUV 1.6 m over the seabed',
    { world: { boxes: [...OBSTACLES.boxes, { min: [-50, -50, -9], max: [90, 50, -3.6] }] } },
  ],
  ['a boat', { vehicle: { profile: 'boat' } }],
  ['an AUV across a gusty current', { world: { ...OBSTACLES, current: [0, 0.2, 0], gusts: 0.03 } }],
  [
    'a fixed-wing that cannot stop',
    { vehicle: { profile: 'fixed-wing', min_speed: 1 }, bounds: { min: [-15, -20, -12], max: [45, 20, 8] } },
  ],
])('%s gets round unknown obstacles', (_, changes) => {
  expect(flown(openWater({ world: OBSTACLES, ...changes }), 1).outcome).toBe('reached');
});

test('a current faster than the vehicle sweeps it away', () => {
  expect(flown(openWater({ world: { current: [-1, 0, 0] }, time_limit: 30 }), 1).end[0]).toBeLessThan(-5);
});
