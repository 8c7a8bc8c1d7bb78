import { expect } from '@playwright/test';
import Database from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { button, clickAt, drag, enter, expectUsable, pixelOf, pixelsIn, test, testUndrawn } from './fixtures.ts';

const routeLength = async (page) => parseFloat(await page.getByTestId('route').textContent());
const stored = (db) => {
  const store = new Database(db);
  const body = store.prepare('SELECT body FROM missions ORDER BY updated DESC').pluck().get();
  store.close();
  return JSON.parse(body);
};
const near = (...place) => place.map((value) => expect.closeTo(value, 0));

testUndrawn('draw a mission, watch its preview follow, undo, and manage the library', async ({ page, station }) => {
  test.slow();
  const field = (name) => page.getByLabel(name, { exact: true });
  const type = async (name, text) => (await field(name).fill(text), field(name).blur());
  const rows = page.getByRole('region', { name: 'Route' }).getByRole('heading');
  const problems = page.getByRole('region', { name: 'Launch' }).getByRole('alert');
  const goals = () => stored(station.db).goals;

  await button(page, 'Mission menu').click();
  await page.getByRole('menuitem', { name: 'New mission' }).click();
  await field('Name').fill('<b>Harbour</b>');
  await field('Position latitude').fill("41°66.65'N");
  await field('Position longitude').fill('3,033');
  await button(page, 'Create').click();
  await expect(page.getByRole('alert')).toContainText('Minutes and seconds must be below 60');
  await expect(field('Position latitude')).toHaveValue("41°66.65'N");
  await expectUsable(page);
  await type('Position latitude', "41°46.65'N");
  await button(page, 'Create').click();
  await expect(field('Mission name')).toHaveValue('<b>Harbour</b>');

  await test.step('placing stays on, and the scene stays still', async () => {
    const frame = await page.getByTestId('scene').boundingBox();
    await clickAt(page, [20, -20], [0, 30], [-30, 0]);
    await page.keyboard.press('Escape');
    expect(await page.getByTestId('scene').boundingBox()).toEqual(frame);
    await clickAt(page, [-20, -30]);
    await expect(rows).toHaveText(['Start', 'Goal 1', 'Goal 2', 'Goal 3']);
  });

  await test.step('rows move both ways, and a marker is selected and deleted', async () => {
    await button(page, 'Visit goal 1 later').click();
    await button(page, 'Visit goal 3 earlier').click();
    await expect
      .poll(() => goals().map(({ position }) => position))
      .toEqual([near(0, 30, -2), near(-30, 0, -2), near(20, -20, -2)]);
    await field('Goal 1 east').click();
    await clickAt(page, [20, -20]);
    await expect(button(page, 'Goal 3')).toHaveAttribute('aria-expanded', 'true');
    await page.keyboard.press('Delete');
    await expect(rows).toHaveCount(3);
  });

  await test.step('a fault names and marks its row, and refused text stays with the reason', async () => {
    await type('Goal 2 east', '-99');
    await expect(problems).toHaveText('⚠ Goal 2 is outside the geofence.');
    await expect(page.getByTestId('Goal 2')).toContainText('is outside the geofence');
    await problems.getByRole('button').click();
    await button(page, 'Delete').click();
    await field('Goal 1 depth').clear();
    await field('Goal 1 depth').pressSequentially('9 ft');
    await field('Goal 1 depth').blur();
    await expect(page.getByTestId('Goal 1')).toContainText('Type a number, in m. It is still 2.');
    await expect(field('Goal 1 depth')).toHaveValue('9 ft');
    await type('Goal 1 depth', '2');
  });

  await expect.poll(() => routeLength(page)).toBeLessThan(31);
  await expect(page.getByRole('img', { name: 'Route length against p_safe' })).toBeVisible();
  await button(page, 'Area').click();
  await button(page, 'Draw a keep-out zone').click();
  await clickAt(page, [-12, 12], [12, 12], [12, 18], [-12, 18]);
  await button(page, 'Finish').click();
  await expect.poll(() => routeLength(page)).toBeGreaterThan(36);
  await page.keyboard.press('Control+z');
  await expect.poll(() => routeLength(page)).toBeLessThan(31);
  await page.keyboard.press('Control+y');
  await drag(page, [12, 18], [15, 20]);
  expect(Number(await field('Zone 1 corner 3 east').inputValue())).toBeCloseTo(15, 0);
  await button(page, 'Draw a known obstacle').click();
  await clickAt(page, [-3, -3], [3, 3]);
  await button(page, 'Done').click();
  await expect(problems).toHaveText('⚠ Start is inside a known obstacle.');
  await expect(button(page, 'Launch')).toBeDisabled();
  await expectUsable(page);
  await button(page, 'Remove Known obstacle 1').click();
  await button(page, 'Route').click();

  await test.step('a goal is given orders', async () => {
    await clickAt(page, [0, 30]);
    for (const [key, text] of Object.entries({ name: 'Pile 4', speed: '0,2', wait: '20', heading: '180' }))
      await type(`Goal 1 ${key}`, text);
    await page.getByLabel('Pass through').check();
    await expect(problems).toContainText('Goal 1: wait cannot be kept');
    await page.getByLabel('Pass through').uncheck();
    await page.getByLabel('Keep to the straight line').check();
    const orders = { name: 'Pile 4', speed: 0.2, wait: 20, heading: 180, straight: true };
    await expect.poll(goals).toEqual([{ position: near(0, 30, -2), radius: 2, ...orders }]);
  });

  await test.step('a survey stays an area, and is entered at the near corner', async () => {
    await button(page, 'Survey').click();
    await clickAt(page, [20, -10], [39, -10], [39, 24], [20, 24]);
    await field('Lane spacing (m)').fill('10');
    await button(page, 'Finish').click();
    await expect(rows).toHaveText(['Start', 'Goal 1', 'Survey 1']);
    await expect.poll(() => goals()[1]?.position).toEqual(near(24.75, 24, -2));
    await drag(page, [39, -10], [39, -15]);
    await type('Survey 1 heading', '90');
    await expect.poll(() => goals().length).toBe(9);
    expect(goals()[1].position).toEqual(near(20, 19.1, -2));
    expect(goals().slice(2)).toMatchObject(Array(7).fill({ straight: true, survey: 0 }));
    await expectUsable(page);
  });

  await enter(page.getByLabel('each instant, p_safe'), '1,2');
  await expect(problems).toContainText('p_safe must be a probability');
  await enter(page.getByLabel('each instant, p_safe'), '0,95');

  await test.step('another vehicle takes the route with it, and one out of its element is not launched unawares', async () => {
    const heights = () => [...new Set(goals().map(({ position }) => position[2]))];
    await button(page, 'Vehicle').click();
    await page.getByLabel('Profile').selectOption('boat');
    await expect(page.getByText('The start and goals are now on the surface')).toBeVisible();
    await expect.poll(heights).toEqual([0]);
    await expectUsable(page);
    await button(page, 'Undo that').click();
    await expect(page.getByLabel('Profile')).toHaveValue('auv');
    await expect.poll(heights).toEqual([-2]);
    await page.getByLabel('Profile').selectOption('drone');
    await button(page, 'Route').click();
    await expect(field('Goal 1 height')).toHaveValue('2');
    await type('Goal 1 height', '-1');
    await button(page, 'Launch').click();
    await expect(page.getByRole('dialog')).toContainText('Goal 1 is 1 m below the surface, and this vehicle flies');
    await expect(page.getByRole('list', { name: 'Checks' })).toContainText('✓ Disk');
    await expect(button(page, 'Start the simulation')).toBeDisabled();
    await page.getByLabel('These heights are meant').check();
    await expect(button(page, 'Start the simulation')).toBeEnabled();
    await button(page, 'Close').click();
    await button(page, 'Move them to suit the vehicle').click();
    await expect.poll(heights).toEqual([1, 2]);
  });

  await button(page, 'Mission menu').click();
  await page.getByRole('menuitem', { name: 'Export the goals' }).click();
  const [plan] = await Promise.all([page.waitForEvent('download'), button(page, 'QGroundControl plan').click()]);
  expect(JSON.parse(readFileSync(await plan.path(), 'utf8')).mission.plannedHomePosition).toEqual([
    expect.closeTo(41.7775, 6),
    expect.closeTo(3.033, 6),
    0,
  ]);
  await expect(page.getByRole('dialog')).toContainText('Left out: the heights of the geofence');

  await station.restart();
  await button(page, 'Missions').click();
  await button(page, 'Duplicate <b>Harbour</b>').click();
  await expect(page.getByLabel('Mission name')).toHaveValue('<b>Harbour</b> copy');
  await expect(rows).toHaveText(['Start', 'Goal 1', 'Survey 1']);
  await button(page, 'Missions').click();
  await page.getByLabel('Search missions').fill('HARB');
  await button(page, 'Delete <b>Harbour</b>').click();
  await expect(page.getByRole('list', { name: 'Stored missions' }).locator('strong')).toHaveCount(1);
  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Save <b>Harbour</b> copy as a file').click(),
  ]);
  await page
    .getByLabel('From a mission file')
    .setInputFiles({ name: 'bad.yaml', mimeType: 'text/plain', buffer: Buffer.from('p_save: 1') });
  const confirm = page.getByRole('dialog').getByRole('button', { name: 'Import', exact: true });
  await confirm.click();
  await expect(page.getByRole('alert')).toContainText('bad.yaml: line 1: p_save: unknown key');
  const buffer = readFileSync(await saved.path());
  await page.getByLabel('Files to import').setInputFiles({ name: saved.suggestedFilename(), mimeType: '', buffer });
  await confirm.click();
  await button(page, 'Done').click();
  await button(page, 'Remove survey 1').click();
  await expect.poll(() => goals().length).toBe(1);
  expect(stored(station.db)).not.toHaveProperty('surveys');
});

