import { expect } from '@playwright/test';
import { button, launch, testUndrawn as test } from './fixtures.ts';

const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The scene as the mouse meets it. Pixels count from its middle. */
async function sceneOf(page) {
  const { x, y, width, height } = await page.getByTestId('scene').boundingBox();
  const onPage = ([right, down]) => [Math.round(x + width / 2 + right), Math.round(y + height / 2 + down)];
  const instruments = () =>
    page.evaluate(() => {
      const [arrow, bar, cursor] = document.querySelector('.instruments').children;
      return {
        north: arrow.style.rotate,
        pixelsPerMetre: parseFloat(bar.style.width) / parseFloat(bar.textContent),
        place: cursor?.textContent.match(/-?[\d.]+/g).map(Number),
      };
    });
  const at = async (pixel) => (await page.mouse.move(...onPage(pixel)), instruments());
  await expect.poll(async () => (await at([0, 0])).place).toBeDefined();
  return {
    at,
    click: (pixel) => page.mouse.click(...onPage(pixel)),
    choose: (name) => button(page, name).click(),
    async drag(from, to, button = 'left') {
      // The camera takes hold only once the pointer has begun to move.
      await page.mouse.move(...onPage([from[0] - 3, from[1]]));
      await page.mouse.down({ button });
      await page.mouse.move(...onPage(from));
      await page.mouse.move(...onPage(to));
      await page.mouse.up({ button });
      return instruments();
    },
    async zoomIn(pixel) {
      const before = await at(pixel);
      await page.mouse.wheel(0, -100);
      await expect.poll(async () => (await instruments()).pixelsPerMetre).toBeGreaterThan(1.2 * before.pixelsPerMetre);
      return before;
    },
  };
}

/** Clear of the handles and of the controls over the scene. */
const [FROM, TO, MIDDLE] = [[-180, 40], [-100, 90], [0, 0]]; // prettier-ignore

async function expectTopToMove({ at, drag, zoomIn }) {
  const before = await at(FROM);
  const panned = await drag(FROM, TO);
  expect(apart(panned.place, before.place)).toBeLessThan(0.3);
  expect(panned.north).toBe('0deg');
  await zoomIn(TO);
  expect(apart((await at(TO)).place, before.place)).toBeLessThan(0.3);
}

async function expectEachCameraToMove(page) {
  const scene = await sceneOf(page);
  const { at, choose, drag, zoomIn } = scene;
  await expectTopToMove(scene);

  await choose('3D');
  const tilted = await at(MIDDLE);
  const turned = await drag(FROM, TO);
  expect(turned.north).not.toBe(tilted.north);
  const panned = await drag(TO, FROM, 'right');
  expect(panned.north).toBe(turned.north);
  expect(apart((await at(MIDDLE)).place, tilted.place)).toBeGreaterThan(2);
  const { place: pointed } = await zoomIn(TO);
  expect(apart((await at(TO)).place, pointed)).toBeLessThan(0.5);

  await choose('Follow');
  const vehicle = await at(MIDDLE);
  const { north } = await drag(FROM, TO);
  expect(north).not.toBe(vehicle.north);
  await zoomIn(TO);
  expect(apart((await at(MIDDLE)).place, vehicle.place)).toBeLessThan(1);
  await expect(button(page, 'Follow')).toHaveAttribute('aria-pressed', 'true');
  // A pan lets go of the vehicle, and the picture does not jump.
  await drag(FROM, [FROM[0] + 80, FROM[1]], 'right');
  await expect(button(page, '3D')).toHaveAttribute('aria-pressed', 'true');
  const left = await at([80, 0]);
  expect(left.north).toBe(north);
  expect(apart(left.place, vehicle.place)).toBeLessThan(1);

  await choose('Top');
  return scene;
}

test('every camera pans and zooms in every view, and goals are still placed and dragged under the pointer', async ({
  page,
}) => {
  const scene = await expectEachCameraToMove(page);
  const { at, choose, click, drag, zoomIn } = scene;
  await expectTopToMove(scene);
  const typed = (name) =>
    Promise.all(['east', 'north'].map(async (axis) => Number(await page.getByLabel(`${name} ${axis}`).inputValue())));

  // Follow puts the start in the middle. Its handle can be taken again only if it has stayed under the pointer.
  await choose('Follow');
  await choose('Top');
  const start = await typed('Start');
  const { place } = await drag(MIDDLE, TO);
  expect(apart(await typed('Start'), place)).toBeLessThan(0.3);
  await drag(TO, MIDDLE);
  await choose('3D');
  await drag(MIDDLE, [0, 150]);
  await drag([0, 150], MIDDLE);
  expect(apart(await typed('Start'), start)).toBeLessThan(0.3);

  await choose('Top');
  await choose('Place a goal');
  await zoomIn(TO);
  const { place: pointed } = await at(FROM);
  await click(FROM);
  expect(apart(await typed('Goal 2'), pointed)).toBeLessThan(0.3);
  await choose('Undo');

  await launch(page, 4);
  await page.keyboard.press('h');
  // Follow's middle keeps still only once the vehicle does.
  await expect(page.getByText('Hold acknowledged')).toBeVisible();
  await expect(page.getByTestId('Speed')).toContainText(/0\.0\d? m\/s/);
  await expectEachCameraToMove(page);
  await page.keyboard.press('x');
  await page.keyboard.press('x');
  // The end of the run takes the command bar away, which would move the scene under the mouse.
  await expect(page.getByTestId('State')).toContainText('Stopped');
  await choose('Replay');
  await expect(page.getByRole('complementary', { name: 'Measures' })).toBeVisible();
  await expectEachCameraToMove(page);
});
