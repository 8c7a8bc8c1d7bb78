import { expect, test } from 'vitest';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { OdometryChain } from '../../core/autonomy/mapping/odometry-chain.ts';
import { Estimator } from '../../core/sim/estimator.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';
import { managed, navigationAt } from '../support/managing.ts';
import { upperTail } from '../support/truth.ts';

const BOAT = { profile: 'auv', sensor: { type: 'lidar', beams: 1, vertical_field: 1 } };
const diagonal = (variance) => Array.from({ length: 36 }, (_, at) => ([0, 7].includes(at) ? variance : 0));

/** Flies east beside a known wall, `aside(t)` metres north of its trajectory. The body clears the wall by 1.7 m. */
function beside(aside, seconds) {
  const vehicle = { ...BOAT, drift: 0, heading_drift: 0 };
  const run = managed(openWater({ vehicle, p_mission: 0.9, prior: { boxes: [wall(-10, 2.5, 40, 4)] } }));
  for (let step = 0; step <= 10 * seconds; step++) {
    const { position, velocity } = step === 0 ? { position: [0, 0, -2], velocity: [0, 0, 0] } : run.due(step / 10);
    const navigation = navigationAt(step / 10, position.with(1, position[1] + aside(step / 10)), { velocity });
    run.manager.navigate(navigation);
    if (step % 15 > 0) continue;
    run.scan(navigation);
    run.cycle();
  }
  return run;
}

test('the risk and clearance that are shown for a stray are those of the measured position', () => {
  const { reports, sent, said } = beside((t) => (t > 5 ? 1.6 : 0), 6);
  expect(reports.at(-2).risk).toBeLessThan(1e-9);
  expect(reports.at(-1).clearance).toBeCloseTo(0.1, 2);
  expect(reports.at(-1).risk / upperTail(1)).toSatisfy((ratio) => ratio > 0.99 && ratio < 1.2);
  expect(reports.at(-1).spentRisk).toBeGreaterThan(upperTail(1));
  expect(said.find(({ kind }) => kind === 'strayed').text).toMatch(/^The vehicle is 1\.6 m off its trajectory/);
  expect(sent.at(-1).states[0].y).toBeCloseTo(1.6, 2);
});

test('a contact between two cycles is booked', () => {
  expect(beside((t) => (t > 5.5 ? 0.6 : t > 5 ? 1.75 : 0), 6).reports.at(-1).spentRisk).toBe(1);
});

test('an error that the profile explains restarts nothing, and has been paid for already', () => {
  const [none, some] = [0, 0.45].map((metres) => beside((t) => (t > 1 ? metres : 0), 6));
  expect(some.said.filter(({ kind }) => kind === 'strayed')).toEqual([]);
  expect([some.reports.at(-1).clearance, some.reports.at(-1).spentRisk < 1e-9]).toEqual([
    expect.closeTo(none.reports.at(-1).clearance - 0.45),
    true,
  ]);
});

test('a vehicle that a current sets onto a wall is shown at risk before it touches', () => {
  const reports = [];
  const world = { boxes: [wall(-10, 4, 40, 6)], current: [0, 0.8, 0] };
  const { outcome, decisions, spentRisk } = flown(openWater({ vehicle: BOAT, world, p_mission: 0.999 }), 1, {
    report: (report) => reports.push(report),
  });
  expect(outcome).toBe('collided');
  expect(decisions.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['promise-broken']));
  expect(Math.min(reports.at(-1).risk, spentRisk)).toBeGreaterThan(0.01);
});

test('an estimator that says it is getting lost raises the risk beside a wall that was sensed', () => {
  const riskAfter = (variance, modelled) => {
    const { manager, scan, cycle, reports } = managed(openWater({ vehicle: BOAT, map: { resolution: 0.1 } }));
    const before = navigationAt(0, [0, 0, -2], { covariance: diagonal(4), modelled });
    manager.navigate(before);
    scan(before, (_, y) => (y > 0 ? 1.51 / y : Infinity));
    manager.navigate({ ...before, t: 1, covariance: diagonal(4 + variance) });
    cycle();
    return reports[0].risk;
  };
  expect(riskAfter(0)).toBeLessThan(1e-6);
  expect(riskAfter(0.25)).toBeGreaterThan(upperTail(0.71 / Math.sqrt(0.26)));
  expect(riskAfter(0.25, true)).toBeLessThan(1e-6);
});

test.each([0.25, 1, 9])(
  'submaps blur by the larger growth, when the estimator’s is %s times the profile’s',
  (factor) => {
    const rates = { horizontal: 0.001, vertical: 0.001, heading: 1e-5 };
    const scaled = (by) => Object.fromEntries(Object.entries(rates).map(([key, rate]) => [key, by * rate]));
    const [chain, larger] = [rates, scaled(Math.max(1, factor))].map((each) => new OdometryChain(each));
    const estimator = new Estimator([0, 0, 0], scaled(factor), new Random(1));
    let position = [0, 0, 0];
    for (let step = 0; step <= 400; step++) {
      const next = [20 * Math.sin(step / 200), 20 * (1 - Math.cos(step / 200)), 0];
      estimator.move(
        next,
        next.map((value, axis) => value - position[axis]),
      );
      chain.moveTo((position = next), estimator.covariance(next));
      larger.moveTo(next);
    }
    const [actual, expected] = [chain, larger].map(({ total }) => total.addAt(30, 5, new Covariance()).toRows());
    expected.forEach((value, at) => expect(actual[at]).toBeCloseTo(value, 6));
  },
);

test('a fix does not undo the drift between submaps, and a large heading variance hides no growth', () => {
  const chain = new OdometryChain({ horizontal: 0, vertical: 0, heading: 0 });
  [1, 3, 0.5, 1.5].forEach((variance, x) => chain.moveTo([x, 0, 0], diagonal(variance).with(35, 1e6)));
  expect(chain.total.addAt(3, 0, new Covariance())).toMatchObject({ xx: expect.closeTo(3), yy: expect.closeTo(3) });
});
