import { norm, type Vec3 } from '../geometry/vector.ts';
import { LEAF_CELLS, LEAF_SIZE } from './voxel-block-map.ts';

/** A ray's length in the fixed-point units of its walk. */
export const WHOLE_RAY = 2 ** 29;
/** The grid has at most this many cells, a byte each. */
const MAX_CELLS = 2 ** 25;
/** It pays only while it has no more than this many cells for each step of the rays. */
const MAX_CELLS_A_STEP = 12;
/** Fewer rays than this share too few cells. */
const MIN_RAYS = 2000;

/**
 * The cells that a dense scan's rays cross. Most are crossed by many rays, so the walk only sets a byte in one flat grid,
 * and the map is then changed once for each cell. Its walk is the same as `ScanIntegrator`'s, to the last bit. Lengths are in cells.
 */
export class CrossedCells {
  /** All zero between scans. */
  private grid = new Uint8Array(0);
  /** The grid's first cell, and its size. Both are whole leaves. */
  private low: Vec3 = [0, 0, 0];
  private size: Vec3 = [0, 0, 0];

  /** Sizes the grid for rays from `origin` to `ends`, which are in metres. Returns whether it is worth using. */
  prepare(origin: Vec3, ends: ArrayLike<number>, scale: number, range: number): boolean {
    if (ends.length < 3 * MIN_RAYS) return false;
    const [min, max] = [[...origin], [...origin]];
    let steps = 0;
    for (let axis = 0; axis < 3; axis++) {
      const [low, high, sum] = spanOf(ends, axis, scale, origin[axis], range);
      [min[axis], max[axis], steps] = [low, high, steps + sum];
    }
    // A cell to spare on each side covers rounding in the walk.
    this.low = min.map((value) => LEAF_SIZE * Math.floor((value - 1) / LEAF_SIZE)) as Vec3;
    this.size = max.map(
      (value, axis) => LEAF_SIZE * (Math.floor((value + 1) / LEAF_SIZE) + 1) - this.low[axis],
    ) as Vec3;
    const cells = this.size[0] * this.size[1] * this.size[2];
    if (!(cells <= Math.min(MAX_CELLS, MAX_CELLS_A_STEP * steps))) return false;
    if (this.grid.length < cells) this.grid = new Uint8Array(Math.min(MAX_CELLS, 2 * cells));
    return true;
  }

  /** Marks every cell that a ray enters within `range`, but not its last. */
  walk([ox, oy, oz]: Vec3, ends: ArrayLike<number>, scale: number, range: number): void {
    const { grid, low, size } = this;
    const [i, j, k] = [Math.floor(ox), Math.floor(oy), Math.floor(oz)];
    const [row, layer] = [size[0], size[0] * size[1]];
    const first = i - low[0] + row * (j - low[1]) + layer * (k - low[2]);
    for (let at = 0; at < ends.length; at += 3) {
      const dx = ends[at] * scale - ox;
      const dy = ends[at + 1] * scale - oy;
      const dz = ends[at + 2] * scale - oz;
      const whole = norm(dx, dy, dz);
      if (!(whole > 0 && whole < Infinity)) continue;
      const length = Math.min(whole, range);
      const x = (dx / whole) * length;
      const y = (dy / whole) * length;
      const z = (dz / whole) * length;
      const countX = Math.abs(Math.floor(ox + x) - i);
      const countY = Math.abs(Math.floor(oy + y) - j);
      const countZ = Math.abs(Math.floor(oz + z) - k);
      mark(
        grid,
        first,
        (countX + countY + countZ) | 0,
        x < 0 ? -1 : 1,
        y < 0 ? -row : row,
        z < 0 ? -layer : layer,
        firstCrossing(countX, x, ox - i),
        firstCrossing(countY, y, oy - j),
        firstCrossing(countZ, z, oz - k),
        spacingOf(x),
        spacingOf(y),
        spacingOf(z),
      );
    }
  }

