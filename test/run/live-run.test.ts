import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Timeline } from '../../core/events/timeline.ts';
import { launch } from '../../core/run/launch.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, wall } from '../support/fixtures.ts';

/** A run on the simulator's own thread, or on `link`. */
async function underWay(mission = openWater(), options = {}) {
  const store = new Store(join(scratch(), 'a.db'));
  const run = await launch(store.runs, mission, { seed: 1, speed: 20, ...options });
  onTestFinished(async () => (await run.interrupt('the test is over'), store.close()));
  const timeline = new Timeline();
  run.recorder.onEvent = (event) => timeline.append(event);
  const until = (condition) =>
    vi.waitUntil(() => timeline.latest.navigation && condition(timeline.latest), { timeout: 60_000, interval: 5 });
  return { run, store, timeline, until, east: () => timeline.latest.navigation.truth[0] };
}

test('Hold stops the vehicle, Resume goes on to the goal, and the store holds what was seen live', async () => {
  const { run, store, timeline, until, east } = await underWay();
  await until(() => east() > 5);
  await run.command('hold');
  expect(timeline.latest).toMatchObject({ phase: 'holding', command: { name: 'hold', status: 'acknowledged' } });
  const [at, since] = [east(), timeline.latest.t];
  await until(({ t }) => t > since + 30);
  expect(east() - at).toBeLessThan(1.3);
  await run.command('resume');
  expect((await run.ended).outcome).toBe('reached');
  expect(store.runs.events(run.recorder.run, 0, 1e6)).toEqual(JSON.parse(JSON.stringify(timeline.events)));
});

test('Return brings it home', async () => {
  const { run, until, east } = await underWay();
  await until(() => east() > 10);
  await run.command('return');
  expect(await run.ended).toEqual({
    outcome: 'returned',
    reason: expect.stringMatching(/^the operator ordered a return; it ended .* from the launch/),
  });
  expect(east()).toBeLessThan(4);
});

test('Abort stops it for good', async () => {
  const { run, until, east } = await underWay();
  await until(() => east() > 5);
  await run.command('abort');
  const at = east();
  expect((await run.ended).outcome).toBe('stopped');
  expect(east() - at).toBeLessThan(1.3);
});

test('a drone flies on point clouds over the link', async () => {
  const world = { boxes: [wall(5, -2, 6, 2)] };
  const mission = openWater({
    vehicle: { profile: 'drone', sensor: { range: 8 } },
    goals: [{ position: [11, 0, -2], radius: 1 }],
    world,
  });
  const { run } = await underWay(mission, { speed: 4 });
  expect((await run.ended).outcome).toBe('reached');
});

test('losing the link for good ends an unattended run as interrupted', async () => {
  const vehicle = await serveVehicle(openWater(), { port: 0, seed: 1, speed: 20 });
  const { run, until, east } = await underWay(openWater({ failsafe: { resume_within: 2 } }), { link: vehicle.url });
  await until(() => east() > 2);
  await vehicle.close();
  expect((await run.ended).outcome).toBe('interrupted');
});
