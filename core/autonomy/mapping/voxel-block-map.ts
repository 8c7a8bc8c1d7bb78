import { deflateSync, inflateSync } from 'fflate';
import { BlockTable } from '../geometry/block-table.ts';
import { emptyBox, enclose, type Box, type Vec3 } from '../geometry/vector.ts';

/** Cells along a leaf's edge. A cell's index in its leaf is x + 16 y + 256 z. */
export const LEAF_SIZE = 16;
export const LEAF_CELLS = LEAF_SIZE ** 3;

/** Log-odds are bytes in steps of 0.05 about `EVEN`; 0 means never observed. */
export const LOG_ODDS_STEP = 0.05;
export const UNKNOWN = 0;
export const EVEN = 64;
export const HIT = 17;
export const MISS = -8;
export const SUREST_FREE = EVEN - 40;
export const SUREST_OCCUPIED = EVEN + 70;

export function cellIndex(x: number, y: number, z: number): number {
  return (x & 15) | ((y & 15) << 4) | ((z & 15) << 8);
}

const FIRST_SUBMAP = new Uint16Array(LEAF_CELLS);
const NO_MARKS = new Uint8Array(LEAF_CELLS);
const NO_ECHOES = new Uint32Array(LEAF_CELLS);
const NO_SHADOWS = new Uint8Array(LEAF_CELLS);

export class MapTooLarge extends Error {}

/** What a leaf holds for each of its cells. */
export class Cells {
  logOdds: Uint8Array = new Uint8Array(LEAF_CELLS);
  /** The submap whose evidence the cell holds. */
  submap: Uint16Array = FIRST_SUBMAP;
  /** Where in the cell its echoes came from (see echo.ts), or 0. */
  echo: Uint32Array = NO_ECHOES;
  /** Occlusion evidence in log-odds steps. It counts only while the cell is unobserved. */
  shadow: Uint8Array = NO_SHADOWS;
  /** The last scan that updated the cell, modulo 255; valid within `markEpoch`. */
  mark: Uint8Array = NO_MARKS;
}

/** A dense block of cells. */
export class Leaf {
  /** In leaves. */
  readonly key: Vec3;
  markEpoch = 0;
  /** Counts changes to the occupied cells or their submaps. */
  surfaceRevision = 0;
  /** Counts changes to the shadowed cells. */
  shadowRevision = 0;
  /** The last scan that entered this leaf. */
  lastScan = 0;
  /** How often it has been unpacked. */
  unpackings = 0;
  private open: Cells | undefined = new Cells();
  /** While it is not open: the bytes of its own arrays, and its submaps if those are a shared array. */
  private packed: { bytes: Uint8Array; shared: Uint16Array | undefined } | undefined;

  constructor(key: Vec3) {
    this.key = key;
  }

  get cells(): Cells {
    return this.open ?? this.unpack();
  }

  get logOdds(): Uint8Array {
    return this.cells.logOdds;
  }

  get submap(): Uint16Array {
    return this.cells.submap;
  }

  get echo(): Uint32Array {
    return this.cells.echo;
  }

  get shadow(): Uint8Array {
    return this.cells.shadow;
  }

  get mark(): Uint8Array {
    return this.cells.mark;
  }

  get isPacked(): boolean {
    return this.open === undefined;
  }

  /**
   * Frees three quarters of a leaf that holds only free space, by giving all its cells to the oldest of their submaps.
   * `uniform` gives a shared array filled with one submap.
   */
  rest(uniform: (submap: number) => Uint16Array): void {
    const { cells } = this;
    if (cells.mark === NO_MARKS || cells.echo !== NO_ECHOES || cells.shadow !== NO_SHADOWS) return;
    let oldest = 0xffff;
    for (let cell = 0; cell < LEAF_CELLS; cell++)
      if (cells.logOdds[cell] !== UNKNOWN) oldest = Math.min(oldest, cells.submap[cell]);
    cells.submap = uniform(oldest);
    cells.mark = NO_MARKS;
  }

  /** Compresses its cells, and loses nothing. They are unpacked when they are next read. */
  pack(): void {
    const { logOdds, shadow, submap, echo, mark } = this.cells;
    const isPlain = mark === NO_MARKS && echo === NO_ECHOES && shadow === NO_SHADOWS;
    const bytes = new Uint8Array((isPlain ? 1 : 8) * LEAF_CELLS);
    let at = 0;
    for (const part of isPlain ? [logOdds] : [logOdds, shadow, submap, echo]) {
      bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
      at += part.byteLength;
    }
    this.packed = { bytes: deflateSync(bytes, { level: 1, mem: 0 }).slice(), shared: isPlain ? submap : undefined };
    this.open = undefined;
  }

