// Runs on the simulated vehicle, where it is as strict as the real firmware.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { positionCovariance } from '../../core/autonomy/estimation/navigation.ts';
import { add, distance } from '../../core/autonomy/geometry/vector.ts';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { connect, linkedTaskOf } from '../../core/link/connect.ts';
import { checkLaunch } from '../../core/run/launch-checks.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { searoom, serving } from '../support/cli.ts';
import { openWater, scratch, scratchFile, SEES_ALL_ROUND, SHORT_HOP } from '../support/fixtures.ts';
import { linked } from '../support/linked-test.ts';
import { LINKS } from '../support/linked.ts';

const waitFor = (isSo) => vi.waitUntil(isSo, { timeout: 30_000, interval: 10 });
const boatAt = (position, more) =>
  openWater({
    bounds: { min: [-30, -30, -1], max: [40, 30, 1] },
    start: { position, heading: 90 },
    goals: [{ position: [30, 0, 0], radius: 3 }],
    vehicle: { profile: 'blueboat' },
    ...more,
  });

/** Links to the simulated vehicle of `truly`, as if for `mission`. */
async function linkTo(truly, mission, query = '') {
  const served = await serveVehicle(truly, { protocol: 'mavlink', port: 0, seed: 1, speed: 10 });
  const [ticks, navigations] = [[], []];
  served.rig.watchers.push((tick) => ticks.push(tick));
  const link = await connect(served.url + query, linkedTaskOf(mission));
  onTestFinished(() => (link.close(), served.close()));
  link.listen({ navigation: (each) => navigations.push(each), scan() {}, warn() {}, collided() {}, closed() {} });
  await waitFor(() => navigations.length > 0);
  return { link, ticks, navigations, url: served.url + query };
}

test('a Rover backs out astern, and does not turn round', async () => {
  const { link, ticks, navigations } = await linkTo(boatAt([0, 0, 0]), boatAt([0, 0, 0]));
  await link.engage();
  const state = (_, i) => Object.assign(new MotionState(), { x: -0.05 * i, vx: -0.5, speed: 0.5 });
  const start = navigations.at(-1).t;
  link.follow({ start, states: Array.from({ length: 200 }, state) });
  await waitFor(() => navigations.at(-1).t > start + 12);
  expect(ticks.at(-1).truth[0]).toBeLessThan(-4);
  expect(Math.max(...ticks.map(({ attitude }) => Math.abs(attitude.yaw)))).toBeLessThan(0.6);
  expect(link.coast.turning).toBe(true);
});

test('GPS places the vehicle in a mission that has an origin, with its error, whatever the anchor', async () => {
  const onEarth = { origin: { lat: 59.9, lon: 10.7 } };
  const [truly, mission] = [
    boatAt([-20, 5, 0], { ...onEarth, fixes: { type: 'gps', sigma: 0.7, period: 60 } }),
    boatAt([0, 0, 0], onEarth),
  ];
  const { navigations, url } = await linkTo(truly, mission, '&anchor=start');
  const [first] = navigations;
  expect(distance(add(first.position, first.offset), [-20, 5, 0])).toBeLessThan(0.6);
  expect(positionCovariance(first).widestSigma()).toBeGreaterThanOrEqual(0.7);
  const checks = await checkLaunch(mission, url, scratchFile('a.db', ''));
  expect(checks.find(({ name }) => name === 'Start')).toMatchObject({
    ok: true,
    text: expect.stringMatching(/by its GPS, to 0\.7 m/),
  });
});

test('a vehicle that GPS puts in a keep-out zone is not launched', async () => {
  const origin = { lat: 59.9, lon: 10.7 };
  const polygon = [
    [-25, 0],
    [-15, 0],
    [-15, 10],
    [-25, 10],
  ];
  const mission = boatAt([0, 0, 0], { origin, keep_out: [{ polygon, z: [-1, 1] }] });
  const { url } = await linkTo(
    boatAt([-20, 5, 0], { origin, fixes: { type: 'gps', sigma: 0.7, period: 60 } }),
    mission,
  );
  const checks = await checkLaunch(mission, url, scratchFile('a.db', ''));
  expect(checks.filter(({ ok }) => !ok)).toMatchObject([
    { name: 'Start', text: expect.stringContaining('inside keep-out zone 1') },
  ]);
});

test.for(['mavlink', 'ros'])(
  'over %s, the command line does not move a vehicle that is 20 m from the start',
  async (protocol) => {
    const vehicle = await serving(
      'vehicle',
      scratchFile('far.yaml', boatAt([-20, 0, 0])),
      '--protocol',
      protocol,
      '--port',
      0,
      '--speed',
      4,
    );
    onTestFinished(() => vehicle.stop());
    const mission = scratchFile('a.yaml', boatAt([0, 0, 0]));
    const { status, lines } = searoom('run', mission, '--link', vehicle.url, '--db', join(scratch(), 'a.db'), '--json');
    expect([status, lines[0].reason]).toEqual([
      1,
      expect.stringMatching(/launch check failed\. Start: .* (19|20)\.\d m from/),
    ]);
    expect(lines[0].track.at(-1).truth[0]).toBeLessThan(-19);
  },
);

test('as an ArduSub’s only station, Searoom keeps it armed', async () => {
  const { run } = await linked(SHORT_HOP, { ...LINKS.ArduSub, pilotUntil: 0, query: 'gcs=255', speed: 6 });
  expect(await run.ended).toMatchObject({ outcome: 'reached' });
});

test('PX4 notices that its pilot’s station has died, while Searoom goes on beating', async () => {
  const { run } = await linked(openWater({ vehicle: SEES_ALL_ROUND }), { ...LINKS.PX4, pilotUntil: 1, speed: 2 });
  expect((await run.ended).reason).toMatch(/mode was changed to HOLD/);
});

test.for(['Rover', 'foxglove_bridge'])(
  '%s: a link that is cut one way is found, and the run goes on once it is back',
  async (name) => {
    const { run, alerts } = await linked(SHORT_HOP, { ...LINKS[name], cut: [8, 35], oneWay: true, speed: 5 });
    expect(await run.ended).toMatchObject({ outcome: 'reached' });
    expect(alerts()).toContainEqual(expect.stringMatching(/down one way/));
  },
);
