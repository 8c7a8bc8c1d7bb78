import { expect } from '@playwright/test';
import Database from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { driveCarmen } from '../support/ros-logs.ts';
import { button, expectUsable, launch, testUndrawn } from './fixtures.ts';

const test = testUndrawn.extend({ expectedErrors: /WebSocket connection/ });

const BACKUP = join(import.meta.dirname, '..', 'store', 'fixtures', 'format-3.db');
const field = (page, name) => page.getByLabel(name, { exact: true });
const type = async (input, text) => (await input.fill(text), input.blur());
const pSafe = (page) => page.getByLabel('each instant, p_safe');
const importButton = (page) => page.getByRole('dialog').getByRole('button', { name: 'Import', exact: true });

function query(file, sql) {
  const db = new Database(file);
  const values = db.prepare(sql).pluck().all();
  db.close();
  return values;
}

async function choose(page, name, bytes) {
  if (await page.getByLabel('Files to import').isHidden()) await button(page, 'Import').click();
  await page.getByLabel('Files to import').setInputFiles({ name, mimeType: '', buffer: Buffer.from(bytes) });
}

async function finishImport(page, text) {
  await importButton(page).click();
  await expect(page.getByRole('dialog')).toContainText(text);
  await button(page, 'Done').click();
}

async function downloaded(page, control) {
  const [file] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return [file.suggestedFilename(), readFileSync(await file.path())];
}

test('two windows keep each other’s edits, and nothing is lost while the station is down', async ({
  page,
  context,
  station,
}) => {
  const missions = () => query(station.db, "SELECT name || ' ' || (body ->> 'p_safe') FROM missions ORDER BY id");
  const other = await context.newPage();
  await other.goto(page.url());
  await button(other, 'Plan').click();
  await type(field(page, 'Mission name'), 'Quay');
  await expect(field(other, 'Mission name')).toHaveValue('Quay');
  await type(pSafe(other), '0.95');
  await expect(pSafe(page)).toHaveValue('0.95');
  await expect(button(page, 'Undo')).toBeDisabled();

  await test.step('edits that clash are both kept, even from a window that was closed', async () => {
    await station.stop();
    await type(pSafe(page), '0.96');
    await type(pSafe(other), '0.97');
    await expect(page.getByRole('alert')).toContainText('Your edits are kept in this browser');
    await other.goto('about:blank');
    await other.goto(await station.serve());
    await expect.poll(missions).toHaveLength(2);
    expect([
      ['Quay 0.96', 'Quay, conflicting copy 0.97'],
      ['Quay 0.97', 'Quay, conflicting copy 0.96'],
    ]).toContainEqual(missions());
    for (const each of [page, other]) await expect(pSafe(each)).toHaveValue(missions()[0].slice(5));
    await other.close();
  });

  await test.step('on another port, the edit, the mission, the view and the camera are as they were', async () => {
    await button(page, 'Missions').click();
    await page.getByRole('button', { name: /^Quay, conflicting copy/ }).click();
    await expect(field(page, 'Mission name')).toHaveValue(/copy/);
    const { x, y } = await page.getByTestId('scene').boundingBox();
    const start = page.locator('[data-text="Start"]');
    const framed = await start.boundingBox();
    await page.mouse.move(x + 60, y + 200);
    await page.mouse.down();
    await page.mouse.move(x + 130, y + 200, { steps: 3 });
    await page.mouse.up();
    await expect.poll(async () => (await start.boundingBox()).x).toBeGreaterThan(framed.x + 30);
    const cameras = await page.evaluate(
      () => Object.entries(sessionStorage).find(([key]) => key.endsWith('cameras'))[1],
    );
    await expect
      .poll(() => query(station.db, "SELECT value FROM settings WHERE key = 'remembered'")[0])
      .toContain(cameras);
    await station.stop();
    await type(field(page, 'Mission name'), 'Mole');
    const address = await station.serve('--port', 0);
    await field(page, 'The station’s new address').fill(address);
    await button(page, 'Go there').click();
    await expect(page).toHaveURL(address);
    await expect(field(page, 'Mission name')).toHaveValue('Mole');
    expect((await start.boundingBox()).x).toBeGreaterThan(framed.x + 30);
    expect(missions()).toEqual([expect.stringMatching(/^Quay /), expect.stringMatching(/^Mole /)]);
  });
});

