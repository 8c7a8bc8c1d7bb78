import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { barsOf, BITS, freeUdpPort, startCamera, timeOfBars } from '../support/camera.ts';
import { Store } from '../../core/store/store.ts';
import { button, expectUsable, testUndrawn as test } from './fixtures.ts';

/** A wall 3 m north of a ground robot. */
const MISSION = `name: Wall
bounds: { min: [-10, -10, 0], max: [10, 10, 2] }
start: { position: [0, 0, 0.3], heading: 0 }
goals: [{ position: [0, -8, 0.3], radius: 1 }]
vehicle: { profile: ugv }
world: { boxes: [{ min: [-20, 3, -1], max: [20, 3.3, 3] }] }
`;

test.use({ view: 'Home' });

async function pilot(page) {
  await button(page, 'Import').click();
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'wall.yaml', mimeType: 'text/yaml', buffer: Buffer.from(MISSION) });
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Import/ })
    .click();
  await button(page, 'Done').click();
  await button(page, 'Supervise').click();
  await button(page, 'Pilot').click();
  await button(page, 'Start the simulation').click();
  await expect(page.getByTestId('State')).toContainText('Piloting');
}

const northOf = async (page) => Number((await page.getByTestId('Position').textContent()).match(/-?[\d.]+/g)[1]);

test('a pilot drives at a wall with a camera, pins it, replays to it, and finds its picture in the report', async ({
  page,
  station,
}) => {
  const port = await freeUdpPort();
  const camera = startCamera(port);
  const shownTime = async () => timeOfBars(await page.getByTestId('picture').evaluate(barsOf, BITS));
  let pinnedAt;
  try {
    await pilot(page);
    await button(page, 'Video').click();
    await page.getByLabel('Address').fill(`udp://127.0.0.1:${port}`);
    await button(page, 'Show and record').click();
    await expect.poll(async () => Date.now() - (await shownTime())).toBeLessThan(1000);

    // Enter gives the keys back to the sticks.
    await page.getByLabel('From the wall').fill('2');
    await expect(page.getByText('The keys fly nothing')).toBeVisible();
    await page.keyboard.press('Enter');
    await page.keyboard.down('w');
    await expect(page.getByTestId('Why')).toContainText('Slowed for an obstacle');
    await expect(page.getByRole('img', { name: /^Ahead: 100% asked, -?[0-9]% allowed/ })).toBeVisible();
    await page.keyboard.up('w');
    expect(await northOf(page)).toBeGreaterThan(2);
    await page.keyboard.press('f');
    pinnedAt = Date.now();
    await button(page, 'Edit F1').click();
    await page.getByLabel('Label').fill('<b>Crack</b>');
    await page.getByLabel('Severity').selectOption('major');
    await expect(page.getByTestId('Finding’s place')).toContainText(/, (2\.9|3|3\.1)\)/);
    await button(page, 'Save').click();
  } finally {
    camera.stop();
  }
  await expect(page.getByText('Picture frozen')).toBeVisible({ timeout: 2000 });
  await expectUsable(page);
  await expect(page.getByLabel('Events')).toContainText('No video: the pictures have stopped');
  await button(page, 'End the run').click();
  await expect(page.getByTestId('State')).toContainText('Piloted');

  await button(page, 'Replay it').click();
  await button(page, 'Go to the time of F1 <b>Crack</b>').click();
  await expect.poll(async () => Math.abs((await shownTime()) - pinnedAt)).toBeLessThan(1000);
  // The log's own record of when each moment was, on the wall clock, is the truth for the cursor.
  const store = new Store(station.db);
  const [{ t }] = store.findings.list(1);
  store.close();
  const atPin = await shownTime();
  for (const back of [1.37, 0.55]) {
    await page.getByLabel('Time', { exact: true }).evaluate((slider, to) => {
      slider.value = to;
      slider.dispatchEvent(new Event('input'));
    }, t - back);
    await expect.poll(async () => Math.abs(atPin - 1000 * back - (await shownTime()))).toBeLessThan(200);
  }

  await button(page, 'Export, reuse, delete').click();
  const download = page.waitForEvent('download');
  await button(page, 'Trial report').click();
  const report = await page.context().newPage();
  await report.setContent(readFileSync(await (await download).path(), 'utf8'));
  await expect(report.getByRole('heading', { name: 'F1 <b>Crack</b>' })).toBeVisible();
  const still = timeOfBars(await report.getByRole('img', { name: 'F1 <b>Crack</b>' }).evaluate(barsOf, BITS));
  expect(Math.abs(still - atPin)).toBeLessThan(400);
});

test('a gamepad is mapped, flies the vehicle, and stops it when it is unplugged', async ({ page }) => {
  await page.addInitScript(() => {
    window.pad = { id: 'A pad', connected: true, axes: [0, 0, 0, 0, 0], buttons: [{ value: 0 }] };
    navigator.getGamepads = () => [window.pad];
  });
  const push = (axis, value) => page.evaluate(([at, to]) => (window.pad.axes[at] = to), [axis, value]);
  await page.reload();
  await pilot(page);
  await button(page, 'Controls').click();
  await button(page, 'Map Forward').click();
  await push(4, 1);
  await expect(button(page, 'Map Forward')).toHaveText('Axis 4 +');

  await page.keyboard.press('Escape');
  await button(page, 'Keep distance').click();
  await page.reload();
  await expect(page.getByText('Nothing is heard from the sticks').first()).toBeVisible();
  await push(4, -1);
  await button(page, 'Pilot').click();
  await expect(page.getByText('Centre the pad’s sticks')).toBeVisible();
  await expect(button(page, 'Keep distance')).toHaveAttribute('aria-pressed', 'false');
  await push(4, 0);
  await expect(page.getByText('Centre the pad’s sticks')).toBeHidden();
  await push(4, -1);
  await expect.poll(() => northOf(page)).toBeLessThan(-0.5);
  await page.evaluate(() => ((window.pad = null), window.dispatchEvent(new Event('gamepaddisconnected'))));
  await expect(page.getByRole('img', { name: 'Ahead: 0% asked, 0% allowed' })).toBeVisible();
  await expect(page.getByTestId('Speed')).toHaveText(/^0\.[01]/);
});
