import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { binsRanges } from '../../core/link/address.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { Station } from '../../core/station/station.ts';
import { Store } from '../../core/store/store.ts';
import { searoom } from '../support/cli.ts';
import { examplePath, openWater, scratch } from '../support/fixtures.ts';
import { until } from '../support/mavlink-mock.ts';

test('the stock drone is checked and flown over MAVLink at one height, and a goal above it is refused', async () => {
  const mission = openWater({
    bounds: { min: [-5, -8, 0], max: [12, 8, 6] },
    start: { position: [0, 0, 2], heading: 90 },
    goals: [{ position: [4, 0, 2.3], radius: 1 }],
    vehicle: { profile: 'drone' },
  });
  const vehicle = await serveVehicle(mission, { protocol: 'mavlink', port: 0, seed: 1, speed: 8 });
  const store = new Store(join(scratch(), 'a.db'));
  const station = new Station(store);
  onTestFinished(async () => (await station.close(), await vehicle.close(), store.close()));
  const { checkLaunch, launch, getRun, preview } = station.handlers;
  const request = { mission, link: vehicle.url, seed: 1, speed: 1 };
  const tooHigh = { ...request, mission: { ...mission, goals: [{ position: [4, 0, 4], radius: 1 }] } };
  const cause = /goal 1, .* is 2\.0 m above the start/;
  expect((await checkLaunch(tooHigh)).filter(({ ok }) => !ok)).toMatchObject([{ text: expect.stringMatching(cause) }]);
  await expect(launch(tooHigh)).rejects.toThrow(cause);
  expect(await preview({ mission: tooHigh.mission, knowWorld: false, level: true })).toMatchObject({
    reason: expect.stringMatching(cause),
    levelNote: expect.stringContaining('holds its height'),
  });
  const checks = await checkLaunch(request);
  expect(checks.filter(({ ok }) => !ok)).toEqual([]);
  expect(checks.find(({ name }) => name === 'Start').caution).toContain('holds its height (z = 2 m)');
  expect(checks.find(({ name }) => name === 'Sensor').caution).toMatch(/in bins.*no speed of craft is covered\.$/);
  const id = await launch(request);
  expect(await until(() => getRun({ id }).summary.outcome, 60_000)).toBe('reached');
  expect(vehicle.rig.simulator.observe().truth[2]).toBeCloseTo(2, 0);
});

test('only MAVLink without a Ping360 of its own counts as giving ranges in bins', () => {
  const links = ['serial://COM3', 'udp://127.0.0.1:1?ping360=127.0.0.1:2', 'ws://127.0.0.1:1', undefined];
  expect(links.map(binsRanges)).toEqual([true, false, false, false]);
});

test('the command line refuses to plan a climb for a MAVLink link', () => {
  expect(searoom('plan', examplePath('stairwell'), '--link', 'serial://COM3')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/10\.3 m above the start, and over MAVLink the vehicle holds its height/),
  });
});