testUndrawn('p_mission shows the p_safe that it follows, until it is given or lifted', async ({ page }) => {
  const [limit, none] = [page.getByLabel('whole mission, p_mission'), page.getByLabel('No limit on the whole mission')];
  await enter(page.getByLabel('each instant, p_safe'), '0.995');
  await expect(limit).toHaveAttribute('placeholder', '0.995, as p_safe');
  await expect(limit).toHaveAccessibleDescription(/1 in 200 missions/);
  await none.check();
  await expect(limit).toHaveAccessibleDescription(/Nothing limits/);
  await enter(limit, '0.999');
  await expect(none).not.toBeChecked();
  await expect(limit).toHaveAccessibleDescription(/1 in 1,000 missions/);
});

testUndrawn('rehearse, cancel, and open a run by its seed', async ({ page, station }) => {
  await page.getByLabel('Simulated runs').fill('500');
  await button(page, 'Rehearse').click();
  await button(page, 'Replay seed 2, reached').waitFor();
  await button(page, 'Cancel').click();
  await expect(page.getByText('With 95% confidence, at least')).toBeVisible();
  await expectUsable(page);
  await button(page, 'Replay seed 2, reached').click();
  await expect(page.getByRole('region', { name: 'Runs', exact: true })).toContainText('seed 2');
  expect(new Database(station.db).prepare('SELECT seed, outcome FROM runs').all()).toEqual([
    { seed: 2, outcome: 'reached' },
  ]);
});

