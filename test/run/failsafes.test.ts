import { createSocket } from 'node:dgram';
import { join } from 'node:path';
import { common } from 'node-mavlink';
import { expect, onTestFinished, test, vi } from 'vitest';
import { commandLong } from '../../core/link/mavlink/channel.ts';
import { Framer } from '../../core/link/mavlink/frames.ts';
import { command } from '../../core/run/operator-commands.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, SEES_ALL_ROUND, THRUSTS_SIDEWAYS } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';
import { linkedRun } from '../support/linked.ts';

async function attended(
  options,
  mission = openWater({ vehicle: SEES_ALL_ROUND, goals: [{ position: [20, 0, -2], radius: 2 }] }),
) {
  const store = new Store(join(scratch(), 'a.db'));
  const linked = await linkedRun(store, mission, { attended: true, protocol: 'mavlink', ...options });
  onTestFinished(async () => (await linked.close(), store.close()));
  const now = () => linked.ticks.at(-1) ?? { t: 0, truth: [0] };
  const until = (condition) => vi.waitUntil(() => condition(now()), { timeout: 60_000, interval: 5 });
  const pass = (seconds, from = now().t) => until(({ t }) => t > from + seconds);
  /** Whether it stays put for 20 s, once it has had time to stop. */
  const expectHeld = async () => {
    await pass(8);
    const [east] = now().truth;
    await pass(20);
    expect(Math.abs(now().truth[0] - east)).toBeLessThan(0.8);
    expect(linked.timeline.latest.phase).toBe('holding');
  };
  const expectToResume = async (options) => {
    await linked.run.command('resume', options);
    expect(await linked.run.ended).toMatchObject({ outcome: 'reached' });
  };
  return { ...linked, store, until, pass, expectHeld, expectToResume };
}

/** Changes what the simulated vehicle reports from now on. */
function tamper({ rig: { simulator } }, change) {
  const observe = simulator.observe;
  simulator.observe = () => change(observe.call(simulator));
  return () => (simulator.observe = observe);
}

test('a short gap holds and then goes on unasked', async () => {
  const { run, alerts } = await attended({ cut: [15, 21] });
  expect((await run.ended).outcome).toBe('reached');
  expect(alerts()).toEqual(['No navigation from the vehicle. Holding.']);
});

test.for(['ros', 'mavlink'])('%s: after a long gap nothing moves until Resume', async (protocol) => {
  const { until, expectHeld, expectToResume, alerts } = await attended({ protocol, cut: [15, 40] });
  await until(({ t }) => t > 40);
  await expectHeld();
  expect(alerts().at(-1)).toMatch(/no navigation for over 10 s/);
  await expectToResume();
});

test('a silent sensor holds, and Resume is refused until it is back', () => {
  const tick = (each) => each.navigation.t > 10 && each.navigation.t < 40 && (each.scan = undefined);
  const operator = (supervisor) => [30, 60].includes(supervisor.t) && command(supervisor, 'resume');
  const { events, outcome } = flown(openWater({ vehicle: SEES_ALL_ROUND }), 1, { tick, operator });
  expect(events.filter(({ type, status }) => type === 'command' && status !== 'sent')).toMatchObject([
    { status: 'failed', detail: "the vehicle's sensor is silent" },
    { status: 'acknowledged' },
  ]);
  const phases = events.filter(({ type }) => type === 'phase').map(({ t, phase }) => [Math.round(t), phase]);
  expect([phases, outcome]).toEqual([
    [
      [16, 'holding'],
      [60, 'flying'],
    ],
    'reached',
  ]);
});

test('a pilot who changes mode keeps the vehicle until Resume', async () => {
  const { vehicle, until, expectHeld, expectToResume, timeline, alerts } = await attended({ speed: 12 });
  await until(({ t }) => t > 25);
  const pilot = createSocket('udp4');
  onTestFinished(() => pilot.close());
  const manual = Object.assign(commandLong(common.MavCmd.DO_SET_MODE, [1, 19]), { targetSystem: 1 });
  pilot.send(new Framer(255, 190).write(manual), Number(new URL(vehicle.url).port), '127.0.0.1');
  await expectHeld();
  expect(timeline.latest.vehicle).toMatchObject({ mode: 'MANUAL', armed: true });
  expect(alerts().at(-1)).toMatch(/mode was changed to MANUAL/);
  await expectToResume({ mayTakeControl: true });
});

test('a low battery brings it home', async () => {
  const { run } = await attended({ endurance: 40 });
  expect(await run.ended).toEqual({ outcome: 'returned', reason: expect.stringMatching(/battery was down to 1\d%/) });
});

test('a jump of the estimate holds, and clears the map', async () => {
  const { vehicle, until, pass, timeline, alerts } = await attended({ protocol: 'ros' });
  await until(({ truth }) => truth[0] > 3);
  tamper(vehicle, (tick) => ({
    ...tick,
    navigation: { ...tick.navigation, position: tick.navigation.position.with(1, 6) },
  }));
  await pass(20);
  expect(alerts()[0]).toMatch(/position estimate jumped [56]\.\d m/);
  expect(timeline.events.filter(({ cleared }) => cleared)).toHaveLength(1);
  expect(timeline.latest).toMatchObject({ phase: 'holding', navigation: { speed: expect.closeTo(0, 0.4) } });
});

test('tracking that is worse than the profile promises raises an alert', () => {
  const tick = ({ navigation }) =>
    (navigation.position = navigation.position.with(2, -2 + Math.min(0.33, navigation.t / 20)));
  const { alerts, riskUnknown } = flown(openWater({ vehicle: SEES_ALL_ROUND }), 1, { tick });
  expect(alerts).toContainEqual(expect.stringMatching(/tracking error is 0\.1\d m and the profile promises 0\.1 m/));
  expect(riskUnknown).toBeDefined();
});

test('a vehicle that is swept so slowly that the planner always restarts first is still stopped', () => {
  const { outcome, reason, decisions } = flown(
    openWater({ vehicle: { ...SEES_ALL_ROUND, ...THRUSTS_SIDEWAYS }, world: { current: [0, 0.7, 0] } }),
    1,
  );
  expect([outcome, reason]).toEqual(['stopped', expect.stringMatching(/^the vehicle keeps leaving its trajectory/)]);
  expect(decisions.filter(({ kind }) => kind === 'strayed')).toHaveLength(3);
});

test.for([
  ['crashed', (worker) => worker.postMessage({ kind: 'scan' })],
  // Nothing reaches it, so it never answers.
  ['hung', (worker) => (worker.postMessage = () => {})],
])('a %s planner means hold, then a new one that knows how far the run had come', async ([, harm]) => {
  const goals = [8, 20].map((x) => ({ position: [x, 0, -2], radius: 2 }));
  const { run, timeline, until, alerts } = await attended({ protocol: 'ros' }, openWater({ goals, time_limit: 2000 }));
  await until(({ truth }) => truth[0] > 12);
  harm(run.autonomy.worker);
  expect((await run.ended).outcome).toBe('reached');
  expect(alerts()).toEqual([expect.stringMatching(/The planner failed/)]);
  expect(timeline.feed.filter(({ kind }) => kind === 'goal')).toHaveLength(2);
  expect(timeline.events.some(({ phase }) => phase === 'holding')).toBe(true);
});
