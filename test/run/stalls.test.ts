import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { stateAt } from '../../core/autonomy/motion/trajectory.ts';
import { correctionGain, GENTLE_GAIN } from '../../core/link/correction-gain.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { Assumptions } from '../../core/run/assumptions/assumptions.ts';
import { CycleClock } from '../../core/run/cycle-clock.ts';
import { Failsafes } from '../../core/run/failsafes.ts';
import { checkLaunch } from '../../core/run/launch-checks.ts';
import { LockstepVehicle } from '../../core/sim/lockstep-vehicle.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { drawDrivenTrial } from '../campaign/draw.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';

const alertsOf = ({ events }) => events.filter(({ type }) => type === 'alert');
const deepWater = (vehicle) =>
  openWater({ vehicle, world: { boxes: [{ min: [-60, -60, -9], max: [60, 60, -7] }] }, time_limit: 30 });

function spied(method, replacement) {
  const spy = vi.spyOn(LockstepVehicle.prototype, method).mockImplementation(replacement);
  onTestFinished(() => spy.mockRestore());
}

/** The listener of the next flight's vehicle. */
function overheard() {
  const heard = {};
  spied('listen', function (listener) {
    heard.listener = this.listener = listener;
  });
  return heard;
}

test.each([
  ['auv', 90],
  ['boat', 12],
  ['rov', 40],
  ['drone', 12],
])('the operator hears within 10 s that the %s ignores its orders', (profile, time_limit) => {
  spied('follow', () => {});
  const flight = flown(openWater({ vehicle: { profile }, time_limit }), 1);
  expect(flight).toMatchObject({
    outcome: 'stopped',
    reason: expect.stringContaining('does not move as it is told'),
  });
  expect(alertsOf(flight).find(({ text }) => text.includes('does not move')).t).toBeLessThan(10);
});

test.for([
  [0, 'unmoved'],
  [0.5, 'askOperator'],
])('a robot that is found off its trajectory three times, %s m apart, is judged by %s', ([step, verdict]) => {
  const [verdicts, zero] = [[], [0, 0, 0]];
  const actions = Object.fromEntries(['unmoved', 'askOperator'].map((name) => [name, () => verdicts.push(name)]));
  const { vehicle } = taskOf(openWater({ vehicle: { profile: 'ugv' } }));
  const assumptions = new Assumptions(vehicle, 0);
  const failsafes = new Failsafes(vehicle, {}, actions, 0, assumptions);
  for (const i of [0, 1, 2]) {
    const pose = { position: [step * i, 0, 0], yaw: 0, pitch: 0, roll: 0 };
    assumptions.navigation({ ...pose, t: 2 * i, velocity: zero, offset: zero, covariance: Array(36).fill(0) }, 2 * i);
    failsafes.restarted(2 * i);
  }
  expect(verdicts).toEqual([verdict]);
});

test('a vehicle whose odometry freezes under way is not driven on to find open water', () => {
  const { deliver } = LockstepVehicle.prototype;
  let frozen;
  spied('deliver', function (tick) {
    if (tick.navigation.t >= 8) frozen ??= tick;
    const navigation = frozen ? { ...frozen.navigation, velocity: [0, 0, 0], t: tick.navigation.t } : tick.navigation;
    deliver.call(this, { ...tick, navigation });
  });
  let sent = 0;
  const tick = ({ navigation: { t } }, flying) =>
    (sent += t > 8 && flying ? 0.1 * (stateAt(flying, t)?.speed ?? 0) : 0);
  const vehicle = { profile: 'drone', model: 'unicycle', sensor: { sector: 360 } };
  const flight = flown(openWater({ vehicle, world: { boxes: [wall(-10, 1.2, 40, 2.2)] }, time_limit: 200 }), 1, {
    tick,
  });
  expect([flight.outcome, sent]).toEqual(['stopped', expect.toSatisfy((metres) => metres < 3)]);
});

test('the operator hears within 10 s that there is no route', () => {
  const prior = { boxes: [wall(10, -30, 11, 30)] };
  const flight = flown(openWater({ prior, failsafe: { failed_cycles: 12 }, planner: { effort: 0.05 } }), 1);
  expect(alertsOf(flight)[0]).toMatchObject({
    t: expect.toSatisfy((t) => t < 10),
    text: expect.stringContaining('not being sent anywhere: no safe route'),
  });
});

test.for([
  [5, 'reached'],
  [Infinity, 'stopped'],
])('an estimate that is bad for %s s holds the vehicle, with the risk unknown', ([seconds, outcome]) => {
  const heard = overheard();
  const isSent = {};
  const tick = ({ navigation: { t } }, flying) => {
    isSent[t] = !!flying;
    if (t === 20 || t === 20 + seconds) heard.listener.distrust(t === 20 ? 'the compass disagrees' : undefined);
  };
  const flight = flown(openWater({ vehicle: SEES_ALL_ROUND }), 1, { tick });
  expect(flight).toMatchObject({ outcome, riskUnknown: 'the compass disagrees' });
  expect(flight.alerts[0]).toContain('the compass disagrees. Holding');
  expect([isSent[19.5], isSent[20.5], isSent[24.5]]).toEqual([true, false, false]);
});