  /** Gives `visit` each leaf's key and the first `count` of `cells`, which are those crossed in it, and empties the grid. */
  drain(visit: (x: number, y: number, z: number, cells: Uint16Array, count: number) => void): void {
    const { grid, low, size } = this;
    const [words, cells] = [new Int32Array(grid.buffer), new Uint16Array(LEAF_CELLS)];
    const [row, layer] = [size[0] / 4, (size[0] * size[1]) / 4];
    try {
      for (let z = 0; z < size[2]; z += LEAF_SIZE)
        for (let y = 0; y < size[1]; y += LEAF_SIZE)
          for (let x = 0; x < size[0]; x += LEAF_SIZE) {
            const count = gather(words, (x / 4 + row * y + layer * z) | 0, row | 0, layer | 0, cells);
            if (count > 0) visit((low[0] + x) >> 4, (low[1] + y) >> 4, (low[2] + z) >> 4, cells, count);
          }
    } catch (error) {
      grid.fill(0);
      throw error;
    }
  }
}

/** The least and the most of one axis of the rays, cut at `range`, and the sum of their lengths along it. */
function spanOf(ends: ArrayLike<number>, axis: number, scale: number, origin: number, range: number): Vec3 {
  let low = 0;
  let high = 0;
  let sum = 0;
  for (let at = axis; at < ends.length; at += 3) {
    const run = ends[at] * scale - origin;
    if (run < low) low = run;
    if (run > high) high = run;
    if (run === run) sum += Math.min(Math.abs(run), range);
  }
  return [origin + Math.max(low, -range), origin + Math.min(high, range), sum];
}

const spacingOf = (run: number): number => Math.min(WHOLE_RAY / Math.abs(run) + 0.5, 2 * WHOLE_RAY) | 0;

const firstCrossing = (count: number, run: number, within: number): number =>
  (count === 0 ? 2 * WHOLE_RAY : (run < 0 ? within : 1 - within) * (WHOLE_RAY / Math.abs(run))) | 0;

// prettier-ignore
function mark(
  grid: Uint8Array, cell: number, steps: number,
  stepX: number, stepY: number, stepZ: number,
  nextX: number, nextY: number, nextZ: number,
  spanX: number, spanY: number, spanZ: number,
): void {
  for (; steps > 0; steps--) {
    grid[cell] = 1;
    // No mask waits for another, so the processor works out all three at once.
    const xy = (nextX - nextY) | 0;
    const xz = (nextX - nextZ) | 0;
    const yz = (nextY - nextZ) | 0;
    const onX = (xy & xz) >> 31;
    const onY = (~xy & yz) >> 31;
    const onZ = ~(xz | yz) >> 31;
    nextX = (nextX + (spanX & onX)) | 0;
    nextY = (nextY + (spanY & onY)) | 0;
    nextZ = (nextZ + (spanZ & onZ)) | 0;
    cell = (cell + ((stepX & onX) | (stepY & onY) | (stepZ & onZ))) | 0;
  }
}

/** Lists and clears the marked cells of the leaf whose first word is `first`. */
function gather(words: Int32Array, first: number, row: number, layer: number, cells: Uint16Array): number {
  let count = 0;
  for (let line = 0; line < LEAF_SIZE * LEAF_SIZE; line++) {
    const at = first + row * (line & 15) + layer * (line >> 4);
    if ((words[at] | words[at + 1] | words[at + 2] | words[at + 3]) === 0) continue;
    for (let part = 0; part < 4; part++) {
      const word = words[at + part];
      const cell = 16 * line + 4 * part;
      words[at + part] = 0;
      cells[count] = cell;
      cells[(count += word & 1)] = cell + 1;
      cells[(count += (word >> 8) & 1)] = cell + 2;
      cells[(count += (word >> 16) & 1)] = cell + 3;
      count += word >> 24;
    }
  }
  return count;
}
