import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { ScanIntegrator } from '../../core/autonomy/mapping/integrator.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { EVEN, LOG_ODDS_STEP, VoxelBlockMap, SUREST_OCCUPIED } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { gapToBox, upperTail } from '../support/truth.ts';
import { queryAt } from '../../core/autonomy/mapping/map-query.ts';

const occupancyAt = (map, point) => queryAt(map, point).occupancy;

const EYE = [0.25, 0.25, 0.25];
const newMap = () =>
  new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, { horizontal: 0.01, vertical: 0.01, heading: 0 });
/** Beams along x that end in cell `cell`. */
const ping = (map, t, cell, times = 1, y = 0.25) => {
  for (let i = 0; i < times; i++) map.insert(t, [0.25, y, 0.25], [0.5 * cell + 0.25, y, 0.25], 20);
};

test('hits add 0.85 and misses -0.4, once a scan, within [-2, 3.5]', () => {
  const tree = new VoxelBlockMap(0.5);
  const integrator = new ScanIntegrator(tree, { shadows: false, keepPartlyFilled: false });
  const logOdds = (cell) => (tree.logOddsAt(cell, 0, 0) - EVEN) * LOG_ODDS_STEP;
  integrator.insert(EYE, [5.25, 0.25, 0.25, 5.3, 0.3, 0.3, 8.25, 0.25, 0.25], 20);
  expect(logOdds(10)).toBeCloseTo(0.85);
  expect(logOdds(3)).toBeCloseTo(-0.4);
  for (let i = 0; i < 600; i++) integrator.insert(EYE, [5.25, 0.25, 0.25], 20);
  expect(logOdds(10)).toBeCloseTo(3.5);
  expect(logOdds(3)).toBeCloseTo(-2);
});

test('a ray frees exactly the cells that it passes through', () => {
  const random = new Random(3);
  for (let i = 0; i < 100; i++) {
    const [from, to] = [0, 1].map(() => [0, 1, 2].map(() => random.between(-20, 20)));
    const tree = new VoxelBlockMap(0.7);
    new ScanIntegrator(tree, { shadows: false, keepPartlyFilled: false }).insert(from, to, 100);
    const cellAt = (share) => from.map((v, axis) => Math.floor((v + (to[axis] - v) * share) / 0.7));
    const crossings = cellAt(0).reduce((sum, v, axis) => sum + Math.abs(v - cellAt(1)[axis]), 0);
    expect(tree.countCells()).toEqual({ occupied: 1, free: crossings });
    for (let share = 0; share < 1; share += 0.01) expect(tree.logOddsAt(...cellAt(share))).toBeGreaterThan(0);
  }
});

test('a beam that meets nothing frees cells up to the range and hits none', () => {
  const map = newMap();
  map.insert(0, EYE, [30, 0.25, 0.25], 10);
  expect(map.tree.countCells()).toEqual({ occupied: 0, free: 20 });
});

test('merged boxes cover the occupied cells exactly once', () => {
  const cell = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -3, max: 2 })));
  fc.assert(
    fc.property(fc.uniqueArray(cell, { selector: String, maxLength: 150, size: 'max' }), (cells) => {
      const tree = new VoxelBlockMap(1);
      for (const each of cells) tree.setCell(...each, SUREST_OCCUPIED);
      const boxes = knownObstacles([], [tree]).within({ min: [-9, -9, -9], max: [9, 9, 9] });
      const volume = boxes.reduce(
        (sum, { min, max }) => sum + max.reduce((v, high, axis) => v * (high - min[axis]), 1),
        0,
      );
      expect(volume).toBe(cells.length);
      for (const each of cells)
        expect(
          boxes.some(
            (box) =>
              gapToBox(
                each.map((v) => v + 0.5),
                box,
              ) === 0,
          ),
        ).toBe(true);
    }),
    { seed: 2, numRuns: 50 },
  );
});

test('correction 8: old free space never lowers a fresh hit, and a confident fresh view clears an old ghost', () => {
  const map = newMap();
  ping(map, 0, 16, 20);
  ping(map, 6, 10);
  expect(map.stateOf(10, 0, 0)).toBe('occupied');
  ping(map, 6, 10, 20);
  ping(map, 12, 16, 2);
  expect(map.stateOf(10, 0, 0)).toBe('occupied');
  ping(map, 12, 16);
  expect(map.stateOf(10, 0, 0)).toBe('free');
});

test('correction 9: shadow is kept apart from hits, and one direct look overrides any amount of it', () => {
  const map = newMap();
  ping(map, 0, 10, 50);
  expect(map.stateOf(13, 0, 0)).toBe('shadow');
  const around = { min: [6.6, 0.1, 0.1], max: [6.9, 0.4, 0.4] };
  expect([map.surfaces.within(around).length, map.solids.within(around).length]).toEqual([0, 1]);
  map.insert(0, [6.75, 5, 0.25], [6.75, -5, 0.25], 20);
  expect(map.stateOf(13, 0, 0)).toBe('free');
  expect(map.solids.within(around)).toEqual([]);
});

test('rays that graze the empty part of a cell do not wear away the wall in it', () => {
  const map = newMap();
  map.insert(0, [5.25, -5, 0.25], [5.25, 0.45, 0.25], 20);
  ping(map, 6, 30, 50, 0.05);
  expect(map.stateOf(10, 0, 0)).toBe('occupied');
});

test('a single point is sharp in a fresh submap and blurred by the drift since an old one', () => {
  const map = newMap();
  map.moveTo([0, 0, 0]);
  ping(map, 0, 10);
  expect([occupancyAt(map, [5.25, 0.25, 0.25]), occupancyAt(map, [4.75, 0.25, 0.25])]).toEqual([1, 0]);
  map.moveTo([0, 25, 0]);
  const centred = 1 - 2 * upperTail(0.5);
  expect(occupancyAt(map, [5.25, 0.25, 0.25])).toBeCloseTo(centred ** 3, 4);
  expect(occupancyAt(map, [4.75, 0.25, 0.25])).toBeCloseTo((upperTail(0.5) - upperTail(1.5)) * centred ** 2, 4);
});

test('a forgotten submap is unknown space again', () => {
  const map = newMap();
  map.moveTo([0, 0, 0]);
  ping(map, 0, 10);
  map.moveTo([0, 25, 0]);
  ping(map, 6, 10, 1, 25);
  expect(map.surfaces.within({ min: [0, -1, 0], max: [9, 30, 1] })).toHaveLength(2);
  expect([map.forgetBeyond(0.6), map.forgetBeyond(0.4)]).toEqual([0, 1]);
  expect([map.stateOf(10, 0, 0), map.stateOf(3, 0, 0), map.stateOf(10, 50, 0)]).toEqual([
    'unknown',
    'unknown',
    'occupied',
  ]);
  expect(map.surfaces.within({ min: [0, -1, 0], max: [9, 30, 1] })).toHaveLength(1);
});

test('idle leaves of free space share their memory, and lose nothing when a scan enters one again', () => {
  const map = newMap();
  map.insert(0, EYE, [99, 0.25, 0.25], 20);
  for (const t of [6, 12]) ping(map, t, 10, 1, 50);
  const [first, second] = [0, 1].map((x) => map.tree.findLeaf(x, 0, 0));
  expect(first.submap).toBe(second.submap);
  ping(map, 12, 10);
  expect([map.stateOf(10, 0, 0), map.stateOf(26, 0, 0)]).toEqual(['occupied', 'free']);
  expect([first.submap[10], second.submap[10]]).toEqual([2, 0]);
});
