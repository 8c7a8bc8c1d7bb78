import { expect, test } from 'vitest';
import { validateMission } from '../../core/mission/validate.ts';
import { openWater, UNBIASED, wall } from '../support/fixtures.ts';
import { flown, planned } from '../support/flying.ts';

const goal = (x, y, keys = {}) => ({ position: [x, y, -2], radius: 1.5, ...keys });
const away = ({ navigation: { position } }, { position: [x, y] }) => Math.hypot(position[0] - x, position[1] - y);
const speedOf = ({ navigation, flying }) => flying?.states[Math.round(10 * (navigation.t - flying.start))]?.speed ?? 0;
const compass = ({ navigation: { yaw } }) => (450 - (yaw * 180) / Math.PI) % 360;

test.each(['auv', 'rov'])('the %s flies all six keys of its goals as they are written', (profile) => {
  const speed = 0.2;
  const goals = [
    goal(10, 0, { name: 'Corner', pass: true }),
    goal(10, 10, { speed, straight: true, wait: 20, heading: 270, name: 'Pile 4' }),
    goal(16, 10),
  ];
  const mission = openWater({ goals, vehicle: { profile }, bounds: { min: [-10, -20, -8], max: [40, 20, 4] } });
  const { outcome, ticks, decisions } = flown(mission, 1);
  expect(outcome).toBe('reached');
  expect(decisions.filter(({ kind }) => kind === 'goal').map(({ text }) => text)).toEqual([
    'Reached goal 1 of 3, Corner',
    'Reached goal 2 of 3, Pile 4. Waiting for 20 s',
    'Reached goal 3 of 3',
  ]);
  const corner = ticks.filter((tick) => away(tick, goals[0]) < 3);
  expect(Math.min(...corner.map(speedOf))).toBeGreaterThan(0.15 * mission.vehicle.max_speed);

  const [from, to] = [2, 8].map((y) => ticks.find(({ truth }) => truth[1] > y).navigation.t);
  expect(Math.abs(6 / (to - from) / speed - 1)).toBeLessThan(0.15);

  const isStaying = (tick) => away(tick, goals[1]) < 1 && speedOf(tick) === 0 && Math.abs(compass(tick) - 270) < 3;
  expect(ticks.filter(isStaying).length / 10).toSatisfy((seconds) => seconds >= 20 && seconds < 28);
});

/** Eight lanes of 20 m, 4 m apart. */
const LANES = Array.from({ length: 16 }, (_, i) =>
  goal(((i + 1) >> 1) % 2 ? 24 : 4, 4 * (i >> 1) - 14, { radius: 1, straight: i > 0 }),
);
const survey = (more) =>
  openWater({
    start: { position: [0, -14, -2], heading: 90 },
    goals: LANES,
    fixes: { type: 'usbl', sigma: 0.05 },
    ...more,
  });
const offLane = ([, y]) => Math.abs(((y + 16) % 4) - 2);

test('a survey of eight lanes keeps within a tenth of their spacing, and rejoins them after an obstacle', () => {
  const { outcome, ticks } = flown(survey({ vehicle: UNBIASED, world: { boxes: [wall(11, -3, 13, -1)] } }), 2);
  expect(outcome).toBe('reached');
  const inLanes = ticks.map(({ truth }) => truth).filter(([x]) => x > 5 && x < 23);
  const isGoingRound = ([x, y]) => Math.abs(x - 12) < 6.5 && Math.abs(y + 2) < 3.9;
  expect(Math.max(...inLanes.filter((place) => !isGoingRound(place)).map(offLane))).toBeLessThan(0.4);
  for (const side of [5.2, 20])
    expect(inLanes.some(([x, y]) => Math.abs(x - side) < 0.1 && Math.abs(y + 2) < 0.4)).toBe(true);
});

test('waiting is booked in the risk, before launch and in flight', () => {
  const besideWall = (wait) =>
    openWater({
      goals: [goal(6, 0, { radius: 0.6, wait })],
      prior: { boxes: [wall(-5, 1.3, 20, 3)] },
      vehicle: { profile: 'auv', drift: 0, heading_drift: 0, sensor: { sector: 360 } },
    });
  const [brief, long] = [0, 120].map(besideWall);
  const [before, after] = [brief, long].map((mission) => planned(mission).route);
  expect(after.waypoints.at(-1).t - before.waypoints.at(-1).t).toBeCloseTo(120);
  expect(after.totalRisk).toBeGreaterThan(2 * before.totalRisk);
  expect(flown(long, 1).spentRisk).toBeGreaterThan(2 * flown(brief, 1).spentRisk);
});

test('waits that could not be previewed, or kept, are refused', () => {
  const faultsOf = (...goals) => validateMission({ ...openWater(), goals }).faults.map(({ path }) => path.join());
  expect(faultsOf(goal(5, 0, { wait: 9000 }), goal(9, 0, { wait: 9000 }), goal(5, 0))).toEqual(['goals,1,wait']);
  expect(faultsOf(goal(5, 0, { heading: 9, pass: true }), goal(9, 0, { wait: 9000 }))).toEqual(['goals,0,heading']);
});
