import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { leavesOf, Timeline } from '../../core/events/timeline.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { Station } from '../../core/station/station.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';

const MISSION = openWater({
  vehicle: SEES_ALL_ROUND,
  goals: [{ position: [14, 0, -2], radius: 2 }],
  world: { boxes: [wall(-6, -5, -5, 5)] },
});

test.for([
  ['ros', '?command=velocity'],
  ['mavlink', ''],
])('%s: watch, launch, hand over and launch again keep the connection and the map', async ([protocol, query]) => {
  const store = new Store(join(scratch(), 'a.db'));
  const station = new Station(store);
  const vehicle = await serveVehicle(MISSION, { port: 0, seed: 1, speed: 12, protocol });
  onTestFinished(async () => (await station.close(), await vehicle.close(), store.close()));
  const steer = vi.spyOn(vehicle.rig.simulator, 'steer');
  const { handlers } = station;
  const request = { mission: MISSION, link: vehicle.url + query, seed: 1, speed: 1 };
  const stateOf = (run) => {
    const timeline = new Timeline();
    for (const event of store.runs.log(run)) timeline.append(event);
    return timeline.latest;
  };
  const until = (run, condition) => vi.waitUntil(() => condition(stateOf(run)), { timeout: 60_000, interval: 250 });
  const expectUncommanded = async (run) => {
    await until(run, ({ t }) => t > 3);
    steer.mockClear();
    await until(run, ({ t, cycle }) => t > 12 && cycle);
    expect([steer.mock.calls, station.isFlying, stateOf(run).vehicle?.mode]).toEqual([
      [],
      false,
      query ? undefined : 'POSHOLD',
    ]);
  };
  const wallIn = (run) => [...leavesOf(stateOf(run).map).values()].filter(({ boxes }) => boxes.length > 0).length;

  await expectUncommanded(await handlers.connect(request));
  const first = await handlers.launch(request);
  await until(first, ({ navigation }) => navigation?.position[0] > 7);
  await expect(handlers.disconnect({})).rejects.toThrow('a mission is under way');
  await handlers.command({ name: 'handover' });
  await until(first, ({ end }) => end);
  await expectUncommanded(first + 1);

  const checks = await handlers.checkLaunch(request);
  expect(checks.filter(({ ok }) => !ok)).toEqual([]);
  const second = await handlers.launch({
    ...request,
    mission: { ...MISSION, goals: [{ position: [16, 3, -2], radius: 2 }] },
  });
  await until(second, ({ end }) => end);
  // The wall is out of the sonar's range by now, so it can only have been kept.
  expect(wallIn(second)).toBeGreaterThan(0);
  expect(stateOf(second).navigation.position[1]).toBeGreaterThan(1.5);
  expect(stateOf(second).t).toBeLessThan(60);
  await handlers.disconnect({});
  const outcomes = store.runs.list().map(({ outcome }) => outcome);
  expect(outcomes.reverse()).toEqual(['watched', 'stopped', 'watched', 'reached', 'watched']);
});
