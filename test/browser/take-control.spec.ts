import { expect } from '@playwright/test';
import { join } from 'node:path';
import { serving } from '../support/cli.ts';
import { pilotOf } from '../support/pilot.ts';
import { button, testUndrawn } from './fixtures.ts';

const BREAKWATER = join(import.meta.dirname, '..', '..', 'missions', 'breakwater.yaml');

const test = testUndrawn.extend({
  /** Stands between page and station. While `kept` is a list, the run's news waits in it. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  network: ({}, use) => use({ kept: undefined }),
  async page({ page, network }, use) {
    await page.routeWebSocket(/\/api/, (toPage) =>
      toPage.connectToServer().onMessage((message) => {
        if (network.kept && JSON.parse(message).push) network.kept.push({ toPage, message });
        else toPage.send(message);
      }),
    );
    await use(page);
  },
});

test('only a confirmation that names it arms a vehicle or takes it from its pilot', async ({ page, network }) => {
  const vehicle = await serving('vehicle', BREAKWATER, '--protocol', 'mavlink', '--port', 0, '--speed', 4);
  const pilot = pilotOf(vehicle.url);
  const [dialog, answer] = [page.getByRole('dialog'), page.getByLabel('Vehicle commands').getByRole('status')];
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const expectLeftToPilot = async () => {
    const { beats } = pilot;
    await expect.poll(() => pilot.beats, { intervals: [50] }).toBeGreaterThan(beats + 1);
    expect(pilot.sees).toBe('MANUAL, disarmed');
  };
  try {
    await button(page, 'Launch').click();
    await button(page, 'Add a link').click();
    await page.getByLabel('Link name').fill('Bench');
    await page.getByLabel('Link address').fill(vehicle.url);
    await press('Enter');
    await expect(page.getByRole('list', { name: 'Checks' })).toContainText('✓ Link connected');
    await page.getByLabel('People are clear').check();
    await button(page, 'Change mode, arm and launch').click();
    await expect.poll(() => pilot.sees).toBe('GUIDED, armed');
    await expect(page.getByTestId('State')).toContainText('Under way');

    await press('h');
    await expect(answer).toContainText('Hold acknowledged');
    await press('r');
    await expect(answer).toContainText('Resume accepted');
    await press('h');
    await expect(answer).toContainText('Hold acknowledged');

    // The station knows of the pilot, and the page does not yet.
    network.kept = [];
    pilot.takeOverAndDisarm();
    await expect.poll(() => network.kept.some(({ message }) => message.includes('needsControl'))).toBe(true);
    await press('r');
    await expectLeftToPilot();
    for (const { toPage, message } of network.kept) toPage.send(message);
    network.kept = undefined;
    await expect(answer).toContainText('Resume failed: Searoom does not have control');

    for (const [key, last] of [
      ['r', 'Enter'],
      ['b', 'Space'],
    ]) {
      // The second of these is the key's own repeat.
      await page.keyboard.down(key);
      await page.keyboard.down(key);
      await page.keyboard.up(key);
      await press(key);
      await expect(dialog).toContainText('Take control from the pilot?');
      await press(last);
      await expect(dialog).toBeHidden();
    }
    await press('r', 'h');
    await expect(answer).toContainText('Hold: nothing was sent');
    await expectLeftToPilot();

    await expect(dialog).toContainText('in MANUAL and disarmed');
    await button(page, 'Take control, change mode, arm and resume').click();
    await expect.poll(() => pilot.sees).toBe('GUIDED, armed');
    await expect(page.getByTestId('State')).toContainText('Under way');
    await press('x', 'x');
    await expect(page.getByLabel('Connection')).toContainText('the operator aborted the mission');
  } finally {
    pilot.close();
    await vehicle.stop('SIGKILL');
  }
});