  /** Call this before writing to `submap` or `mark`. */
  wake(): void {
    const { cells } = this;
    if (cells.mark !== NO_MARKS) return;
    const memory = new ArrayBuffer(3 * LEAF_CELLS);
    const owner = cells.submap[0];
    cells.submap = new Uint16Array(memory, 0, LEAF_CELLS);
    if (owner > 0) cells.submap.fill(owner);
    cells.mark = new Uint8Array(memory, 2 * LEAF_CELLS, LEAF_CELLS);
  }

  /** Most leaves hold only free space, and share one empty array until their first echo. */
  writableEcho(): Uint32Array {
    const { cells } = this;
    return cells.echo === NO_ECHOES ? (cells.echo = new Uint32Array(LEAF_CELLS)) : cells.echo;
  }

  writableShadow(): Uint8Array {
    const { cells } = this;
    return cells.shadow === NO_SHADOWS ? (cells.shadow = new Uint8Array(LEAF_CELLS)) : cells.shadow;
  }

  private unpack(): Cells {
    const { bytes, shared } = this.packed!;
    const whole = inflateSync(bytes, { out: new Uint8Array((shared ? 1 : 8) * LEAF_CELLS) });
    const cells = (this.open = new Cells());
    this.packed = undefined;
    this.unpackings++;
    cells.logOdds.set(whole.subarray(0, LEAF_CELLS));
    cells.submap = shared ?? new Uint16Array(whole.slice(2 * LEAF_CELLS, 4 * LEAF_CELLS).buffer);
    if (shared) return cells;
    cells.shadow = whole.slice(LEAF_CELLS, 2 * LEAF_CELLS);
    cells.echo = new Uint32Array(whole.slice(4 * LEAF_CELLS).buffer);
    cells.mark = new Uint8Array(LEAF_CELLS);
    return cells;
  }
}

/** Occupancy, as a hash of dense blocks. Cell (i, j, k) spans [i, i + 1) x resolution, and so on, as in OctoMap. */
export class VoxelBlockMap {
  readonly resolution: number;
  /** Holds every leaf, in metres. */
  readonly extent: Box = emptyBox();
  private readonly table = new BlockTable<Leaf>();

  private readonly maxLeaves: number;

  /** Growing past `maxLeaves` throws `MapTooLarge`. */
  constructor(resolution: number, maxLeaves: number = Infinity) {
    this.resolution = resolution;
    this.maxLeaves = maxLeaves;
  }

  get leaves(): readonly Leaf[] {
    return this.table.values;
  }

  findLeaf(x: number, y: number, z: number): Leaf | undefined {
    return this.table.get(x, y, z);
  }

  /** The leaf with this key, made if need be. */
  leaf(x: number, y: number, z: number): Leaf {
    return this.table.get(x, y, z) ?? this.addLeaf([x, y, z]);
  }

  logOddsAt(i: number, j: number, k: number): number {
    return this.table.get(i >> 4, j >> 4, k >> 4)?.logOdds[cellIndex(i, j, k)] ?? UNKNOWN;
  }

  setCell(i: number, j: number, k: number, logOdds: number): void {
    const leaf = this.leaf(i >> 4, j >> 4, k >> 4);
    leaf.logOdds[cellIndex(i, j, k)] = logOdds;
    leaf.surfaceRevision++;
  }

  /** The leaves that may overlap `region`. */
  leavesIn(region: Box): Leaf[] {
    const size = this.resolution * LEAF_SIZE;
    const low = region.min.map((value, axis) => Math.floor(Math.max(value, this.extent.min[axis]) / size));
    const high = region.max.map((value, axis) => Math.floor(Math.min(value, this.extent.max[axis]) / size));
    if (low.some((value, axis) => value > high[axis])) return [];
    if ((high[0] - low[0] + 1) * (high[1] - low[1] + 1) * (high[2] - low[2] + 1) > 4 * this.leaves.length + 64)
      return this.leaves.filter(({ key }) => key.every((value, axis) => value >= low[axis] && value <= high[axis]));
    const found: Leaf[] = [];
    for (let z = low[2]; z <= high[2]; z++)
      for (let y = low[1]; y <= high[1]; y++)
        for (let x = low[0]; x <= high[0]; x++) {
          const leaf = this.table.get(x, y, z);
          if (leaf) found.push(leaf);
        }
    return found;
  }

  countCells(): { occupied: number; free: number } {
    const count = { occupied: 0, free: 0 };
    for (const leaf of this.leaves)
      for (const value of leaf.logOdds)
        if (value >= EVEN) count.occupied++;
        else if (value !== UNKNOWN) count.free++;
    return count;
  }

  private addLeaf(key: Vec3): Leaf {
    if (this.leaves.length >= this.maxLeaves)
      throw new MapTooLarge(`the map exceeds ${this.maxLeaves} blocks of 16^3 cells`);
    const size = this.resolution * LEAF_SIZE;
    const corner = (offset: number): Vec3 => key.map((value) => (value + offset) * size) as Vec3;
    enclose(this.extent, { min: corner(0), max: corner(1) });
    return this.table.add(key[0], key[1], key[2], new Leaf(key));
  }
}
