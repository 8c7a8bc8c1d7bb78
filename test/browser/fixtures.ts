import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { PNG } from 'pngjs';
import { serving } from '../support/cli.ts';

/** Milliseconds between the frames that no test has asked for. They show up a layer that cannot be drawn. */
const IDLE_FRAMES = 2000;

/** Runs in the page. Without a graphics card, drawing every frame would take every core, so frames wait to be asked for. */
function drawOnDemand(idleFrames) {
  const [waiting, nextFrame] = [new Map(), requestAnimationFrame.bind(window)];
  let last = 0;
  window.requestAnimationFrame = (callback) => (waiting.set(++last, callback), last);
  window.cancelAnimationFrame = (id) => waiting.delete(id);
  window.drawFrame = async () => {
    const time = await new Promise(nextFrame);
    for (const [id, callback] of [...waiting]) if (waiting.delete(id)) callback(time);
  };
  if (idleFrames) setInterval(window.drawFrame, idleFrames);
}

/** `station` is a real station on a new database, open in the page. Any error in the page's console fails the test. */
export const test = base.extend({
  /** The view that a test goes to from the first screen. */
  view: ['Plan', { option: true }],
  expectedErrors: [undefined, { option: true }],
  isDrawn: [true, { option: true }],
  async page({ page, isDrawn }, use) {
    await page.context().addInitScript(drawOnDemand, isDrawn && IDLE_FRAMES);
    await use(page);
  },
  station: [
    async ({ page, view, expectedErrors }, use, testInfo) => {
      const errors = [];
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      const db = testInfo.outputPath('searoom.db');
      let served;
      const serve = async (...args) => (served = await serving('serve', '--no-open', '--db', db, ...args)).url;
      const start = async () => {
        await page.goto(await serve());
        if (view !== 'Home') await button(page, view).click();
      };
      await start();
      await use({
        db,
        stop: () => served.stop(),
        /** After `stop`. Returns the new address. */
        serve,
        async restart() {
          await page.goto('about:blank');
          await served.stop();
          await start();
        },
      });
      await page.goto('about:blank');
      await served.stop();
      expect(errors.filter((text) => !expectedErrors?.test(text))).toEqual([]);
    },
    { auto: true },
  ],
});

/** For a test that looks at no pixels. The scene is never drawn. */
export const testUndrawn = test.extend({ isDrawn: false });

/** The RGBA bytes of a rectangle of the page, freshly drawn. A layer may take one frame to load and another to show. */
export async function pixelsIn(page, clip) {
  await page.evaluate(async () => (await window.drawFrame(), window.drawFrame()));
  return PNG.sync.read(await page.screenshot({ clip })).data;
}

export const button = (page, name) => page.getByRole('button', { name, exact: true });

const COLOURS = {
  map: (r, g, b) => b > 215 && b < 243 && g > 160 && g - r > 60,
  lead: (r, g, b) => r > 130 && r > 1.6 * g && r > 1.8 * b && g - b < 65,
  funnel: (r, g, b) => r > 110 && g > 0.78 * r && g < 0.95 * r && b < 0.35 * r,
  trajectory: (r, g, b) => g > 200 && r < 80 && b > 80 && b < 135,
  vehicle: (r, g, b) => r > 240 && g > 110 && g < 140 && b < 50,
  tree: (r, g, b) => r > 100 && b > 100 && g < 0.7 * Math.min(r, b),
};

/** How many pixels of the scene's canvas have each layer's colour in the dark theme. The controls over it are hidden. */
export async function drawn(page) {
  // The page's content security policy would refuse a style sheet.
  const show = (visibility) =>
    page
      .locator('.scene > :not(.canvas)')
      .evaluateAll(
        (controls, visibility) => controls.forEach(({ style }) => (style.visibility = visibility)),
        visibility,
      );
  await show('hidden');
  const data = await pixelsIn(page, await page.getByTestId('scene').boundingBox());
  await show('');
  const counts = Object.fromEntries(Object.keys(COLOURS).map((name) => [name, 0]));
  for (let at = 0; at < data.length; at += 4)
    for (const name in COLOURS) if (COLOURS[name](data[at], data[at + 1], data[at + 2])) counts[name]++;
  return counts;
}

/** The pixel over a place in the top view, found from the cursor read-out at two other pixels. */
export async function pixelOf(page, east, north) {
  const { x, y, width, height } = await page.getByTestId('scene').boundingBox();
  const read = async (px, py) => {
    await expect(async () => {
      await page.mouse.move(px, py, { steps: 2 });
      await expect(page.getByTestId('cursor')).toBeVisible({ timeout: 500 });
    }).toPass();
    return (await page.getByTestId('cursor').textContent()).match(/-?[\d.]+/g).map(Number);
  };
  const [left, top, span] = [x + 0.1 * width, y + 0.3 * height, 0.6 * width];
  const [a, b] = [await read(left, top), await read(left + span, top)];
  const scale = span / (b[0] - a[0]);
  return [left + (east - a[0]) * scale, top - (north - a[1]) * scale];
}

export async function clickAt(page, ...places) {
  for (const place of places) await page.mouse.click(...(await pixelOf(page, ...place)));
}

export async function drag(page, from, to) {
  const [start, end] = [await pixelOf(page, ...from), await pixelOf(page, ...to)];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 4 });
  await page.mouse.up();
}

/** A figure is taken once it is finished. */
export async function enter(field, text) {
  await field.fill(text);
  await field.press('Enter');
}

export async function launch(page, speed) {
  await button(page, 'Launch').click();
  await page.getByLabel('Speed (× real time)').fill(String(speed));
  await button(page, 'Start the simulation').click();
  await expect(page.getByTestId('State')).toContainText('Under way');
}

/** Asserts, in both themes, that axe finds nothing serious and that no control is cut off by the window. */
export async function expectUsable(page) {
  for (const theme of ['Daylight theme', 'Dark theme']) {
    // The page has no frames, so axe needs no second page in which to gather their results.
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
    const { violations } = await axe.analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`)).toEqual([]);
    const overflowing = await page.evaluate(() =>
      [document.documentElement, ...document.querySelectorAll('.scroll, .strip dd, .timeline, header, footer, .dialog')]
        .filter((each) => each.scrollWidth > each.clientWidth + 1)
        .map((each) => each.className),
    );
    expect(overflowing).toEqual([]);
    const switcher = page.getByRole('button', { name: theme, includeHidden: true });
    await switcher.dispatchEvent('click');
    await expect(switcher).toBeHidden();
  }
}
