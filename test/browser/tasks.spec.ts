import { expect } from '@playwright/test';
import { button, drawn, enter, launch, test } from './fixtures.ts';

test.use({ view: 'Home' });

test('a lane of an inspection is skipped under way, and what is left can be planned', async ({ page }) => {
  await button(page, 'Example: Quay inspection').click();
  await enter(page.getByLabel('Goal 1 bottom depth'), '2.5');
  await expect(page.getByText('Their lanes are 40 m long')).toBeVisible();
  await launch(page, 10);
  await expect(page.getByTestId('Covered')).toHaveText(/^([5-9]|\d\d)% of 80 m² covered/, { timeout: 20_000 });
  await expect(page.getByRole('img', { name: 'The face, unrolled' })).toBeVisible();
  await button(page, 'Skip this lane').click();
  await expect(page.getByTestId('State')).toContainText('Partly done', { timeout: 30_000 });
  await expect(page.getByRole('region', { name: 'Events' })).toContainText('the operator skipped a lane');

  await button(page, 'Top').click();
  await drawn(page);
  await expect(page.getByText('The scene cannot be drawn')).toBeHidden();

  await button(page, 'Replay it').click();
  await button(page, 'Export, reuse, delete').click();
  await button(page, 'Plan what is left').click();
  await button(page, 'Goal 1').click();
  await expect(page.getByText('What an earlier run covered is left out')).toBeVisible();
});
