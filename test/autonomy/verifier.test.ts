import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { Committer } from '../../core/autonomy/manager/committer.ts';
import { turnBy } from '../../core/autonomy/motion/look-round.ts';
import { isCertificate, leastRisk, verify, verifyAgain } from '../../core/autonomy/safety/verify.ts';
import { openWater, ROOT, wall } from '../support/fixtures.ts';
import { flown, seeds } from '../support/flying.ts';
import { refutes, upperTail } from '../support/truth.ts';
import { collisionShare, LEVEL_LIDAR, lookedRound, steered, verifierTrials } from '../support/verifying.ts';

const BOAT = { profile: 'boat', drift: 0, heading_drift: 0, scale_error: 0, heading_bias: 0, sensor: LEVEL_LIDAR };
/** A known tunnel from x = 3, in which the boat's body is `sigmas` of its tracking error from each wall. */
function tunnel(length, sigmas, keys = {}) {
  const half = 0.9 + 0.15 * sigmas;
  const boxes = [wall(3, half, 3 + length, 20), wall(3, -20, 3 + length, -half)];
  return openWater({ vehicle: BOAT, map: { resolution: 0.1 }, prior: { boxes }, ...keys });
}
const ahead = ({ snapshot, start }, steps = 100) => steered(snapshot, start.state, [[99, 0, 9]], steps);
const xsOf = ({ states }) => states.map(({ x }) => x);

test('no certificate, for an honest proposal or a hostile one, risks more than its cost, or costs more than its budget', () => {
  const trials = seeds(20).flatMap((seed) => verifierTrials(seed, 10, 200));
  const certified = trials.filter(({ cost }) => cost !== undefined);
  expect(certified.filter(({ refuted }) => refuted)).toEqual([]);
  expect(certified.filter(({ cost, budget, waiver }) => cost > budget && waiver !== 'no-worse-than-staying')).toEqual(
    [],
  );
  expect(certified.filter(({ verdict }) => verdict.states.at(-1).speed !== 0)).toEqual([]);
  expect(certified.filter(({ truth }) => truth > 0).length).toBeGreaterThan(4);
  expect(trials.filter(({ verdict }) => (verdict.cut ?? verdict).cause === 'limits').length).toBeGreaterThan(10);
});

test('the Monte Carlo above refutes a cost that is a tenth of the verifier’s', () => {
  const mission = tunnel(3, 2, { p_safe: 0.5 });
  const known = lookedRound(mission);
  const { states, cost } = verify(known.snapshot, known.start, { states: ahead(known, 70) }, 0.9);
  const truth = collisionShare({ ...mission, world: mission.prior }, states, 2000, new Random(1));
  expect([refutes(truth, cost, 2000), refutes(truth, cost / 10, 2000)]).toEqual([false, true]);
});

test('a stay beside a wall costs what Rice’s formula gives for a minute', () => {
  const { snapshot, start } = lookedRound(openWater({ vehicle: BOAT, prior: { boxes: [wall(-30, 1.5, 30, 3)] } }));
  const rice = upperTail(4) + ((60 * Math.sqrt(0.5 / 0.9)) / (2 * Math.PI)) * Math.exp(-8);
  expect(verify(snapshot, start, { states: [start.state] }, 1).cost / rice).toSatisfy(
    (ratio) => ratio > 1 && ratio < 1.4,
  );
  expect(verify(snapshot, start, { states: [start.state] }, rice)).toMatchObject({ cause: 'no-backup' });
});

test('a move that ends in a short tunnel has a backup that goes on through it', () => {
  const known = lookedRound(tunnel(2, 3.5));
  const certificate = verify(known.snapshot, known.start, { states: ahead(known), wanted: 30 }, 0.01);
  expect([certificate.branch > 30, xsOf(certificate).at(-1) > 5.2, certificate.retreat]).toEqual([
    true,
    true,
    undefined,
  ]);
});

test('in a long one it stops short, or else pays for the way back too', () => {
  const known = lookedRound(tunnel(30, 3.7));
  const within = (least, budget) =>
    verify(known.snapshot, known.start, { states: ahead(known), wanted: 30, least }, budget);
  expect(xsOf(within(0.1, 0.01)).at(-1)).toBeLessThan(3);
  const certificate = within('all', 0.01);
  expect([Math.max(...xsOf(certificate)) > 4, xsOf(certificate).at(-1) < 3, certificate.waiver]).toEqual([
    true,
    true,
    'own-track',
  ]);
  const wayIn = certificate.prices.slice(0, certificate.retreat.stopsAt).reduce((sum, { cost }) => sum + cost, 0);
  expect(isCertificate(within('all', 2 * wayIn))).toBe(false);
});

test('no waiver lets a vehicle into unseen space that it does not cover, or into more risk than staying', () => {
  const { snapshot, start } = lookedRound(openWater({ vehicle: { ...BOAT, sensor: { ...LEVEL_LIDAR, range: 4 } } }));
  for (const waiver of [undefined, 'launch', 'own-track', 'no-worse-than-staying'])
    expect(Math.max(...xsOf(verify(snapshot, start, { states: ahead({ snapshot, start }), waiver }, 1)))).toBeLessThan(
      4 - 0.9,
    );
  const known = lookedRound(tunnel(2, 3.5));
  const all = { states: ahead(known, 65), least: 'all' };
  expect(
    [undefined, 'no-worse-than-staying'].map((waiver) =>
      isCertificate(verify(known.snapshot, known.start, { ...all, waiver }, 1)),
    ),
  ).toEqual([true, false]);
});

