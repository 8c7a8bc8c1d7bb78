import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatChance } from '../../core/autonomy/geometry/chance.ts';
import { RiskBudget } from '../../core/autonomy/manager/risk-budget.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, wall } from '../support/fixtures.ts';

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

test.each([1, 3])('a gap that takes much of the budget is passed within it (seed %i)', (seed) => {
  const { arrived, spentRisk } = judge(throughGap(2.6, 4), seed);
  expect([arrived, spentRisk > 0.01, spentRisk < 0.2]).toEqual([true, true, true]);
});

test('a tunnel that proves too long for the budget is left again, within the budget', () => {
  const run = judge(throughGap(2.55, 30, { vehicle: { profile: 'auv', sensor: { range: 5 } } }), 1);
  expect(Math.max(...run.track.map(([x]) => x))).toBeGreaterThan(5);
  expect(texts(run)).toMatch(/the far end of this narrow way is not in sight.*\nMaking for clear water/);
  expect([run.outcome, run.spentRisk < 0.2, run.track.at(-1)[0] < 4]).toEqual(['returned', true, true]);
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

test('a way in may take half of what is left, and a broken promise is renewed by a quarter, twice', () => {
  const budget = new RiskBudget(0.8);
  const after = (spent, isClear) => {
    budget.spend(spent);
    if (isClear) budget.settle();
    return [budget.allowance, budget.left].map((value) => +value.toFixed(6));
  };
  expect(after(0.04, false)).toEqual([0.06, 0.16]);
  expect(after(0.04, true)).toEqual([0.08, 0.16]);
  expect(after(0.3, false)).toEqual([0, 0]);
  expect([...after(0.3, true), budget.isOnlyForHome]).toEqual([0.025, 0.05, false]);
  expect([...after(0.4, true), budget.isOnlyForHome]).toEqual([0.025, 0.05, true]);
  expect(after(0.5, true)).toEqual([0, 0]);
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
