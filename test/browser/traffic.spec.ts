import { expect } from '@playwright/test';
import { button, launch, testUndrawn as test } from './fixtures.ts';

test('give a vehicle a hull and a craft to meet, and be warned of it under way', async ({ page }) => {
  await button(page, 'Vehicle').click();
  await page.getByRole('combobox', { name: 'Body' }).selectOption('hull');
  await page.getByLabel('Length').fill('1.5');
  await button(page, 'Area').click();
  await button(page, 'Add a craft').click();
  for (const [field, value] of Object.entries({ east: -3, north: 2, course: 0, speed: 0.2 })) {
    await page.getByLabel(`Craft 1 ${field}`).fill(String(value));
    await page.keyboard.press('Tab');
  }
  await expect(page.getByTestId('Craft 1')).toContainText('0.20 m/s toward 0°');
  await launch(page, 6);
  await expect(page.getByTestId('Track 1')).toContainText(/0\.[12]\d m\/s toward/);
  await expect(page.getByRole('region', { name: 'Events' })).toContainText(/△ Track 1, at/);
});
