import { expect } from '@playwright/test';
import { join } from 'node:path';
import { serving } from '../support/cli.ts';
import { pilotOf } from '../support/pilot.ts';
import { button, expectUsable, testUndrawn as test } from './fixtures.ts';

const BREAKWATER = join(import.meta.dirname, '..', '..', 'missions', 'breakwater.yaml');

async function connect(page, url) {
  await button(page, 'Connect').click();
  await button(page, 'Add a link').click();
  await page.getByLabel('Link name').fill('Bench');
  await page.getByLabel('Link address').fill(url);
  await expect(button(page, 'Connect and watch')).toBeDisabled();
  await page.keyboard.press('Enter');
  await button(page, 'Connect and watch').click();
  await expect(page.getByTestId('State')).toContainText('Watching');
}

async function launch(page, name) {
  await button(page, 'Launch').click();
  await expect(page.getByRole('list', { name: 'Checks' })).toContainText('✓ Start');
  await page.getByLabel('People are clear').check();
  await button(page, name).click();
  await expect(page.getByTestId('State')).toContainText('Under way');
}

test('connect, watch, launch, hand over to the pilot, and launch again', async ({ page }) => {
  const flags = ['--protocol', 'mavlink', '--port', 0, '--speed', 8, '--endurance', 5000];
  const vehicle = await serving('vehicle', BREAKWATER, ...flags);
  const pilot = pilotOf(vehicle.url);
  try {
    await connect(page, vehicle.url);
    await expect(page.getByTestId('Risk')).toHaveText('< 0.001%');
    await expect(page.getByTestId('Battery')).toContainText('%');
    await expect(page.getByTestId('Link age')).toContainText('ms');
    await expect(page.getByTestId('Mode')).toHaveText('POSHOLD, disarmed');
    await expectUsable(page);
    await launch(page, 'Change mode, arm and launch');
    await expect(page.getByRole('region', { name: 'Events' })).toContainText('Replanned');
    await button(page, 'Hand over').click();
    await expect(page.getByLabel('Connection')).toContainText('Run 2: ■ Stopped, the operator handed the vehicle over');
    await expect.poll(() => pilot.sees).toBe('POSHOLD, armed');
    pilot.takeOverAndDisarm();
    await expect(page.getByTestId('Mode')).toHaveText('MANUAL, disarmed');
    await launch(page, 'Change mode, arm and launch');
    await expect.poll(() => pilot.sees).toBe('GUIDED, armed');
    await expect(page.getByRole('alert').filter({ hasText: 'Cannot read' })).toHaveCount(0);
  } finally {
    pilot.close();
    await vehicle.stop('SIGKILL');
  }
});

test.describe('a failsafe', () => {
  test.describe.configure({ retries: 0 });

  test('with the vehicle gone, Abort is not shown as a stop, and nothing stale looks fresh', async ({ page }) => {
    const vehicle = await serving('vehicle', BREAKWATER, '--port', 0, '--speed', 8);
    const [state, notice] = [page.getByTestId('State'), page.getByTestId('Notice')];
    try {
      await button(page, 'Area').click();
      await page.getByLabel('Tie (0, 0)').check();
      await connect(page, vehicle.url);
      await launch(page, 'Launch the real vehicle');
    } finally {
      await vehicle.stop('SIGKILL');
    }
    await expect(state).toHaveText('⚠ Link lost');
    await button(page, 'Abort').click();
    await button(page, 'Press again to abort').click();
    await expect(page.getByLabel('Vehicle commands')).toContainText('Abort is NOT confirmed, and is being repeated');
    await page.reload();
    await expect(state).toHaveText('⚠ Link lost');
    await expect(page.getByTestId('Risk')).toHaveText('⚠ unknown');
    await expect(notice).toContainText(/for ([4-9]|\d\d) s.*Last position: \(.*\) m, at -?\d+\.\d{6}, -?\d+\.\d{6}/);
    await expectUsable(page);
    await button(page, 'Disconnect').click();
    await expect(state).toContainText('Interrupted');
    await expect(notice).toContainText('when the run ended');
    await expect(page.getByTestId('Speed')).toHaveCSS('text-decoration-line', 'line-through');
  });
});

test('a serial port is chosen from the list, and one that has gone is said to be missing', async ({ page }) => {
  const ports = [{ path: '/dev/ttyNone0', url: 'serial:///dev/ttyNone0', maker: 'FTDI' }];
  await page.routeWebSocket(/api/, (socket) => {
    const station = socket.connectToServer();
    socket.onMessage((text) => {
      const { id, method } = JSON.parse(text);
      if (method === 'serialPorts') socket.send(JSON.stringify({ id, result: ports }));
      else station.send(text);
    });
  });
  await page.reload();
  await button(page, 'Connect').click();
  await button(page, 'Add a link').click();
  await page.getByLabel('Link name').fill('Radio');
  await page.getByLabel('Serial port').selectOption('/dev/ttyNone0 (FTDI)');
  await page.getByLabel('Baud rate').selectOption('115200');
  await expect(page.getByLabel('Link address')).toHaveValue('serial:///dev/ttyNone0?baud=115200');
  await button(page, 'Save link').click();
  await button(page, 'Connect and watch').click();
  await expect(page.getByRole('dialog')).toContainText('there is no such port');
});
