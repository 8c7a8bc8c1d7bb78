import { expect } from '@playwright/test';
import { button, clickAt, enter, launch, pixelOf, testUndrawn as test } from './fixtures.ts';

const goalRows = (page) => page.getByTestId(/^Goal \d$/);

test('a double-click acts once, and what is being typed outlives another window’s edit', async ({ page, context }) => {
  await button(page, 'Place a goal').click();
  for (const east of [10, 15, 20]) await page.mouse.dblclick(...(await pixelOf(page, east, -24)));
  await expect(goalRows(page)).toHaveCount(4);
  await button(page, 'Place a goal').click();
  await button(page, 'Remove goal 1').dblclick();
  await expect(goalRows(page)).toHaveCount(3);

  const other = await context.newPage();
  await other.goto(page.url());
  await button(other, 'Plan').click();
  await expect(goalRows(other)).toHaveCount(3);
  await page.getByLabel('Goal 3 east').fill('22');
  await enter(other.getByLabel('Goal 3 radius'), '3.5');
  await button(other, 'Remove goal 1').click();
  await expect(goalRows(page)).toHaveCount(2);
  await expect(page.getByLabel('Goal 2 radius')).toHaveValue('3.5');
  await page.keyboard.press('Enter');
  await expect(other.getByLabel('Goal 2 east')).toHaveValue('22');
});

test('a zone begun under way outlives a reload, and a change that was never sent is told of', async ({ page }) => {
  await launch(page, 4);
  await button(page, 'Hold').click();
  await button(page, 'Top').click();
  await button(page, 'Change orders').dblclick();
  await expect(button(page, 'Add a zone')).toHaveAttribute('aria-pressed', 'false');
  await enter(page.getByLabel('Goal 1 radius'), '3');
  await button(page, 'Add a zone').click();
  await clickAt(page, [10, -20], [15, -20], [15, -15]);
  await page.reload();
  await button(page, 'Finish it').click();
  await expect(page.getByTestId('Unsent')).toContainText('the goals and the keep-out zones');
  await button(page, 'Abort').dblclick();
  await expect(page.getByText('your change to the goals and the keep-out zones was never sent')).toBeVisible();
});
