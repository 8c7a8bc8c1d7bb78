import type { Box, Vec3 } from '../../autonomy/geometry/vector.ts';
import { lerp } from '../../autonomy/geometry/vector.ts';
import { MapTooLarge, VoxelBlockMap, SUREST_OCCUPIED } from '../../autonomy/mapping/voxel-block-map.ts';
import { MAX_LEAVES } from '../octomap-bt.ts';

/** Cells written, counting repeats, which bounds the time that a file can take. */
const MAX_WRITES = 200_000_000;
/** The cost of a column of a triangle, in writes. */
const COLUMN_COST = 12;
/** In cells: a box that ends this near a cell's face does not reach into the next. */
const SLACK = 1e-6;

/** Marks every cell that a shape touches, so that the map never has less than the shape. Lengths are metres. */
export class Raster {
  readonly tree: VoxelBlockMap;
  private writes = 0;

  constructor(resolution: number) {
    this.tree = new VoxelBlockMap(resolution, MAX_LEAVES);
  }

  point(point: Vec3): void {
    const [i, j, k] = this.inCells(point).map(Math.floor);
    this.column(i, j, k, k, SUREST_OCCUPIED);
  }

  /** A lower `value` never replaces a higher one, so free space cannot erase an obstacle. */
  box({ min, max }: Box, value: number = SUREST_OCCUPIED): void {
    const low = this.inCells(min).map((at) => Math.floor(at + SLACK));
    const high = this.inCells(max).map((at, axis) => Math.max(low[axis], Math.floor(at - SLACK)));
    if (!(high.reduce((leaves, last, axis) => leaves * Math.ceil((last - low[axis] + 1) / 16), 1) <= MAX_LEAVES))
      throw new MapTooLarge('one of its cells covers too many of ours');
    for (let j = low[1]; j <= high[1]; j++)
      for (let i = low[0]; i <= high[0]; i++) this.column(i, j, low[2], high[2], value);
  }

  /** `floor` gives, for a column's lowest cell on the triangle, the cell down to which it is filled. */
  triangle(corners: Vec3[], floor: (k: number) => number = (k) => k): void {
    slice(
      corners.map((corner) => this.inCells(corner)),
      0,
      (strip, i) =>
        slice(strip, 1, (piece, j) => {
          const [low, high] = spanOf(piece, 2);
          this.writes += COLUMN_COST;
          this.column(i, j, floor(low), high, SUREST_OCCUPIED);
        }),
    );
  }

  private inCells([x, y, z]: Vec3): Vec3 {
    const { resolution } = this.tree;
    return [x / resolution, y / resolution, z / resolution];
  }

  private column(i: number, j: number, low: number, high: number, value: number): void {
    this.writes += high - low + 1;
    if (!(this.writes <= MAX_WRITES)) throw new MapTooLarge('its surfaces cover too many cells');
    for (let k = low; k <= high; k++) if (this.tree.logOddsAt(i, j, k) < value) this.tree.setCell(i, j, k, value);
  }
}

/** The first and last cell that a polygon reaches along an axis. */
function spanOf(polygon: Vec3[], axis: number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const corner of polygon) [low, high] = [Math.min(low, corner[axis]), Math.max(high, corner[axis])];
  const first = Math.floor(low + SLACK);
  return [first, Math.max(first, Math.floor(high - SLACK))];
}

/** Cuts a convex polygon at each cell's face along an axis. */
function slice(polygon: Vec3[], axis: number, use: (piece: Vec3[], cell: number) => void): void {
  const [first, last] = spanOf(polygon, axis);
  let rest = polygon;
  for (let cell = first; cell < last; cell++) {
    const [before, after]: Vec3[][] = [[], []];
    rest.forEach((corner, i) => {
      const next = rest[(i + 1) % rest.length];
      const [here, there] = [corner[axis] - cell - 1, next[axis] - cell - 1];
      if (here <= 0) before.push(corner);
      if (here >= 0) after.push(corner);
      if (here * there >= 0) return;
      const crossing = lerp(corner, next, here / (here - there));
      before.push(crossing);
      after.push(crossing);
    });
    use(before, cell);
    rest = after;
  }
  use(rest, last);
}
