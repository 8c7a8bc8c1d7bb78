import type { Vec3 } from '../geometry/vector.ts';
import { drawnIn, facingSide, PARTS, WHOLE_CELL } from './echo.ts';
import { SHADOWED } from './integrator.ts';
import { EVEN, LEAF_CELLS, UNKNOWN, type Leaf, type VoxelBlockMap } from './voxel-block-map.ts';

/** A box of a leaf's cells, both ends included, and the submap that they come from. */
export interface CellBox {
  low: Vec3;
  high: Vec3;
  /** How much of its outer cells it fills, in the form of an echo. */
  fill: number;
  submap: number;
}

export interface CellFilter {
  /** Hits of earlier submaps are left out. */
  firstSubmap: number;
  /** Shadows count as solid from this submap on; Infinity for none. */
  firstShadow: number;
  /** Sides that face unknown space are drawn in to the echoes too, as if nothing lay beyond those. */
  echoesOnly?: boolean;
}

export const ALL_HITS: CellFilter = { firstSubmap: 0, firstShadow: Infinity };

/**
 * Metres. The side that the beams came in by is placed this finely, since their ranges are known. The others are placed to
 * a quarter of a cell, since something may lie between two beams.
 */
const FINEST = 0.025;

/** The fill of each solid cell that is not yet in a box. All zero between calls. */
const fills = new Uint32Array(LEAF_CELLS);

/**
 * Covers a leaf's solid cells with few disjoint boxes, each grown along x, then y, then z. Given the leaf's `tree`, a
 * side of a cell that faces seen-free space, or by which its beam came in, is drawn in to where its echoes lie, so that a
 * coarse map does not make a gap a whole cell narrower than it is.
 */
export function mergeCells(
  leaf: Leaf,
  { firstSubmap, firstShadow, echoesOnly = false }: CellFilter,
  tree?: VoxelBlockMap,
): CellBox[] {
  const { logOdds, shadow, submap, echo } = leaf;
  const shadows = firstShadow < Infinity;
  const finest = [1, 2].find((step) => tree && (step * tree.resolution) / PARTS >= FINEST) ?? PARTS / 4;
  const solid: number[] = [];
  // A level scanner leaves most of a leaf empty, which is passed over four cells at a time.
  const [known, shaded] = [new Uint32Array(logOdds.buffer), new Uint32Array(shadow.buffer)];
  for (let cell = 0; cell < LEAF_CELLS; cell++) {
    while (cell < LEAF_CELLS && known[cell >> 2] === 0 && !(shadows && shaded[cell >> 2] !== 0)) cell += 4;
    if (cell >= LEAF_CELLS) break;
    const hit = logOdds[cell] >= EVEN;
    if (
      hit
        ? submap[cell] < firstSubmap
        : !shadows || shadow[cell] < SHADOWED || logOdds[cell] !== UNKNOWN || submap[cell] < firstShadow
    )
      continue;
    fills[cell] = tree && hit && echo[cell] !== 0 ? fillOf(leaf, cell, tree, echoesOnly, finest) : WHOLE_CELL;
    solid.push(cell);
  }
  const boxes: CellBox[] = [];
  for (const cell of solid) if (fills[cell] !== 0) boxes.push(takeBox(cell, submap));
  return boxes;
}

function fillOf(leaf: Leaf, cell: number, tree: VoxelBlockMap, echoesOnly: boolean, finest: number): number {
  const echo = leaf.echo[cell];
  const facing = facingSide(echo);
  // A wall that is met at a slant runs on through the side that faces the beam, which then came in by another.
  const isSlanted = facing >= 0 && logOddsBeyond(leaf, cell, facing, tree) >= EVEN;
  let fill = WHOLE_CELL;
  for (let side = 0; side < 6; side++) {
    const beyond = logOddsBeyond(leaf, cell, side, tree);
    const isOpen = beyond === UNKNOWN ? (echoesOnly && side < 4) || side === facing : beyond < EVEN;
    const isFace = side === facing || (isSlanted && side < 4 && logOddsBeyond(leaf, cell, side ^ 1, tree) === UNKNOWN);
    if (isOpen) fill = drawnIn(fill, side, echo, isFace ? finest : PARTS / 4);
  }
  return fill;
}

/** Of the cell that lies on one side of `cell`. */
function logOddsBeyond({ key, logOdds }: Leaf, cell: number, side: number, tree: VoxelBlockMap): number {
  const axis = side >> 1;
  const step = side & 1 ? 1 : -1;
  if ((((cell >> (4 * axis)) & 15) + step) >>> 4 === 0) return logOdds[cell + step * (1 << (4 * axis))];
  const next = tree.findLeaf(
    key[0] + (axis === 0 ? step : 0),
    key[1] + (axis === 1 ? step : 0),
    key[2] + (axis === 2 ? step : 0),
  );
  return next?.logOdds[cell ^ (15 << (4 * axis))] ?? UNKNOWN;
}

function takeBox(first: number, submap: Uint16Array): CellBox {
  const fill = fills[first];
  const low: Vec3 = [first & 15, (first >> 4) & 15, first >> 8];
  const high: Vec3 = [low[0], low[1], low[2]];
  // A box is as uncertain as its oldest cell, so it holds those of one submap alone.
  const isAlike = (cell: number): boolean => fills[cell] === fill && submap[cell] === submap[first];
  while (high[0] < 15 && isAlike(first + high[0] + 1 - low[0])) high[0]++;
  while (high[1] < 15 && isAll(isAlike, low[0], high[0], high[1] + 1, high[1] + 1, low[2])) high[1]++;
  while (high[2] < 15 && isAll(isAlike, low[0], high[0], low[1], high[1], high[2] + 1)) high[2]++;
  const box = { low, high, fill, submap: submap[first] };
  for (let z = low[2]; z <= high[2]; z++)
    for (let y = low[1]; y <= high[1]; y++)
      for (let x = low[0], cell = x + 16 * y + 256 * z; x <= high[0]; x++, cell++) {
        fills[cell] = 0;
      }
  return box;
}

function isAll(
  isAlike: (cell: number) => boolean,
  lowX: number,
  highX: number,
  lowY: number,
  highY: number,
  z: number,
): boolean {
  for (let y = lowY; y <= highY; y++)
    for (let x = lowX; x <= highX; x++) if (!isAlike(x + 16 * y + 256 * z)) return false;
  return true;
}
