import type { Vec3 } from '../geometry/vector.ts';
import { BINARY } from './crossed-cells.built.ts';
import { LEAF_CELLS, LEAF_SIZE } from './voxel-block-map.ts';

/** A ray's length in the fixed-point units of its walk. */
export const WHOLE_RAY = 2 ** 29;
/** The grid has at most this many cells, a byte each. */
const MAX_CELLS = 2 ** 25;
/** It pays only while it has no more than this many cells for each step of the rays. */
const MAX_CELLS_A_STEP = 12;
/** Fewer rays than this share too few cells. */
const MIN_RAYS = 2000;

/** Addresses in the module's memory, after its own: what a call gives back, and the rays' ends. The grid comes next. */
const RESULTS = 1024;
const ENDS = RESULTS + 2 * LEAF_CELLS;
const PAGE = 2 ** 16;

/** See wasm/crossed-cells.ts. */
interface Loops extends Record<'span' | 'walk' | 'gather', (...numbers: number[]) => number> {
  memory: { buffer: ArrayBuffer; grow(pages: number): void };
}

declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object) => { exports: Loops };
};

let compiled: object | undefined;

/**
 * The cells that a dense scan's rays cross. Most are crossed by many rays, so the walk only sets a byte in one flat grid,
 * and the map is then changed once for each cell. Its walk is the same as `ScanIntegrator`'s, to the last bit. Lengths are in cells.
 */
export class CrossedCells {
  private loops: Loops | undefined;
  /** The grid's address. All from there on is zero between scans. */
  private grid = ENDS;
  /** The grid's first cell, and its size. Both are whole leaves. */
  private low: Vec3 = [0, 0, 0];
  private size: Vec3 = [0, 0, 0];

  /**
   * Marks every cell that a ray from `origin` enters within `range`, but not its last. `ends` are in metres.
   * Returns false, having marked none, if the scan is too sparse for that to pay.
   */
  walk(origin: Vec3, ends: ArrayLike<number>, scale: number, range: number): boolean {
    const count = ends.length / 3;
    if (count < MIN_RAYS) return false;
    const loops = (this.loops ??= new WebAssembly.Instance((compiled ??= new WebAssembly.Module(BINARY))).exports);
    this.grid = Math.max(this.grid, ENDS + 64 * Math.ceil(ends.length / 8));
    new Float64Array(this.reserve(this.grid), ENDS, ends.length).set(ends);
    let steps = 0;
    origin.forEach((from, axis) => {
      loops.span(ENDS + 8 * axis, count, scale, from, range, RESULTS);
      const [least, most, sum] = new Float64Array(loops.memory.buffer, RESULTS, 3);
      // A cell to spare on each side covers rounding in the walk.
      this.low[axis] = LEAF_SIZE * Math.floor((least - 1) / LEAF_SIZE);
      this.size[axis] = LEAF_SIZE * (Math.floor((most + 1) / LEAF_SIZE) + 1) - this.low[axis];
      steps += sum;
    });
    const [row, layer] = [this.size[0], this.size[0] * this.size[1]];
    const cells = layer * this.size[2];
    if (!(cells <= Math.min(MAX_CELLS, MAX_CELLS_A_STEP * steps))) return false;
    this.reserve(this.grid + cells);
    const [i, j, k] = origin.map((from, axis) => Math.floor(from) - this.low[axis]);
    loops.walk(ENDS, count, scale, range, ...origin, this.grid + i + row * j + layer * k, row, layer);
    return true;
  }

  /** Gives `visit` each leaf's key and the first `count` of `cells`, which are those crossed in it, and empties the grid. */
  drain(visit: (x: number, y: number, z: number, cells: Uint16Array, count: number) => void): void {
    const { grid, low, size } = this;
    const { memory, gather } = this.loops!;
    const cells = new Uint16Array(memory.buffer, RESULTS, LEAF_CELLS);
    const [row, layer] = [size[0], size[0] * size[1]];
    try {
      for (let z = 0; z < size[2]; z += LEAF_SIZE)
        for (let y = 0; y < size[1]; y += LEAF_SIZE)
          for (let x = 0; x < size[0]; x += LEAF_SIZE) {
            const count = gather(grid + x + row * y + layer * z, row, layer, RESULTS);
            if (count > 0) visit((low[0] + x) >> 4, (low[1] + y) >> 4, (low[2] + z) >> 4, cells, count);
          }
    } catch (error) {
      new Uint8Array(memory.buffer).fill(0, grid);
      throw error;
    }
  }

  private reserve(bytes: number): ArrayBuffer {
    const { memory } = this.loops!;
    if (bytes > memory.buffer.byteLength) memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE));
    return memory.buffer;
  }
}
