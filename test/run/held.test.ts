import { expect, test } from 'vitest';
import { command } from '../../core/run/operator-commands.ts';
import { leastGap } from '../campaign/judge.ts';
import { openWater, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';

/** A pier that lies down the current from the launch, with open water past its end. */
const PIER = wall(-20, 9, 2, 10);

/** Holds a vehicle after two seconds, in a current that it cannot quite stem, and watches it for two minutes. */
function heldInCurrent({
  vehicle = SEES_ALL_ROUND,
  boxes = [PIER],
  current = [0, 0.82, 0],
  meddle = () => {},
  link,
} = {}) {
  const bounds = { min: [-30, -20, -4], max: [40, 80, 0] };
  const mission = openWater({ vehicle, bounds, world: { boxes, current } });
  const operator = (supervisor) => {
    if (supervisor.t === 2) command(supervisor, 'hold');
    meddle(supervisor);
    if (supervisor.t >= 120) supervisor.interrupt('the test is over');
  };
  const flight = flown(mission, 1, { operator }, link);
  const gap = leastGap(
    flight.ticks.map(({ truth }) => truth),
    boxes,
    mission.vehicle.radius,
  );
  return { ...flight, gap, states: flight.events.filter(({ type }) => type === 'state').map(({ state }) => state) };
}

test.for([
  ['sees all round', {}],
  ['must turn to look', { vehicle: { profile: 'auv' } }],
  ['takes poses over a slow link', { link: { command: 'pose', delay: 0.3 }, current: [0, 0.8, 0] }],
])('a held vehicle that %s, and is set toward a pier, warns in time and makes for open water', ([, options]) => {
  const { gap, alerts, decisions, states, riskUnknown } = heldInCurrent(options);
  expect(alerts).toContainEqual(
    expect.stringMatching(/cannot keep its place, and is being set toward (3[45]\d|1?\d)° at 0\.\d\d m\/s/),
  );
  expect(decisions).toContainEqual({ kind: 'contingency', text: expect.stringMatching(/Making for more open water/) });
  expect([states.includes('adrift'), !!riskUnknown, gap > 1]).toEqual([true, true, true]);
});

test('a pilot keeps the same vehicle: it is warned of, and sent nothing, even as it hits the pier', () => {
  const { outcome, alerts, ticks } = heldInCurrent({ meddle: ({ t, control }) => t === 3 && control.lose() });
  expect(outcome).toBe('collided');
  expect(alerts).toContainEqual(expect.stringMatching(/would meet an obstacle in [5-9] s/));
  expect(ticks.filter(({ navigation, flying }) => navigation.t > 3 && flying)).toEqual([]);
});

test('with no way round a quay, the warning comes most of a minute ahead', () => {
  const { events, duration, outcome } = heldInCurrent({ boxes: [wall(-200, 9, 200, 10)] });
  const warning = events.find(({ text }) => /would meet an obstacle/.test(text));
  expect([outcome, duration - warning.t > 40]).toEqual(['collided', true]);
});

test('a vehicle that keeps its place beside a wall is left there, and its risk goes on being judged', () => {
  const risks = [];
  const mission = openWater({ vehicle: SEES_ALL_ROUND, world: { boxes: [wall(-20, 1.9, 40, 3)] } });
  const operator = (supervisor) =>
    supervisor.t === 4 ? command(supervisor, 'hold') : supervisor.t === 200 && supervisor.interrupt('it is over');
  const { alerts, ticks } = flown(mission, 1, { operator, report: ({ clearance }) => risks.push(clearance) });
  expect([alerts, ticks.filter(({ navigation, flying }) => navigation.t > 4.1 && flying)]).toEqual([[], []]);
  expect(risks.filter((clearance) => clearance < 1.5).length).toBeGreaterThan(300);
});
