import { expect } from '@playwright/test';
import { button, clickAt, launch, testUndrawn } from './fixtures.ts';

testUndrawn('nothing that was typed or drawn is left out of a run unsaid', async ({ page }) => {
  const [unsent, dialog, state] = [page.getByTestId('Unsent'), page.getByRole('dialog'), page.getByTestId('State')];
  const type = async (label, text) => (await page.getByLabel(label).fill(text), page.getByLabel(label).blur());
  async function expectAsked(command, text) {
    await button(page, command).click();
    await expect(dialog).toContainText(`${command} without your changes?`);
    await expect(dialog).toContainText(text);
    await button(page, 'Close').click();
  }

  await testUndrawn.step('refused text stops a launch, and a goal out of reach is warned of', async () => {
    await type('each instant, p_safe', '99.99%');
    await expect(page.getByRole('region', { name: 'Launch' })).toContainText('p_safe” was not taken');
    await expect(button(page, 'Launch')).toBeDisabled();
    await button(page, 'Area').click();
    await expect(page.getByRole('alert')).toContainText('p_safe” was not taken');
    await button(page, 'Dismiss').click();
    await button(page, 'Route').click();
    await type('Goal 1 depth', '4');
    await expect(page.getByTestId('Goal 1')).toContainText('△ Goal 1 cannot be reached');
    await button(page, 'Launch').click();
    await expect(page.getByRole('list', { name: 'Checks' })).toContainText('Goal 1 cannot be reached: it is 2 m below');
    await button(page, 'Close').click();
    await button(page, 'Move them to suit the vehicle').click();
  });

  await launch(page, 1);
  await button(page, 'Hold').click();
  await button(page, 'Top').click();

  await testUndrawn.step('refused text and an unfinished zone stop a send', async () => {
    await button(page, 'Change orders').click();
    await type('Goal 1 north', '-24');
    await type('Goal 1 east', '30 ft');
    await expect(unsent).toContainText('“Goal 1 east” was not taken');
    await expect(button(page, 'Send changes')).toBeDisabled();
    await type('Goal 1 east', '-2');
    await button(page, 'Add a zone').click();
    await clickAt(page, [-20, 5], [-12, 5], [-12, 15]);
    await button(page, 'Add goals').click();
    await expect(button(page, 'Send changes')).toBeDisabled();
    await expectAsked('Resume', 'The zone that you are drawing in Supervise is not finished');
    await button(page, 'Plan').click();
    await button(page, 'Finish it').click();
    await expectAsked('Return', 'the goals and the keep-out zones');
    await button(page, 'Send to the vehicle').click();
    await expect(unsent).toBeHidden();
    await expect(page.getByText('Supervise has changed the goals and the keep-out zones')).toBeVisible();
  });

  await testUndrawn.step('an obstacle is said not to apply', async () => {
    await button(page, 'Area').click();
    await button(page, 'Draw a known obstacle').click();
    await clickAt(page, [10, -10]);
    await expect(unsent).toContainText('the obstacle that you are drawing in Plan is not finished');
    await clickAt(page, [14, -6]);
    await expect(unsent).toContainText(/known obstacles does not apply to this run.*draw a keep-out zone instead/);
    await button(page, 'Supervise').click();
    await expectAsked('Resume', 'does not apply to this run');
    await button(page, 'Go here').click();
    await clickAt(page, [1, 12]);
    await expect(page.getByTestId('Go here')).toContainText('2 m deep');
    await expect(page.getByRole('region', { name: 'Orders' })).toContainText('does not apply to this run');
    await expect(button(page, 'Send it there anyway')).toBeEnabled();
  });

  await testUndrawn.step('an edit stays unsent while another mission is open, and after a reload', async () => {
    await button(page, 'Plan').click();
    await button(page, 'Area').click();
    await type('Geofence to north', '19');
    await button(page, 'Draw a keep-out zone').click();
    await clickAt(page, [-15, -8]);
    await button(page, 'Home').click();
    await page.getByRole('button', { name: /Dead end/ }).click();
    await expect(page.getByText('The zone that you were drawing was not finished')).toBeVisible();
    await expect(page.getByText('This is not the mission under way')).toBeVisible();
    await expectAsked('Resume', 'the geofence of “Breakwater”');
    await page.reload();
    await button(page, 'Send to the vehicle').click();
    await button(page, 'Supervise').click();
    await expect(page.getByRole('region', { name: 'Events' })).toContainText('is now (-26, -34, -4) to (28, 19, 0)');
  });

  await expect(state).toContainText('Holding');
  await button(page, 'Return').click();
  await button(page, 'Return with the old orders').click();
  await expect(page.getByText('Return accepted')).toBeVisible();
});
