import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CENTRED } from '../../core/autonomy/piloting/sticks.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { serveStation } from '../../core/station/server.ts';
import { openWater, scratch, SEES_ALL_ROUND } from '../support/fixtures.ts';
import { pilotOf } from '../support/pilot.ts';
import { windowOn } from '../support/station.ts';

const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 10 });

test('only the window in control pilots, never by arming unasked, and its closing holds the vehicle', async () => {
  const mission = openWater({ vehicle: SEES_ALL_ROUND });
  const vehicle = await serveVehicle(mission, { port: 0, seed: 1, speed: 4, protocol: 'mavlink' });
  const { url, close } = await serveStation({ db: join(scratch(), 'a.db') });
  const [mine, other, rival] = [await windowOn(url), await windowOn(url), pilotOf(vehicle.url)];
  onTestFinished(async () => (rival.close(), await close(), vehicle.close()));
  const latest = (type) => other.events.findLast((event) => event.type === type);
  const sticks = { ...CENTRED, forward: 1 };

  await mine.ask('connect', { mission, seed: 1, speed: 1, link: vehicle.url });
  expect((await mine.ask('pilot', { mayTakeControl: true })).error).toMatch(/no run is under way/);
  await mine.ask('launch', { mission, seed: 1, speed: 1, link: vehicle.url, isPiloted: true });
  await until(() => rival.sees === 'GUIDED, armed');
  for (const method of ['pilot', 'sticks']) expect((await other.ask(method, { sticks })).error).toMatch(/control/);

  rival.takeOverAndDisarm();
  await until(() => latest('pilot')?.isOn === false);
  await mine.ask('sticks', { sticks });
  expect((await mine.ask('pilot')).error).toMatch(/needs a confirmation/);
  const { beats } = rival;
  await until(() => rival.beats > beats + 1);
  expect(rival.sees).toBe('MANUAL, disarmed');

  const beat = setInterval(() => mine.ask('sticks', { sticks }), 50);
  onTestFinished(() => clearInterval(beat));
  await mine.ask('pilot', { mayTakeControl: true });
  await until(() => latest('navigation').position[0] > 1);
  mine.socket.terminate();
  await until(() => latest('conditions').raised.sticks);
  await other.ask('command', { name: 'handover' });
  await until(() => latest('end').outcome === 'piloted');
});
