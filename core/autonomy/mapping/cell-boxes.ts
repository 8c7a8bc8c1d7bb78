import { SHADOWED } from './integrator.ts';
import { EVEN, LEAF_SIZE, UNKNOWN, type Leaf } from './octree.ts';

/** A box of a leaf's cells, both ends included, and the span of submaps that they come from. */
export interface CellBox {
  low: [number, number, number];
  high: [number, number, number];
  oldest: number;
  newest: number;
}

export interface CellFilter {
  shadows: boolean;
  /** Cells of earlier submaps are left out. */
  firstSubmap: number;
}

const rows = new Uint16Array(LEAF_SIZE * LEAF_SIZE);

/** Covers a leaf's solid cells with few disjoint boxes, each grown along x, then y, then z. */
export function mergeCells(leaf: Leaf, { shadows, firstSubmap }: CellFilter): CellBox[] {
  const { logOdds, shadow, submap } = leaf;
  for (let row = 0, cell = 0; row < rows.length; row++) {
    let bits = 0;
    for (let x = 0; x < LEAF_SIZE; x++, cell++) {
      const solid = logOdds[cell] >= EVEN || (shadows && logOdds[cell] === UNKNOWN && shadow[cell] >= SHADOWED);
      if (solid && submap[cell] >= firstSubmap) bits |= 1 << x;
    }
    rows[row] = bits;
  }
  const boxes: CellBox[] = [];
  for (let row = 0; row < rows.length; row++) while (rows[row] !== 0) boxes.push(takeBox(row, submap));
  return boxes;
}

function takeBox(row: number, submap: Uint16Array): CellBox {
  const lowest = rows[row] & -rows[row];
  const run = rows[row] & ~(rows[row] + lowest);
  const low: CellBox['low'] = [31 - Math.clz32(lowest), row & 15, row >> 4];
  const high: CellBox['high'] = [31 - Math.clz32(run), low[1], low[2]];
  while (high[1] < 15 && (rows[high[1] + 1 + 16 * low[2]] & run) === run) high[1]++;
  while (high[2] < 15 && fillsLayer(run, low[1], high[1], high[2] + 1)) high[2]++;
  const box = { low, high, oldest: 0xffff, newest: 0 };
  for (let z = low[2]; z <= high[2]; z++)
    for (let y = low[1]; y <= high[1]; y++) {
      rows[y + 16 * z] &= ~run;
      for (let x = low[0]; x <= high[0]; x++) {
        box.oldest = Math.min(box.oldest, submap[x + 16 * y + 256 * z]);
        box.newest = Math.max(box.newest, submap[x + 16 * y + 256 * z]);
      }
    }
  return box;
}

function fillsLayer(run: number, lowY: number, highY: number, z: number): boolean {
  for (let y = lowY; y <= highY; y++) if ((rows[y + 16 * z] & run) !== run) return false;
  return true;
}
