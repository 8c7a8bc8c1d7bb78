import { expect } from '@playwright/test';
import { serving } from '../support/cli.ts';
import { examplePath } from '../support/fixtures.ts';
import { button, launch, testUndrawn as test } from './fixtures.ts';

async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

/** Asserts that every control can be brought into the window, and lies under no other. */
async function expectReachable(page) {
  const hidden = await page.evaluate(() =>
    [...document.querySelectorAll('button:enabled, select, input, .strip dd')].flatMap((each) => {
      if (!each.checkVisibility()) return [];
      each.scrollIntoView({ block: 'nearest' });
      const { x, y, width, height } = each.getBoundingClientRect();
      const isOnTop = [0.15, 0.85].every((share) =>
        each.contains(document.elementFromPoint(x + share * width, y + share * height)),
      );
      return isOnTop && scrollX + scrollY === 0 ? [] : each.ariaLabel || each.textContent;
    }),
  );
  expect(hidden).toEqual([]);
}

test('a field takes only what is finished, and the orders are what the screen says, in a small window', async ({
  page,
}) => {
  const [north, goal] = [page.getByLabel('Goal 1 north'), page.getByTestId('Goal')];
  await page.setViewportSize({ width: 1024, height: 640 });

  await test.step('half a figure is never taken, by typing or by undo', async () => {
    await north.fill('');
    await north.pressSequentially('5 ft');
    await north.blur();
    await expect(page.getByText('It is still -26')).toBeVisible();
    await expect(page.getByRole('button', { name: /^Undo/ })).toBeDisabled();
    await north.fill('');
    await north.pressSequentially('-24');
    await north.press('Enter');
    await north.press('Control+z');
    await north.blur();
    await expect(north).toHaveValue('-26');
    await expectReachable(page);
  });

  await test.step('an origin comes back when it is ticked again', async () => {
    const tie = page.getByLabel('Tie (0, 0)');
    await button(page, 'Area').click();
    await tie.check();
    await type(page, 'Origin latitude', '41.5');
    await tie.uncheck();
    await tie.check();
    await expect(page.getByLabel('Origin latitude')).toHaveValue('41.5');
    await button(page, 'Layers').click();
    await expectReachable(page);
    await button(page, 'Route').click();
  });

  await type(page, 'Goal 1 north', '8');
  await button(page, 'Type a goal').click();
  await type(page, 'Goal 2 east', '24');
  await launch(page, 6);

  await test.step('an unsent edit outlives a reload, and removing a goal that is reached meanwhile skips none', async () => {
    await button(page, 'Change orders').click();
    await button(page, 'Remove goal 1').click();
    await page.reload();
    await expect(goal).toHaveText('2 of 2');
    await button(page, 'Hold').click();
    await expect(page.getByLabel('Goal 2 east')).toHaveValue('24');
    await expectReachable(page);
    await button(page, 'Send changes').click();
    await expect(page.getByTestId('Unsent')).toBeHidden();
    await expect(goal).toHaveText('2 of 2');
  });

  await test.step('a Return can be called off', async () => {
    await button(page, 'Return').click();
    await expect(goal).toHaveText('Home');
    await button(page, 'Hold').click();
    await expect(page.getByText('Resume goes home')).toBeVisible();
    await expectReachable(page);
    await button(page, 'Back to the mission').click();
    await expect(goal).toHaveText('2 of 2');
    await button(page, 'Hand over').click();
  });

  await test.step('Space plays after a click', async () => {
    await button(page, 'Replay it').click();
    await page.getByRole('button', { name: 'Previous cycle' }).click();
    await page.getByRole('slider', { name: 'Time' }).click({ position: { x: 20, y: 5 } });
    await page.keyboard.press('Space');
    await expect(button(page, 'Pause')).toBeVisible();
    await page.getByRole('button', { name: 'Next cycle' }).click();
    await page.keyboard.press('Space');
    await expect(button(page, 'Pause')).toBeVisible();
    await expectReachable(page);
  });
});

test('a vehicle that a restart has left out is mentioned, and can be brought home', async ({ page, station }) => {
  const vehicle = await serving('vehicle', examplePath('breakwater'), '--port', '0', '--speed', '6');
  const go = async () => {
    await page.getByLabel('People are clear').check();
    await button(page, 'Launch the real vehicle').click();
  };
  try {
    await button(page, 'Launch').click();
    await button(page, 'Add a link').click();
    await page.getByLabel('Link name').fill('AUV');
    await page.getByLabel('Link address').fill(vehicle.url);
    await button(page, 'Save link').click();
    await expect(page.getByRole('list', { name: 'Checks' })).toContainText('Battery');
    await go();
    await expect(page.getByText(/Replanned/).first()).toBeVisible();
    await page.waitForTimeout(2000);
    await station.restart();
    await expect(page.getByRole('alert')).toContainText('Run 1 was interrupted, and its vehicle may still be out');
    await button(page, 'Bring it home').click();
    await go();
    await expect(page.getByRole('contentinfo', { name: 'Connection' })).toContainText('Reached', { timeout: 60_000 });
    await expect(page.getByText('may still be out')).toBeHidden();
  } finally {
    await vehicle.stop();
  }
});
