import { expect } from '@playwright/test';
import { join } from 'node:path';
import { searoom } from '../support/cli.ts';
import { button, expectUsable, pixelOf, test } from './fixtures.ts';

test('replay runs flown from the command line: step, jump, play, measure and overlay', async ({ page, station }) => {
  await button(page, 'Replay').click();
  await expect(page.getByText('No runs yet')).toBeVisible();
  await expectUsable(page);
  for (const seed of [1, 2])
    searoom(
      'run',
      join(import.meta.dirname, '..', '..', 'missions', 'breakwater.yaml'),
      '--seed',
      seed,
      '--db',
      station.db,
    );
  await page.reload();

  const clock = page.getByTestId('clock');
  await page.getByRole('button', { name: /^1\. Breakwater/ }).click();
  await expect(page.getByRole('button', { name: /^1\. Breakwater/ })).toHaveAttribute('aria-current', 'true');
  await page.getByLabel('Time', { exact: true }).fill('0');
  await button(page, 'Next cycle').click();
  await page.keyboard.press('ArrowRight');
  await expect(clock).toContainText('0:03 /');
  const events = page.getByRole('region', { name: 'Events' });
  await expect(events).not.toContainText('Replanned');
  await page.keyboard.press('n');
  await expect(events).toContainText('Replanned');
  await page.keyboard.press('w');
  const [, worst] = (await page.getByRole('button', { name: /^1\. Breakwater/ }).textContent()).match(
    /worst risk (.*?%)/,
  );
  await expect(page.getByTestId('Risk')).toHaveText(worst);

  await page.getByLabel('Overlay another run').selectOption('2');
  const speeds = page.getByRole('img', { name: 'Speed over time' });
  await speeds.click({ position: { x: 53, y: 30 } });
  await expect(clock).toContainText('0:00 /');
  await button(page, 'Ruler').click();
  for (const place of [
    [2, -5],
    [6, -2],
  ])
    await page.mouse.click(...(await pixelOf(page, ...place)));
  expect(parseFloat(await page.getByLabel('Distance').textContent())).toBeCloseTo(5, 0);
  for (const name of ['Layers', 'Depth profile']) await button(page, name).click();
  await expectUsable(page);

  for (const camera of ['3D', 'Follow']) await button(page, camera).click();
  await page.getByLabel('Playback speed').selectOption('32');
  await button(page, 'Play').click();
  await expect(page.getByTestId('State')).toContainText('Reached');
  await expect(button(page, 'Play')).toBeVisible();
});