test('a beam that faces down does not count as ranges under way', () => {
  const heard = overheard();
  const tick = (each) => {
    const pose = { ...each.navigation, pitch: -Math.PI / 2 };
    heard.listener.scan({ t: each.navigation.t, pose, points: Float32Array.of(5, 0, 0) }, true);
    each.scan = undefined;
  };
  const flight = flown(deepWater({ profile: 'auv' }), 1, { tick });
  expect(alertsOf(flight)[0]).toMatchObject({ t: 6.1, text: expect.stringContaining('covers the way ahead') });
});

test('a vehicle that only turns to look, on ranges that free nothing, is not left to its time limit', () => {
  spied('listen', function (listener) {
    Object.assign(this, { listener, rangesFault: 'beams are NaN; add no_return=free' });
  });
  const flight = flown(openWater({ planner: { effort: 0.02 } }), 1, {
    tick: ({ scan }) => scan && (scan.points = Float32Array.of(9, 0, 0)),
  });
  expect(alertsOf(flight).find(({ text }) => text.includes('no_return=free')).t).toBeLessThan(10);
  expect(flight).toMatchObject({
    duration: expect.toSatisfy((t) => t < 100),
    reason: expect.stringContaining('no_return=free'),
  });
});

test.concurrent.for(['ros', 'mavlink'])(
  'over %s, a downward rangefinder alone fails the sensor check',
  async (protocol, { onTestFinished }) => {
    const mission = deepWater({ profile: 'auv', sensor: { sweep_time: 0.5 } });
    // Its sweeps go to a Ping360 that the link does not name, which leaves the sounder.
    const vehicle = await serveVehicle(mission, { protocol, port: 0, seed: 1, speed: 2, ping360: true });
    onTestFinished(() => vehicle.close());
    const link = new URL(vehicle.url);
    link.searchParams.delete('ping360');
    const checks = await checkLaunch(mission, link.href, import.meta.filename);
    expect(checks.filter(({ ok }) => !ok)).toEqual([
      expect.objectContaining({ name: 'Sensor', text: expect.stringContaining('ahead') }),
    ]);
  },
);

test('a report between two steps is set against where the vehicle should be at its own instant', () => {
  const states = [0, 0.2, 0.4].map((x) => Object.assign(new MotionState(), { x, vx: 2 }));
  const xs = [0, 5.04, 5.1, 5.16, 5.2, 5.4].map((t) => stateAt({ start: 5, states }, t)?.x);
  expect(xs).toEqual([...[0, 0.08, 0.2, 0.32, 0.4].map((x) => expect.closeTo(x, 6)), undefined]);
});

test('after one stalled cycle, plans are back to their period within a minute', () => {
  const clock = new CycleClock(1.5);
  clock.start(0, 0);
  clock.finish(12);
  let [t, lookAhead] = [12, Infinity];
  for (; lookAhead > 1.51; t += lookAhead) {
    ({ lookAhead } = clock.start(t, t));
    clock.finish(t + 0.2);
  }
  expect(t).toBeLessThan(60);
});

test('a tighter correction never undoes more than its error before the vehicle’s time-out', () => {
  const { limits } = taskOf(openWater({ vehicle: { profile: 'drone' } })).vehicle;
  const seconds = (max) => fc.double({ min: 0.01, max, noNaN: true });
  const undoes = (timeout, delay) => correctionGain(limits, timeout, delay) * timeout <= 1;
  fc.assert(fc.property(seconds(3), seconds(2), undoes), { seed: 1 });
  expect([correctionGain(limits, 0.5, 0.1) > 1, correctionGain(limits, 0.5, 1)]).toEqual([true, GENTLE_GAIN]);
});

test('a quick robot that lags behind its velocities tracks better once its time-out is declared', () => {
  const worst = (failsafe) => {
    const mission = openWater({ vehicle: { profile: 'drone', tracking_sigma: 0.1 }, failsafe, time_limit: 6 });
    const { ticks } = flown(mission, 1, {}, { command: 'velocity', response: 0.5 });
    const behind = ({ navigation, flying }) => (flying && stateAt(flying, navigation.t)?.x) - navigation.position[0];
    return Math.max(...ticks.slice(30, 60).map(behind));
  };
  expect(worst({ setpoint_timeout: 0.5 })).toBeLessThan(0.75 * worst({}));
});

test.each([6])('drawn mission %i arrives on velocities, with lag and a sensor that sits forward', (seed) => {
  const { keys, link } = drawDrivenTrial(seed);
  expect(judge(keys, seed, link)).toMatchObject({ arrived: true, inGoal: true, riskUnknown: undefined });
});
