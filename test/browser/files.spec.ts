import { expect } from '@playwright/test';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { boxMesh, MESH_FILES } from '../support/meshes.ts';
import { driveCarmen } from '../support/ros-logs.ts';
import { pingViewerLog, timed, wallSweep } from '../support/sonar-logs.ts';
import { button, drawn, expectUsable, launch, test, testUndrawn } from './fixtures.ts';

async function choose(page, name, text) {
  await button(page, 'Import').click();
  await page.getByLabel('Files to import').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
}
const confirm = (page) => page.getByRole('dialog').getByRole('button', { name: 'Import', exact: true }).click();

testUndrawn(
  'import a goal list, a mesh and a log; plan from the replay, export it, reuse its map and delete it',
  async ({ page }) => {
    const dialog = page.getByRole('dialog');
    await choose(page, 'goals.csv', '60.00012,5.00012,2\n60.00032,5.00012,2\n');
    await confirm(page);
    await expect(dialog).toContainText('goals.csv: line 1: it is ambiguous');
    await expect(dialog).toContainText('with the field “Columns”');
    await page.getByLabel('Columns').fill('lat,lon,depth');
    await expectUsable(page);
    await confirm(page);
    await expect(dialog).toContainText('with 2 goal(s)');
    await button(page, 'Done').click();
    await expect(page.getByTestId('route')).toContainText(/^2\d\.\d m/);
    const straight = parseFloat(await page.getByTestId('route').textContent());

    await choose(page, 'wreck.poly', '60.0002 5.0006\n60.0002 5.0008\n60.0003 5.0007\n');
    await page.getByLabel('Its areas are').selectOption('Keep-out zones');
    await confirm(page);
    await expect(page.getByRole('list', { name: 'What was used' })).toHaveText('wreck.poly: used 1 keep-out zone');
    await expect(dialog).toContainText('has 1 more keep-out zone');
    await button(page, 'Done').click();

    const dataTransfer = await page.evaluateHandle(
      (text) => {
        const data = new DataTransfer();
        data.items.add(new File([text], 'pier.obj'));
        return data;
      },
      MESH_FILES.obj(boxMesh([-6, 10, -9], [6, 12, 5])),
    );
    await page.getByTestId('scene').dispatchEvent('drop', { dataTransfer });
    await confirm(page);
    await button(page, 'Done').click();
    await expect
      .poll(async () => parseFloat(await page.getByTestId('route').textContent()))
      .toBeGreaterThan(straight + 3);

    await choose(page, 'long.log', driveCarmen(3000));
    await confirm(page);
    await expect(dialog).toContainText('Reading');
    await button(page, 'Cancel').click();
    await expect(dialog).toContainText('It was cancelled.');
    await button(page, 'Close').click();

    await choose(page, 'drive.log', driveCarmen(10));
    await confirm(page);
    await expect(dialog).toContainText('the choice “Vehicle” gives another');
    await button(page, 'Done').click();
    await expect(page.getByTestId('State')).toContainText('Imported');
    await expect(page.getByTestId('sonar')).toHaveCount(0);
    await page.getByLabel('Time', { exact: true }).fill('2');
    await button(page, 'Plan from here').click();
    await expect(page.getByText(/In green: 7\.\d m/)).toBeVisible();

    await button(page, 'Export, reuse, delete').click();
    await expectUsable(page);
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Trial report').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('<h1>drive.log</h1>');
    await button(page, 'New mission on this map').click();
    await expect(page.getByLabel('Mission name')).toHaveValue(/drive.log, on the map of run/);
    await button(page, 'Replay').click();
    await button(page, 'Export, reuse, delete').click();
    await button(page, 'Delete this run').click();
    await expect(page.getByText('No runs yet')).toBeVisible();

    await choose(page, 'sonar.bin', pingViewerLog(timed(wallSweep(8, 10))));
    await confirm(page);
    await expect(dialog).toContainText('0 of 41 beams could not be told');
    await button(page, 'Done').click();
    await page.getByLabel('Time', { exact: true }).fill('4');
    const sonar = page.getByTestId('sonar');
    await expect(sonar).toContainText(/10 m, normal gain.*21 echo.*0 cannot tell.*20 open/);
    await sonar.locator('summary').click();
    await expect(sonar.getByRole('img')).toBeHidden();
  },
);

test('the first tenth of the Intel lab log replays with its map', async ({ page }) => {
  const log = join(import.meta.dirname, '..', '..', '..', 'shared', 'data', 'scans', 'intel-corrected.log.gz');
  test.skip(!existsSync(log), '../shared/data is absent');
  const lines = gunzipSync(readFileSync(log)).toString().split('\n');
  await choose(page, 'intel.log.gz', gzipSync(`${lines.slice(0, lines.length / 10).join('\n')}\n`));
  await confirm(page);
  await button(page, 'Done').click({ timeout: 120_000 });
  await expect(page.getByTestId('clock')).toContainText(/[3-9]:\d\d/);
  await expect.poll(async () => (await drawn(page)).map).toBeGreaterThan(500);
});

testUndrawn('a second window watches until it takes control', async ({ page, context }) => {
  await launch(page, 4);
  const other = await context.newPage();
  await other.goto(page.url());
  await expect(other.getByText('Watching: another window holds control')).toBeVisible();
  await expect(other.getByRole('button', { name: /^Hold/ })).toBeDisabled();
  await button(other, 'Take control').click();
  await other.getByRole('button', { name: /^Hold/ }).click();
  await expect(page.getByTestId('State')).toContainText('Holding');
  await expect(page.getByRole('button', { name: /^Resume/ })).toBeDisabled();
  await other.close();
  await expect(page.getByRole('button', { name: /^Resume/ })).toBeEnabled();
});
