import { expect } from '@playwright/test';
import { join } from 'node:path';
import { serving } from '../support/cli.ts';
import { button, clickAt, drag, drawn, expectUsable, launch, test, testUndrawn } from './fixtures.ts';

const BREAKWATER = join(import.meta.dirname, '..', '..', 'missions', 'breakwater.yaml');

test('the example is launched; keys command it, its orders change, and a reload loses nothing', async ({ page }) => {
  await page.addInitScript(() => {
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function (...when) {
      window.sounded = true;
      start.apply(this, when);
    };
  });
  await button(page, 'Launch').click();
  await button(page, 'Start the simulation').click();
  await expect(page.getByRole('banner')).toContainText('SIMULATION');
  const events = page.getByRole('region', { name: 'Events' });
  await expect(events).toContainText(/Replanned: .*(raised the risk to|became too tight)/);
  await page.keyboard.press('h');
  await expect(page.getByText('Hold acknowledged by the vehicle')).toBeVisible();
  await page.getByLabel('Note').fill('<i>heron</i> on the wall');
  await page.keyboard.press('Enter');
  await button(page, 'Change orders').click();
  await page.getByLabel('p_safe').fill('0.9');
  await page.getByLabel('Goal 1 north').fill('99');
  await button(page, 'Send changes').click();
  await expect(page.getByRole('alert').first()).toContainText('Goal 1 is outside the geofence');
  await expectUsable(page);
  await page.getByLabel('Goal 1 north').fill('4');
  await page.getByLabel('Goal 1 east').fill('-9');
  await button(page, 'Send changes').click();
  await expect(page.getByText('Risk, limit 10%')).toBeVisible();
  await expect(events).toContainText('Once resumed');
  await expect(page.getByText('Of p_mission spent')).toBeVisible();

  await button(page, 'Fit').click();
  const [feed, { map }] = [await events.textContent(), await drawn(page)];
  expect(map).toBeGreaterThan(100);
  await page.reload();
  await expect(events).toHaveText(feed);
  await expect(events).toContainText('<i>heron</i> on the wall');
  await expect(page.getByTestId('State')).toContainText('Holding');
  await expect.poll(async () => (await drawn(page)).map).toBeGreaterThan(map / 2);

  await button(page, 'Plan').click();
  await expect(button(page, 'Abort')).toBeEnabled();
  await page.keyboard.press('r');
  await button(page, 'Supervise').click();
  await expect(page.getByTestId('State')).toContainText('Reached', { timeout: 60_000 });
  expect(await page.evaluate(() => window.sounded)).toBe(true);
});

testUndrawn(
  'a saved link is checked, needs a deliberate confirmation, looks stale when silent, and can be aborted',
  async ({ page }) => {
    const vehicle = await serving('vehicle', BREAKWATER, '--port', 0, '--speed', 2);
    try {
      await button(page, 'Launch').click();
      await button(page, 'Add a link').click();
      await page.getByLabel('Link name').fill('Bench');
      await page.getByLabel('Link address').fill(vehicle.url);
      await expect(page.getByRole('list', { name: 'Checks' })).toContainText('✓ Disk');
      await expect(button(page, 'Start the simulation')).toBeDisabled();
      await page.keyboard.press('Enter');
      await expect(page.getByRole('list', { name: 'Checks' })).toContainText(`✓ Link connected to ${vehicle.url}`);
      await expect(button(page, 'Launch the real vehicle')).toBeDisabled();
      await expectUsable(page);
      await page.getByLabel('People are clear').check();
      await button(page, 'Launch the real vehicle').click();
      await expect(page.getByRole('banner')).toContainText('REAL VEHICLE');
      await expect(page.getByTestId('State')).toContainText('Under way');

      vehicle.signal('SIGSTOP');
      await expect(page.getByText('This picture is old')).toBeVisible();
      await expect(page.getByRole('alert')).toContainText('No navigation from the vehicle');
      vehicle.signal('SIGCONT');
      await expect(page.getByText('This picture is old')).toBeHidden();
      await page.keyboard.press('x');
      await expect(button(page, 'Press again to abort')).toBeVisible();
      await page.keyboard.press('x');
      await expect(page.getByLabel('Connection')).toContainText('Stopped, the operator aborted the mission');
      await button(page, 'Disconnect').click();
      await expect(page.getByTestId('State')).toContainText('Watched');
    } finally {
      await vehicle.stop('SIGKILL');
    }
    await button(page, 'Plan').click();
    await button(page, 'Launch').click();
    await page.getByLabel('Vehicle', { exact: true }).selectOption({ index: 1 });
    await expect(page.getByRole('list', { name: 'Checks' })).toContainText('✕ Link');
  },
);

testUndrawn(
  'edits under way say that they are unsent, Resume asks first, and Go here is confirmed',
  async ({ page }) => {
    const [unsent, events] = [page.getByTestId('Unsent'), page.getByRole('region', { name: 'Events' })];
    await launch(page, 10);
    await button(page, 'Hold').click();
    await button(page, 'Top').click();
    await button(page, 'Change orders').click();
    await drag(page, [-2, -26], [6, 11]);
    await button(page, 'Add goals').click();
    await clickAt(page, [10, 13]);
    await expect(unsent).toContainText('the goals');
    await button(page, 'Resume').click();
    await button(page, 'Send them, and show the new route').click();
    await expect(events).toContainText(/goal 1 is now at \([56][.\d]*, 1[01].*goal 2 is now at \((9|10)/);
    await expect(events).toContainText('Once resumed, it will fly the route shown');
    await expect(page.getByTestId('State')).toContainText('Holding');

    await button(page, 'Plan').click();
    await button(page, 'Area').click();
    await button(page, 'Draw a keep-out zone').click();
    await clickAt(page, [-20, 5], [-12, 5], [-12, 15]);
    await button(page, 'Finish').click();
    await expect(unsent).toContainText('you have changed the keep-out zones.');
    await button(page, 'Send to the vehicle').click();
    await expect(unsent).toBeHidden();

    await button(page, 'Supervise').click();
    await expect(events).toContainText('the keep-out zones have changed, and there is now 1');
    await button(page, 'Go here').click();
    await clickAt(page, [1, 12]);
    await expect(page.getByTestId('Go here')).toContainText('risk');
    await button(page, 'Send it there').click();
    await expect(events).toContainText('Arrived where it was sent');
    await button(page, 'Resume').click();
    await expect(events).toContainText('Reached goal 2 of 2');
    const download = page.waitForEvent('download');
    await button(page, 'Save its report').click();
    expect((await download).suggestedFilename()).toMatch(/\.html$/);
    await button(page, 'Replay it').click();
    await expect(button(page, 'Replay')).toHaveAttribute('aria-pressed', 'true');
  },
);
