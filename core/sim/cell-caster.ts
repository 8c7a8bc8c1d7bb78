import { BlockTable } from '../autonomy/geometry/block-table.ts';
import { clamp, type Vec3 } from '../autonomy/geometry/vector.ts';
import { cellIndex, EVEN, LEAF_CELLS, type VoxelBlockMap } from '../autonomy/mapping/voxel-block-map.ts';

/** In cells: how far round a leaf is looked. With it, a row of the leaf fills the bits of one integer. */
const MARGIN = 8;
const WIDTH = 16 + 2 * MARGIN;
const FAR_FROM_ALL = new Uint8Array(LEAF_CELLS).fill(MARGIN + 1);

const casters = new WeakMap<VoxelBlockMap, CellCaster>();

/** Casts rays at the occupied cells of a map that no longer changes. A ray crosses a whole empty cube at each step. */
export class CellCaster {
  private readonly tree: VoxelBlockMap;
  /** For each cell, the steps to the nearest occupied one, as a king moves. */
  private readonly distances = new BlockTable<Uint8Array>();
  /** For each row of a leaf, a bit for each occupied cell. */
  private readonly rows = new BlockTable<Uint16Array>();

  private constructor(tree: VoxelBlockMap) {
    this.tree = tree;
  }

  static of(tree: VoxelBlockMap): CellCaster {
    if (!casters.has(tree)) casters.set(tree, new CellCaster(tree));
    return casters.get(tree)!;
  }

  /** The distance along a unit vector to the first occupied cell, or `range`. */
  cast(origin: Vec3, x: number, y: number, z: number, range: number): number {
    const size = this.tree.resolution;
    const fromX = origin[0] / size;
    const fromY = origin[1] / size;
    const fromZ = origin[2] / size;
    let i = Math.floor(fromX) | 0;
    let j = Math.floor(fromY) | 0;
    let k = Math.floor(fromZ) | 0;
    for (let travelled = 0; travelled * size < range;) {
      const free = this.distancesIn(i >> 4, j >> 4, k >> 4)[cellIndex(i, j, k)] - 1;
      if (free < 0) return travelled * size;
      const toX = exitOf(i, free, fromX, x);
      const toY = exitOf(j, free, fromY, y);
      const toZ = exitOf(k, free, fromZ, z);
      travelled = Math.min(toX, toY, toZ);
      i = cellAfter(i, free, fromX + x * travelled, toX === travelled ? x : 0);
      j = cellAfter(j, free, fromY + y * travelled, toY === travelled && toX > travelled ? y : 0);
      k = cellAfter(k, free, fromZ + z * travelled, toX > travelled && toY > travelled ? z : 0);
    }
    return range;
  }

  private distancesIn(x: number, y: number, z: number): Uint8Array {
    return this.distances.get(x, y, z) ?? this.distances.add(x, y, z, this.measure(x, y, z));
  }

  /** Grows the occupied cells in and round a leaf by one cell at a time, and counts the rounds that each stays empty. */
  private measure(x: number, y: number, z: number): Uint8Array {
    let bits = new Int32Array(WIDTH * WIDTH);
    for (let dz = -1; dz <= 1; dz++)
      for (let dy = -1; dy <= 1; dy++) {
        const [west, own, east] = [-1, 0, 1].map((dx) => this.rowsOf(x + dx, y + dy, z + dz));
        for (let row = 0; row < 256; row++) {
          const j = 16 * dy + (row & 15) + MARGIN;
          const k = 16 * dz + (row >> 4) + MARGIN;
          if (j >= 0 && j < WIDTH && k >= 0 && k < WIDTH)
            bits[j + WIDTH * k] = (west[row] >> MARGIN) | (own[row] << MARGIN) | (east[row] << (16 + MARGIN));
        }
      }
    if (!bits.some(Boolean)) return FAR_FROM_ALL;
    const distances = FAR_FROM_ALL.slice();
    const reached = new Uint16Array(256);
    let spare = new Int32Array(bits.length);
    for (let round = 0; round <= MARGIN; round++) {
      for (let row = 0; row < 256; row++) {
        const now = (bits[(row & 15) + MARGIN + WIDTH * ((row >> 4) + MARGIN)] >>> MARGIN) & 0xffff;
        for (let fresh = now & ~reached[row]; fresh !== 0; fresh &= fresh - 1)
          distances[16 * row + 31 - Math.clz32(fresh & -fresh)] = round;
        reached[row] = now;
      }
      for (let at = 0; at < bits.length; at++) bits[at] |= (bits[at] << 1) | (bits[at] >>> 1);
      // A row at the edge spills into the far side, where it cannot reach the leaf in time.
      for (const step of [1, WIDTH]) {
        for (let at = 0; at < bits.length; at++)
          spare[at] = bits[at] | bits[(at - step) & (bits.length - 1)] | bits[(at + step) & (bits.length - 1)];
        [bits, spare] = [spare, bits];
      }
    }
    return distances;
  }

  private rowsOf(x: number, y: number, z: number): Uint16Array {
    const known = this.rows.get(x, y, z);
    if (known) return known;
    const rows = new Uint16Array(256);
    const cells = this.tree.findLeaf(x, y, z)?.logOdds;
    for (let cell = 0; cells && cell < LEAF_CELLS; cell++) if (cells[cell] >= EVEN) rows[cell >> 4] |= 1 << (cell & 15);
    return this.rows.add(x, y, z, rows);
  }
}

/** Along one axis: how far a ray goes before it leaves the cube that reaches `free` cells round `cell`. */
function exitOf(cell: number, free: number, from: number, way: number): number {
  return way === 0 ? Infinity : ((way > 0 ? cell + free + 1 : cell - free) - from) / way;
}

/** Along one axis: the cell just beyond that cube if the ray leaves it `outward`, or else the one at `place` within it. */
function cellAfter(cell: number, free: number, place: number, outward: number): number {
  if (outward !== 0) return outward > 0 ? cell + free + 1 : cell - free - 1;
  return clamp(Math.floor(place) | 0, cell - free, cell + free);
}
