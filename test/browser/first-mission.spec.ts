import { expect } from '@playwright/test';
import { PALETTES } from '../../renderer/scene/palette.ts';
import {
  button,
  clickAt,
  drag,
  drawn,
  enter,
  expectUsable,
  launch,
  pixelOf,
  pixelsIn,
  test,
  testUndrawn,
} from './fixtures.ts';

/** How many pixels round a place have the colour of a fault. */
async function markedAt(page, ...place) {
  const [x, y] = await pixelOf(page, ...place);
  const data = await pixelsIn(page, { x: x - 25, y: y - 25, width: 50, height: 50 });
  const isMark = (at) => PALETTES.dark.keepOut.every((value, i) => Math.abs(data[at + i] - value) < 10);
  return Array.from({ length: data.length / 4 }, (_, i) => 4 * i).filter(isMark).length;
}

testUndrawn.describe('from the first screen', () => {
  testUndrawn.use({ view: 'Home' });

  testUndrawn(
    'three goals are placed at a typed position and launched in at most 15 clicks, with no network',
    async ({ page }) => {
      const hosts = new Set();
      page.on('request', (request) => hosts.add(new URL(request.url()).hostname));
      await expect(page.getByRole('button', { name: /^Example: / })).toHaveCount(8);
      await expectUsable(page);
      await page.evaluate(() =>
        addEventListener('pointerdown', () => (window.clicks = (window.clicks ?? 0) + 1), true),
      );

      await button(page, 'New mission').click();
      await page.getByLabel('Position latitude').click();
      await page.keyboard.insertText('41.7775, 3.0330');
      await button(page, 'Create').click();
      await clickAt(page, [0, 15], [15, 15], [15, -10]);
      await button(page, 'Launch').click();
      await button(page, 'Start the simulation').click();
      await expect(page.getByRole('banner')).toContainText('SIMULATION · New mission');
      await expect(page.getByTestId('Goal')).toContainText('1 of 3');
      await expect(page.getByTestId('Position')).toContainText(/41\.777\d+°N 3\.03[23]\d+°E/);
      expect(await page.evaluate(() => window.clicks)).toBeLessThanOrEqual(15);
      expect([...hosts].filter((host) => host !== '127.0.0.1' && host !== '')).toEqual([]);

      await button(page, 'Home').click();
      await button(page, 'Example: Breakwater').click();
      await expect(page.getByLabel('Mission name')).toHaveValue('Breakwater');
      await button(page, 'Home').click();
      await expect(page.getByRole('list', { name: 'Recent missions' }).getByRole('listitem')).toHaveCount(2);
    },
  );
});

test('move the goal, set p_safe, launch, watch it arrive, and replay it after a restart', async ({ page, station }) => {
  await drag(page, [-2, -26], [5, -24]);
  expect(Number(await page.getByLabel('Goal 1 east').inputValue())).toBeCloseTo(5, 0);
  await enter(page.getByLabel('Goal 1 radius'), '0');
  await expect.poll(() => markedAt(page, 5, -24)).toBeGreaterThan(100);
  await enter(page.getByLabel('Goal 1 radius'), '2');
  await enter(page.getByLabel('each instant, p_safe'), '0.995');
  expect((await drawn(page)).map).toBeLessThan(150);
  await launch(page, 8);
  await expect(page.getByText('Risk, limit 0.5%')).toBeVisible();

  // It has met the wall. On a busy machine the first search for a way round runs out of time.
  await expect(page.getByRole('region', { name: 'Events' })).toContainText(/Replanned|No safe route/);
  await expect.poll(async () => (await drawn(page)).map).toBeGreaterThan(400);
  await button(page, 'Hold').click();
  await expect(page.getByText('Hold acknowledged by the vehicle')).toBeVisible();
  await button(page, 'Layers').click();
  // Topmost first, since each layer covers part of the next.
  for (const [layer, label] of Object.entries({
    trajectory: 'Route',
    lead: 'Lead path',
    tree: 'Search tree',
    funnel: 'Funnel (95%)',
    map: 'Map',
  })) {
    const shown = (await drawn(page))[layer];
    await page.getByLabel(label, { exact: true }).uncheck();
    await expect
      .poll(async () => (await drawn(page))[layer], { message: `${layer} is drawn` })
      .toBeLessThan(shown - 30);
  }
  await button(page, 'Resume').click();
  await expect(page.getByTestId('State')).toContainText('Reached', { timeout: 90_000 });

  await station.restart();
  await expect(page.getByLabel('each instant, p_safe')).toHaveValue('0.995');
  await button(page, 'Replay').click();
  await expect(page.getByRole('region', { name: 'Runs', exact: true })).toContainText('Reached');
  // The layers are as they were left.
  await expect(page.getByLabel('Map', { exact: true })).not.toBeChecked();
  for (const label of ['Map', 'Funnel (95%)']) await page.getByLabel(label, { exact: true }).check();
  await button(page, 'Layers').click();
  await expect.poll(async () => (await drawn(page)).map).toBeGreaterThan(300);
  await page.getByLabel('Time', { exact: true }).fill('3');
  await expect(page.getByTestId('clock')).toContainText('0:03 /');
  await expect(page.getByTestId('State')).toContainText(/Planning|Looking/);
  await expect.poll(async () => (await drawn(page)).map).toBeLessThan(150);
  // How long it looks round depends on how busy the machine was.
  let seconds = 24;
  await expect(async () => {
    await page.getByLabel('Time', { exact: true }).fill(String((seconds += 2)));
    await expect(page.getByTestId('State')).toContainText('Under way', { timeout: 1000 });
  }).toPass({ intervals: [0], timeout: 30_000 });
  await expect.poll(async () => (await drawn(page)).funnel).toBeGreaterThan(300);
  expect((await drawn(page)).vehicle).toBeGreaterThan(120);
});