test('places are typed in degrees over an offline base map, and the page asks no other host for anything', async ({
  page,
  station,
}) => {
  const hosts = new Set();
  page.on('request', (request) => hosts.add(new URL(request.url()).hostname));
  const tile = new PNG({ width: 8, height: 8 });
  tile.data.fill(Buffer.of(255, 0, 0, 255));
  const tiles = new Database(`${station.db}.mbtiles`);
  tiles.exec(`CREATE TABLE metadata (name, value); INSERT INTO metadata VALUES ('attribution', '<a href="#">Test chart</a>');
    CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)`);
  // The tile north-east of (0°, 0°). MBTiles counts its rows from the south.
  tiles.prepare('INSERT INTO tiles VALUES (18, 131072, 131072, ?)').run(PNG.sync.write(tile));
  tiles.close();

  await button(page, 'Area').click();
  await page.getByLabel('Tie (0, 0)').check();
  await page.getByLabel('Type places in degrees').check();
  await page.getByLabel('Base map').selectOption('Another address or file…');
  await page.getByLabel('Tile address').fill(`${station.db}.mbtiles`);
  await button(page, 'Use map').click();
  await expect(page.getByText('Test chart', { exact: true })).toBeVisible();
  const redAt = async (...place) => {
    const [x, y] = await pixelOf(page, ...place);
    return (await pixelsIn(page, { x, y, width: 1, height: 1 }))[0];
  };
  await expect.poll(() => redAt(17, 12)).toBeGreaterThan(100);
  expect(await redAt(17, -23)).toBeLessThan(50);

  await button(page, 'Route').click();
  await page.getByLabel('Goal 1 latitude').fill('-0.0002');
  await button(page, 'Area').click();
  await page.getByLabel('Type places in degrees').uncheck();
  await button(page, 'Route').click();
  await expect(page.getByLabel('Goal 1 north')).toHaveValue('-22.115');
  expect([...hosts].filter((host) => host !== '127.0.0.1' && host !== '')).toEqual([]);
});
