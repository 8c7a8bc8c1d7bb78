import { expect, test, vi } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CrossedCells } from '../../core/autonomy/mapping/crossed-cells.ts';
import { ScanIntegrator } from '../../core/autonomy/mapping/integrator.ts';
import { MapTooLarge, VoxelBlockMap } from '../../core/autonomy/mapping/voxel-block-map.ts';

/** Rays in every direction, some along the axes, on cells' faces, of no length, or not numbers. */
function scanFrom(origin, random) {
  const run = () => [0, 0.4, 2 * random.normal(), 2 * random.normal(), 2 * random.normal()][random.below(5)];
  return [...Array.from({ length: 6000 }, () => origin.map((value) => value + run())).flat(), NaN, 0, 0];
}

const cellsOf = ({ leaves }) =>
  Object.fromEntries(
    leaves
      .filter(({ logOdds }) => logOdds.some(Boolean))
      .map(({ key, logOdds }) => [key, Buffer.from(logOdds).toString('hex')]),
  );

test.for([Infinity, 3])('a dense scan gives the same cells as the plain walk, with a range of %s', (range) => {
  const walk = vi.spyOn(CrossedCells.prototype, 'walk');
  const [dense, plain] = [false, true].map((plainWalk) => {
    const [tree, random] = [new VoxelBlockMap(0.2), new Random(1)];
    const integrator = new ScanIntegrator(tree, { shadows: range === 3, keepPartlyFilled: false, plainWalk });
    for (const origin of [
      [0, 0, 0],
      [-3.2, 0.07, 1.01],
      [0.5, -1.3, 0.2],
    ])
      integrator.insert(origin, scanFrom(origin, random), range);
    return cellsOf(tree);
  });
  expect([walk.mock.calls.length, Object.keys(dense).length > 8]).toEqual([3, true]);
  expect(dense).toEqual(plain);
  walk.mockRestore();
});

test('a dense scan that outgrows the map is refused', () => {
  const integrator = new ScanIntegrator(new VoxelBlockMap(0.2, 4), { shadows: false, keepPartlyFilled: false });
  const far = scanFrom([0, 0, 0], new Random(1)).map((value) => 100 * value);
  expect(() => integrator.insert([0, 0, 0], far, 5)).toThrow(MapTooLarge);
});
