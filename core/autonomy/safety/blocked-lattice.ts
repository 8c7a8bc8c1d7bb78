import { BlockTable } from '../geometry/block-table.ts';
import { growBox, type Box, type Vec3 } from '../geometry/vector.ts';
import type { Obstacles } from '../mapping/obstacles.ts';

/** Metres. Keeps rounding from blocking a lattice cell that only touches a grown obstacle. */
const TOUCH = 1e-9;
const NO_ROWS = new Int32Array(0);
/** A block's rows are drawn in squares of this many to a side. */
const TILE = 8;

/** Lattice cells on one axis, both ends included. */
interface Span {
  low: number;
  high: number;
}
const EVERYWHERE: Span = { low: -Infinity, high: Infinity };

interface Block {
  rows: Int32Array;
  /** Those that may reach it, until it is all drawn. */
  boxes: Box[];
  /** A bit for each tile that has yet to be drawn, at y + 4 z. */
  blank: number;
}

/** Bits `low` to `high` of a row, both included; either may lie outside 0 to 31. */
export function bitSpan(low: number, high: number): number {
  if (low > 31 || high < 0 || low > high) return 0;
  return (-1 << Math.max(low, 0)) & (-1 >>> (31 - Math.min(high, 31)));
}

/**
 * Where the body's centre may not be: obstacles grown by its radius, one bit a lattice cell. The lattice has two lines
 * per map cell, placed exactly one radius from the map's own lines, so flat faces are exact whatever the radius and only
 * edges and corners are rounded outward. It is kept in blocks of 32^3 cells, and each part is drawn on first use.
 */
export class BlockedLattice {
  /** Holds all that is blocked. */
  readonly extent: Box;
  private readonly obstacles: Obstacles;
  private readonly resolution: number;
  private readonly radius: number;
  /** Offsets of the two lines within a map cell. */
  private readonly first: number;
  private readonly second: number;
  private readonly blocks = new BlockTable<Block>();

  constructor(obstacles: Obstacles, resolution: number, radius: number) {
    this.obstacles = obstacles;
    this.resolution = resolution;
    this.radius = radius;
    this.extent = growBox(obstacles.extent, radius + resolution);
    const rest = radius % resolution;
    this.first = Math.min(rest, resolution - rest);
    const coincide = this.first < TOUCH || resolution - 2 * this.first < TOUCH;
    this.second = coincide ? this.first + resolution / 2 : resolution - this.first;
  }

  /** The low edge of a lattice cell, on any axis. */
  edge(index: number): number {
    return (index >> 1) * this.resolution + (index & 1 ? this.second : this.first);
  }

  indexOf(coordinate: number): number {
    const cell = Math.floor((coordinate - this.first) / this.resolution);
    return 2 * cell + (coordinate - cell * this.resolution >= this.second ? 1 : 0);
  }

  /** A block's rows along x, at y + 32 z. Empty if nothing in it is blocked. Only those within `ys` and `zs` can be relied on. */
  rows(x: number, y: number, z: number, ys: Span = EVERYWHERE, zs: Span = EVERYWHERE): Int32Array {
    const [i, j, k] = [32 * x, 32 * y, 32 * z];
    const block = this.blocks.get(x, y, z) ?? this.blocks.add(x, y, z, this.blockAt(i, j, k));
    for (let tile = 0; block.blank >> tile !== 0; tile++) {
      const [lowY, lowZ] = [j + TILE * (tile & 3), k + TILE * (tile >> 2)];
      const isWanted = lowY <= ys.high && lowY + TILE > ys.low && lowZ <= zs.high && lowZ + TILE > zs.low;
      if (!isWanted || !((block.blank >> tile) & 1)) continue;
      this.draw(block, i, lowY, lowZ);
      if ((block.blank ^= 1 << tile) === 0) block.boxes = [];
    }
    return block.rows;
  }

  private blockAt(i: number, j: number, k: number): Block {
    const corner = (offset: number): Vec3 => [this.edge(i + offset), this.edge(j + offset), this.edge(k + offset)];
    const boxes = this.obstacles.within(growBox({ min: corner(0), max: corner(32) }, this.radius));
    return boxes.length === 0
      ? { rows: NO_ROWS, boxes, blank: 0 }
      : { rows: new Int32Array(1024), boxes, blank: 0xffff };
  }

  /** Draws the tile whose first cell is (i, j, k). */
  private draw({ rows, boxes }: Block, i: number, j: number, k: number): void {
    const reach = this.radius - TOUCH;
    for (const { min, max } of boxes) {
      const lowY = Math.max(j, this.indexOf(min[1] - reach));
      const highY = Math.min(j + TILE - 1, this.indexOf(max[1] + reach));
      if (lowY > highY) continue;
      const highZ = Math.min(k + TILE - 1, this.indexOf(max[2] + reach));
      const widest = bitSpan(this.indexOf(min[0] - reach) - i, this.indexOf(max[0] + reach) - i);
      for (let z = Math.max(k, this.indexOf(min[2] - reach)); z <= highZ; z++) {
        const gapZ = Math.max(0, min[2] - this.edge(z + 1), this.edge(z) - max[2]);
        for (let y = lowY; y <= highY; y++) {
          const row = (y & 31) + 32 * (z & 31);
          if ((rows[row] & widest) === widest) continue;
          const gapY = Math.max(0, min[1] - this.edge(y + 1), this.edge(y) - max[1]);
          const left = this.radius * this.radius - gapY * gapY - gapZ * gapZ;
          if (left < 0) continue;
          const reachX = Math.sqrt(left) - TOUCH;
          rows[row] |= bitSpan(this.indexOf(min[0] - reachX) - i, this.indexOf(max[0] + reachX) - i);
        }
      }
    }
  }
}
