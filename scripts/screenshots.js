// Makes the pictures in docs/images, and those of the examples on the first screen, by driving the built app.
// With a folder as its argument, it writes every view there at both window sizes and in both themes instead.
import { chromium } from '@playwright/test';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { readMission } from '../dist/core/formats/mission-file.js';
import { missionSchema } from '../dist/core/mission/schema.js';
import { serveStation } from '../dist/core/station/server.js';
import { launchOptions } from './browser.js';
import { followTutorial } from './tutorial.js';

const WINDOW = { width: 1366, height: 768 };
const THUMBNAIL = { width: 480, height: 270 };
/** Pixels that the camera leaves round its subject, and that a thumbnail is better without. */
const MARGIN = { x: 20, y: 32 };
const JPEG_QUALITY = 88;
const DRAWING_MS = 1200;

const root = join(import.meta.dirname, '..');
const [review] = process.argv.slice(2);
const folder = review ?? join(root, 'docs', 'images');
const scratch = mkdtempSync(join(tmpdir(), 'searoom-'));
const served = await serveStation({ db: join(scratch, 'searoom.db') });
const browser = await chromium.launch(launchOptions());
const page = await browser.newPage({ viewport: WINDOW });
page.setDefaultTimeout(180_000);
const button = (name) => page.getByRole('button', { name, exact: true });
const switchTheme = () => page.getByRole('button', { name: / theme$/, includeHidden: true }).dispatchEvent('click');
const example = (name) => readMission(join(root, 'missions', `${name}.yaml`));

function withTraffic(mission) {
  const traffic = [{ size: [3, 1.5, 4], position: [13, 4, -2], velocity: [-0.2, 0, 0] }];
  const vehicle = { ...mission.vehicle, length: 1.6, width: 0.4 };
  return missionSchema.parse({ ...mission, name: 'Crossing', vehicle, world: { ...mission.world, traffic } });
}

async function save(name) {
  await page.evaluate('document.activeElement.blur()');
  await page.waitForTimeout(DRAWING_MS);
  await page.screenshot({ path: join(folder, `${name}.png`) });
}

async function capture(name) {
  if (!review) return save(name);
  for (const size of [{ width: 1920, height: 1080 }, WINDOW]) {
    await page.setViewportSize(size);
    for (const turn of [1, 2]) {
      await save(`${name}-${size.width}-${turn}`);
      await switchTheme();
    }
  }
}

async function inLayers(change) {
  await button('Layers').click();
  await change();
  await button('Layers').click();
}

async function push(key, ms) {
  await page.keyboard.down(key);
  await page.waitForTimeout(ms);
  await page.keyboard.up(key);
}

async function saveThumbnail(name) {
  await button('Home').click();
  await button(`Example: ${example(name).name}`).click();
  await page.getByText('Length and time').waitFor();
  await button('3D').click();
  const scene = page.getByTestId('scene');
  await scene.evaluate(
    (host, [width, height]) => {
      Object.assign(host.style, { width: `${width}px`, height: `${height}px` });
      for (const other of host.parentElement.children) if (other !== host) other.style.visibility = 'hidden';
    },
    [THUMBNAIL.width + 2 * MARGIN.x, THUMBNAIL.height + 2 * MARGIN.y],
  );
  await page.getByRole('button', { name: 'Fit', includeHidden: true }).dispatchEvent('click');
  await page.waitForTimeout(DRAWING_MS);
  const { x, y } = await scene.boundingBox();
  const clip = { x: x + MARGIN.x, y: y + MARGIN.y, ...THUMBNAIL };
  await page.screenshot({
    path: join(root, 'renderer', 'public', 'examples', `${name}.jpg`),
    quality: JPEG_QUALITY,
    clip,
  });
}

mkdirSync(folder, { recursive: true });
await page.goto(served.url);
await button('Plan').click();
await button('Rehearse').click();
await page.getByText('With 95% confidence').waitFor();
await capture('plan');

await button('Launch').click();
await page.getByText('✓ Disk').waitFor();
await capture('launch');
await button('Start the simulation').click();
await page.getByTestId('State').waitFor();
await button('3D').click();
await inLayers(() => page.getByLabel('Colour the map by').selectOption('uncertainty'));
await page
  .getByTestId('To go')
  .getByText(/^(1:0\d|0:5\d)$/)
  .waitFor();
if (review) await button('Hold').click();
await capture('supervise');
if (review) await button('Resume').click();
await page.getByTestId('State').getByText('Reached').waitFor();

await served.station.handlers.recordRehearsed({ mission: example('stairwell'), seed: 1 });
await switchTheme();
await button('Replay').click();
await page.getByRole('button', { name: /Stairwell/ }).click();
await button('Height profile').waitFor();
await inLayers(() => page.getByLabel('Colour the map by').selectOption('height'));
await page.getByLabel('Time', { exact: true }).fill('60');
await capture('replay');

await switchTheme();
await served.station.handlers.recordRehearsed({ mission: withTraffic(example('breakwater')), seed: 1 });
await page.reload();
await page.getByRole('button', { name: /Crossing/ }).click();
await button('Top').click();
await page.getByTestId('State').getByText('Reached').waitFor();
await page.waitForTimeout(DRAWING_MS);
await page.getByLabel('Time', { exact: true }).fill('48');
await capture('traffic');

await served.station.handlers.recordRehearsed({ mission: example('quay'), seed: 1 });
await page.reload();
await page.getByRole('button', { name: /Quay inspection/ }).click();
await button('3D').click();
await page.getByTestId('Covered').waitFor();
await page.waitForTimeout(DRAWING_MS);
await page.getByLabel('Time', { exact: true }).fill('290');
await capture('inspection');

await button('Home').click();
await button(`Example: ${example('quay').name}`).click();
await button('Supervise').click();
await button('Pilot').click();
await page.getByLabel('Speed (× real time)').fill('2');
await button('Start the simulation').click();
await page.getByTestId('State').getByText('Piloting').waitFor();
await push('w', 9000);
await push('ArrowLeft', 1500);
await page.keyboard.press('g');
await push('d', 11_000);
await page.keyboard.press('f');
await button('Follow').click();
await page.keyboard.down('d');
await page.waitForTimeout(4000);
await capture('piloting');
await page.keyboard.up('d');
await button('End the run').click();

await followTutorial(page, save, scratch);

// This clears the rehearsed tracks.
await page.goto(served.url);
if (!review) for (const file of readdirSync(join(root, 'missions'))) await saveThumbnail(basename(file, '.yaml'));

await browser.close();
await served.close();
rmSync(scratch, { recursive: true });
