import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { obey } from '../../core/cli/typed-commands.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch } from '../support/fixtures.ts';
import { linkedRun } from '../support/linked.ts';
import { pilotOf } from '../support/pilot.ts';

const REFUSED = { status: 'failed', detail: expect.stringMatching(/needs a confirmation/) };
const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 5 });

async function piloted() {
  const store = new Store(join(scratch(), 'a.db'));
  const linked = await linkedRun(store, openWater(), { attended: true, protocol: 'mavlink', speed: 5 });
  const pilot = pilotOf(linked.vehicle.url);
  onTestFinished(async () => (pilot.close(), await linked.close(), store.close()));
  const seenLater = async (beats = pilot.beats) => (await until(() => pilot.beats > beats + 1), pilot.sees);
  return { ...linked, pilot, seenLater };
}

test('a plain or typed Resume or Return leaves the vehicle to its pilot, until taking it is allowed', async () => {
  const { run, timeline, pilot, seenLater } = await piloted();
  await until(() => pilot.sees === 'GUIDED, armed');
  pilot.takeOverAndDisarm();
  await until(() => timeline.latest.needsControl);
  for (const name of ['resume', 'return']) {
    await run.command(name);
    expect(timeline.latest.command).toMatchObject({ name, ...REFUSED });
  }
  expect(await obey(run, 'resume')).toContain('type "take control and arm, then resume"');
  expect(await seenLater()).toBe('MANUAL, disarmed');

  await obey(run, 'take control and arm, then resume');
  expect(await seenLater()).toBe('GUIDED, armed');
  // The refused Return has not turned it for home.
  expect(timeline.latest).toMatchObject({ phase: 'flying', needsControl: undefined });
});

test('a vehicle held before it was ever armed is not armed by a plain Resume, and Abort leaves a pilot alone', async () => {
  const { run, timeline, pilot, seenLater } = await piloted();
  await run.command('hold');
  await until(() => timeline.latest.navigation);
  await run.command('resume');
  expect(timeline.latest).toMatchObject({ needsControl: true, command: REFUSED });
  expect(await seenLater()).toBe('POSHOLD, disarmed');

  await run.command('resume', { mayTakeControl: true });
  await until(() => pilot.sees === 'GUIDED, armed');
  pilot.takeOverAndDisarm();
  await until(() => timeline.latest.needsControl);
  await run.command('abort');
  expect(timeline.latest.command.detail).toMatch(/nothing was sent/);
  await run.ended;
  expect(await seenLater()).toBe('MANUAL, disarmed');
});
