import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatChance } from '../../core/autonomy/geometry/chance.ts';
import { allowanceFor } from '../../core/autonomy/safety/budget.ts';
import { command } from '../../core/run/operator-commands.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';

/** A wall at x = 5, `length` metres thick, with one gap. */
const throughGap = (width, length, changes = {}) =>
  openWater({
    bounds: { min: [-4, -5, -4], max: [length + 14, 5, 0] },
    goals: [{ position: [length + 10, 0, -2], radius: 2 }],
    p_safe: 0.9,
    p_mission: 0.8,
    map: { resolution: 0.25 },
    planner: { effort: 0.2 },
    world: { boxes: [wall(5, -12, 5 + length, -width / 2), wall(5, width / 2, 5 + length, 12)] },
    ...changes,
  });
const texts = ({ decisions }) => decisions.map(({ text }) => text).join('\n');

test('a gap that takes much of the budget is passed within it', () => {
  const { arrived, spentRisk } = judge(throughGap(2.6, 4), 1);
  expect([arrived, spentRisk > 0.01, spentRisk < 0.2]).toEqual([true, true, true]);
});

test('a tunnel that proves too long for the budget is left again, within it', () => {
  const run = judge(throughGap(2.55, 30, { vehicle: { profile: 'auv', sensor: { range: 5 } } }), 2);
  expect(Math.max(...run.track.map(([x]) => x))).toBeGreaterThan(5);
  expect(texts(run)).toMatch(/Backing out the way that it came/);
  expect([run.outcome, run.spentRisk < 0.2, run.track.at(-1)[0] < 4]).toEqual(['returned', true, true]);
});

test('a vehicle whose gap narrows round it backs out, and does not turn round there', () => {
  const { outcome, spentRisk } = judge(throughGap(2.5, 4), 1);
  expect([outcome, spentRisk < 0.2]).toEqual(['returned', true]);
});

test('a gap that would leave nothing to get out with is refused from clear water, with true figures', () => {
  const run = judge(throughGap(2.6, 4, { p_mission: 0.96 }), 1);
  const [, risk, spare] = /risks ([\d.]+)%, and p_mission can spare only ([\d.]+)% for it/.exec(texts(run)).map(Number);
  expect([spare <= 2, spare < risk, risk <= 4]).toEqual([true, true, true]);
  expect([run.outcome, run.spentRisk < 0.04]).toEqual(['returned', true]);
});

test('when a launch itself breaks the promise, that is said, and the vehicle makes for clear water', () => {
  const goals = [{ position: [8, -3, -2], radius: 2 }];
  const run = judge(openWater({ goals, p_mission: 0.999, world: { boxes: [wall(-4, 1.1, 12, 4)] } }), 1);
  expect(texts(run)).toMatch(
    /The promise of p_mission 0\.999 is broken: the risk taken is up to [\d.]+%, against a limit of 0\.1%/,
  );
  expect(texts(run)).toContain('Making for clear water');
  expect(run.reason).toMatch(/^every goal was reached; the promise of p_mission 0\.999 is broken/);
});

test('no allowance is more than is left, the way out keeps as much again for the way home, and nothing is granted anew', () => {
  const context = { task: { pMission: 0.8 }, clearRisk: 2e-4 };
  const allowances = (spent) =>
    ['outward', 'homeward', 'flown'].map((use) => +allowanceFor(use, spent, context).toFixed(6));
  expect([0, 0.04, 0.15, 0.3].map(allowances)).toEqual([
    [0.05, 0.1, 0.12],
    [0.03, 0.08, 0.096],
    [2e-4, 0.025, 0.03],
    [2e-4, 2e-4, 2e-4],
  ]);
  expect([0.04, 0.15].map((spent) => allowanceFor('final', spent, context))).toEqual(
    [0.03, 0.00625].map((each) => expect.closeTo(each, 6)),
  );
  const fits = (spent, use) => spent + allowanceFor(use, spent, context) <= 1 - 0.8;
  fc.assert(
    fc.property(
      fc.double({ min: 0, max: 1 - 0.8, noNaN: true }),
      fc.constantFrom('outward', 'final', 'homeward', 'flown'),
      fits,
    ),
    { seed: 1 },
  );
});

test('a vehicle that is held in a gap leaves it for where it can stay, within the budget, and no risk shown is above the mission’s', () => {
  const [shown, mission] = [[], throughGap(2.8, 3, { vehicle: { profile: 'auv', sensor: { sector: 360 } } })];
  let heldAt;
  const operator = (supervisor) => {
    if (!heldAt && supervisor.assumptions.latest.position[0] > 5.5)
      [heldAt] = [supervisor.t, command(supervisor, 'hold')];
    if (supervisor.t > heldAt + 400) supervisor.interrupt('it is over');
  };
  const { ticks, spentRisk, events } = flown(mission, 1, { operator, report: ({ risk }) => shown.push(risk) });
  expect([ticks.at(-1).truth[0] < 5 || ticks.at(-1).truth[0] > 8, events.findLast(({ state }) => state).state]).toEqual(
    [true, 'holding'],
  );
  expect(spentRisk).toSatisfy((risk) => risk < 0.2 && risk >= Math.max(...shown));
});

test('what a pilot risks is shown, and so counts in the mission’s risk, but breaks no promise', () => {
  const mission = openWater({
    vehicle: { profile: 'auv', sensor: { sector: 360 } },
    world: { boxes: [wall(-9, 3, 30, 4)] },
  });
  const shown = [];
  const operator = (supervisor) =>
    supervisor.t === 5 ? supervisor.control.lose() : supervisor.t === 12 && supervisor.interrupt('it is over');
  const tick = ({ navigation }) =>
    Math.abs(navigation.t - 8) < 1 && (navigation.position = navigation.position.with(1, 2));
  const { spentRisk, decisions } = flown(mission, 1, { operator, tick, report: ({ risk }) => shown.push(risk) });
  expect([Math.max(...shown) > 0.02, spentRisk, decisions.filter(({ kind }) => kind === 'promise-broken')]).toEqual([
    true,
    Math.max(...shown),
    [],
  ]);
});

test('a risk is rounded up and an allowance down, to two digits', () => {
  expect([0.2, 0.1234, 1, 3.01e-9].map((chance) => formatChance(chance))).toEqual([
    '20%',
    '13%',
    '100%',
    '0.00000031%',
  ]);
  fc.assert(
    fc.property(fc.double({ min: -12, max: 0, noNaN: true }), (power) => {
      const [up, down] = ['up', 'down'].map((way) => parseFloat(formatChance(10 ** power, way)) / 100 / 10 ** power);
      return up > 1 - 1e-6 && up <= 1.1 && down < 1 + 1e-6 && down > 0.9;
    }),
    { seed: 1 },
  );
});