test('a double-click destroys nothing, and maps are replaced only when asked, saved and restored', async ({
  page,
  station,
}) => {
  const dialog = page.getByRole('dialog');
  await button(page, 'Missions').click();
  await button(page, 'Delete Breakwater').dblclick();
  await expect(dialog).toContainText('“Breakwater” is in the bin');
  await button(page, 'Close').click();

  await choose(page, 'reef.xyz', 'x y z\n9 9 -2\n');
  await finishImport(page, '“New mission” now has');
  await button(page, 'Area').click();
  const east = page.getByLabel('+ east');
  await type(east, '3');
  await choose(page, 'wreck.xyz', 'x y z\n5 5 -2\n');
  await expect(importButton(page)).toBeDisabled();
  await page.getByLabel('Replace reef.xyz, with its offset of 3, 0, 0 m').check();
  await finishImport(page, 'now has');
  await button(page, 'Undo that').click();
  await expect(east).toHaveValue('3');

  await test.step('a mission with no goal is saved with its map, and opens again', async () => {
    await button(page, 'Route').click();
    await page.getByRole('button', { name: /^Remove goal 1/i }).click();
    await button(page, 'Mission menu').click();
    await choose(page, ...(await downloaded(page, page.getByRole('menuitem', { name: 'Save as a mission file' }))));
    await finishImport(page, 'with 0 goal(s)');
    await button(page, 'Area').click();
    await expect(page.getByText('reef.xyz')).toBeVisible();
  });

  await button(page, 'Backup and bin').click();
  await expectUsable(page);
  await button(page, 'Put back Breakwater').click();
  await expect(dialog).toContainText('The bin is empty');
  expect((await downloaded(page, button(page, 'Back up')))[1].includes('9 9 -2')).toBe(true);
  await button(page, 'Restore a backup').click();
  await choose(page, 'backup.db', readFileSync(BACKUP));
  await finishImport(page, 'Restored 1 mission(s) and 1 run(s)');

  await button(page, 'Replay').click();
  const deleteRun = async () => {
    await button(page, 'Export, reuse, delete').click();
    await button(page, 'Delete this run').dblclick();
    await expect(page.getByText('No runs yet')).toBeVisible();
  };
  await deleteRun();
  await button(page, 'Put it back').click();
  await expect(page.getByTestId('State')).toContainText('Reached');
  await deleteRun();
  await button(page, 'Backup and bin').click();
  await page.getByLabel('Delete all of these for good').check();
  await button(page, 'Empty the bin').click();
  await expect(dialog).toContainText('The bin is empty');
  expect(query(station.db, 'SELECT count(*) FROM events')).toEqual([0]);
});

test('the run list follows a run to its end, and closing Import cancels it and says so', async ({ page, station }) => {
  await launch(page, 4);
  await button(page, 'Replay').click();
  const runs = page.getByRole('region', { name: 'Runs' });
  await expect(runs).toContainText('Under way');
  await page.keyboard.press('x');
  await page.keyboard.press('x');
  await expect(runs.getByRole('listitem').last()).toContainText('Stopped');

  await choose(page, 'long.log', driveCarmen(1000));
  await importButton(page).click();
  await expect(page.getByRole('progressbar', { name: 'Reading' })).toHaveAttribute('value');
  await button(page, 'Close').click();
  await expect(page.getByText('long.log was not imported. It was cancelled.')).toBeVisible();
  expect(query(station.db, "SELECT id FROM runs WHERE name = 'long.log'")).toEqual([]);
});