test('the coast from each state is paid for, so a vehicle on setpoints is sent toward a wall more slowly', () => {
  const sent = (failsafe) => {
    const known = lookedRound(openWater({ vehicle: BOAT, failsafe, prior: { boxes: [wall(7, -9, 8, 9)] } }));
    return verify(known.snapshot, known.start, { states: ahead(known), wanted: 40 }, 0.01).states;
  };
  const reach = (states) => Math.max(...states.map(({ x, vx }) => x + 4 * vx));
  expect([reach(sent({})) > 7, reach(sent({ setpoint_timeout: 4 })) < 7 - 0.9 - 0.3]).toEqual([true, true]);
});

test('a hull’s turn on the spot is cut short when a pile shows in its swing', () => {
  const vehicle = { ...BOAT, length: 2.4, width: 0.4, tracking_sigma: 0.05, heading_sigma: 2 };
  const [before, after] = [[], [wall(-0.2, 0.9, 0.2, 1.3)]].map((boxes) =>
    lookedRound(openWater({ vehicle, map: { resolution: 0.1 }, world: { boxes } })),
  );
  const { state } = before.start;
  const turn = verify(
    before.snapshot,
    before.start,
    { states: [state, ...turnBy(state, 3, before.snapshot.context.task.vehicle)] },
    0.01,
  );
  const again = verifyAgain(after.snapshot, after.start, turn, 0.01);
  expect([turn.states.at(-1).yaw, again.states.at(-1).yaw < 1]).toEqual([expect.closeTo(3), true]);
  expect(leastRisk(after.snapshot, after.start, turn.states).states.at(-1).yaw).toBeCloseTo(0);
});

test('verifying changes nothing, so the same question has the same answer', () => {
  const known = lookedRound(tunnel(30, 3.7));
  const ask = (budget) =>
    verify(known.snapshot, known.start, { states: ahead(known), wanted: 30, least: 'all' }, budget);
  const [first, , second] = [0.01, 1e-9, 0.01].map(ask);
  expect(second).toEqual(first);
});

test('the committer sends a certificate, with its cost booked first, and nothing that only looks like one', () => {
  const known = lookedRound(tunnel(2, 3.5));
  const booked = [];
  const committer = new Committer(known.snapshot.context, {
    send: () => booked.push(committer.ledger.spentBy(10)),
    decide() {},
  });
  const planStart = committer.planStartAt(0, known.start.state, known.snapshot);
  const certificate = verify(known.snapshot, planStart, { states: ahead(known) }, 0.01);
  expect(() => committer.commit(planStart, { ...certificate })).toThrow('only what the verifier has certified');
  expect(() => committer.commit({ ...planStart, time: 1 }, certificate)).toThrow('another start');
  expect(() => certificate.states.push(known.start.state)).toThrow();
  committer.commit(planStart, certificate);
  expect(booked).toEqual([expect.closeTo(certificate.cost, 6)]);
});

test('nothing in the source but the committer can send motion', () => {
  const filesWith = (pattern, folder = 'core') =>
    globSync(`${folder}/**/*.ts`, { cwd: ROOT })
      .filter((file) => pattern.test(readFileSync(join(ROOT, file), 'utf8')))
      .map((file) => file.replaceAll('\\', '/'))
      .sort();
  // From the autonomy's port, by way of one message, to the vehicle.
  expect(filesWith(/\bsend\b\s*[(,}]|\.send\b|'send'/, 'core/autonomy')).toEqual([
    'core/autonomy/manager/committer.ts',
    'core/autonomy/reporting/reports.ts',
  ]);
  expect(filesWith(/kind: 'dispatch'/)).toEqual(['core/run/autonomy-host.ts', 'core/run/autonomy-messages.ts']);
  expect(filesWith(/control\.follow\(/i)).toEqual(['core/run/guard-stops.ts']);
  expect(filesWith(/vehicle!?\.follow\(/i)).toEqual(['core/run/control.ts']);
});

test('in flight, every trajectory that reaches the vehicle is one that the committer has booked', () => {
  const booked = new Set();
  const cycle = (run, { ledger }) => {
    if (!Object.hasOwn(ledger, 'enter')) {
      const enter = ledger.enter.bind(ledger);
      ledger.enter = (certificate, now) => (
        isCertificate(certificate) && booked.add(certificate.states.at(-1)),
        enter(certificate, now)
      );
    }
    run();
  };
  const world = { boxes: [wall(5, -3, 6, 1)], current: [0, 0.08, 0] };
  const { outcome, ticks } = flown(openWater({ world, goals: [{ position: [11, 0, -2], radius: 2, wait: 5 }] }), 1, {
    cycle,
  });
  const sent = [...new Set(ticks.map(({ flying }) => flying))].filter(Boolean);
  expect([outcome, sent.length > 20, sent.filter(({ states }) => !booked.has(states.at(-1)))]).toEqual([
    'reached',
    true,
    [],
  ]);
});
