// What is done for speed or memory, against the plain way of doing it.
import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { ScanIntegrator } from '../../core/autonomy/mapping/integrator.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { EVEN, UNKNOWN, VoxelBlockMap } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { ClearanceField } from '../../core/autonomy/safety/clearance-field.ts';
import { World } from '../../core/sim/world.ts';
import { seeds } from '../support/flying.ts';
import { gapToBox } from '../support/truth.ts';

const draw = (random, low, high) => [0, 1, 2].map(() => random.between(low, high));

test.for(seeds(5))('a ray meets the cells of a map where it meets the same cells as boxes (seed %i)', (seed) => {
  const [random, tree] = [new Random(seed), new VoxelBlockMap(0.25)];
  const cells = Array.from({ length: 150 * seed }, () => draw(random, -24, 24).map(Math.floor));
  for (const cell of cells) tree.setCell(...cell, EVEN + 1);
  const boxes = cells.map((cell) => ({ min: cell.map((i) => i / 4), max: cell.map((i) => (i + 1) / 4) }));
  const worlds = [new World({ boxes: [], trees: [tree] }), new World({ boxes, trees: [] })];
  let hits = 0;
  for (let i = 0; i < 600; i++) {
    const origin = draw(random, -7, 7);
    const way = cells[i % cells.length].map((cell, axis) => (cell + 2 * random.next()) / 4 - origin[axis]);
    if (i % 5 === 0) way[i % 3] = 0;
    const [ours, plain] = worlds.map((world) => world.rayCaster(origin, 12)(...way.map((v) => v / Math.hypot(...way))));
    expect(ours).toBeCloseTo(plain, 9);
    hits += +(plain < Infinity);
  }
  expect(hits).toBeGreaterThan(50);
});

test('the clearance among crowded and overlapping boxes is the least of all their distances', () => {
  const random = new Random(1);
  const boxes = Array.from({ length: 200 }, () => {
    const min = draw(random, -6, 6).map((value) => Math.round(4 * value) / 4);
    return { min, max: min.map((value) => value + 0.25 * (1 + random.below(8))) };
  });
  const field = new ClearanceField(knownObstacles(boxes), 0.5, 5);
  for (let i = 0; i < 5000; i++) {
    const point = draw(random, -10, 10);
    expect(field.distance(...point)).toBeCloseTo(Math.min(5, ...boxes.map((box) => gapToBox(point, box))), 9);
  }
});

test.for(seeds(5))(
  'a fine fan frees no cell that its rays do not cross, and nearly all that they do (seed %i)',
  (seed) => {
    const random = new Random(seed);
    const origin = draw(random, 0, 1);
    const ranges = Array.from({ length: 36 }, () => random.between(0.5, 8));
    const ends = Array.from({ length: 720 }, (_, i) => {
      const [range, bearing] = [ranges[Math.floor(i / 20)] + 0.01 * (i % 20), (i * Math.PI) / 360];
      return [origin[0] + range * Math.cos(bearing), origin[1] + range * Math.sin(bearing), origin[2]];
    }).flat();
    const [bundled, plain] = [true, false].map((keepPartlyFilled) => {
      const tree = new VoxelBlockMap(0.1);
      new ScanIntegrator(tree, { shadows: false, keepPartlyFilled }).insert(origin, ends, 10);
      return tree;
    });
    const strays = bundled.leaves.flatMap(({ key, logOdds }) =>
      [...logOdds].filter((value, cell) => value !== UNKNOWN && value !== plain.findLeaf(...key)?.logOdds[cell]),
    );
    expect(strays).toEqual([]);
    expect(bundled.countCells().free / plain.countCells().free).toBeGreaterThan(0.98);
  },
);

test('the leaves that a vehicle has left and forgotten are packed, and come back as they were', () => {
  const map = new CumulativeMap({ resolution: 0.2, submapPeriod: 5 }, { horizontal: 0.01, vertical: 0.01, heading: 0 });
  const random = new Random(1);
  const scan = (t, x) => {
    map.moveTo([x, 0, 0]);
    const ends = Array.from({ length: 300 }, () => draw(random, -6, 6).with(0, x + 7)).flat();
    map.insert(t, [x, 0, 0], ends, 12);
  };
  for (const [i, x] of [0, 0, 100, 100].entries()) scan(6 * i, x);
  const left = map.tree.leaves.filter(({ key }) => key[0] < 10);
  const contents = () => left.map(({ logOdds, submap, echo, shadow }) => [logOdds, submap, echo, shadow].join(';'));
  const before = contents();
  map.forgetBeyond(0.1);
  scan(30, 100);
  expect([left.length > 20, left.every(({ isPacked }) => isPacked)]).toEqual([true, true]);
  expect(contents()).toEqual(before);
});
