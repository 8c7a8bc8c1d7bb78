// Takes occupied cells out of a map and puts them back elsewhere, with the bounds of their echoes.
import { boundsOf, turned, type Transform } from '../geometry/transform.ts';
import { clamp, type Box, type Vec3 } from '../geometry/vector.ts';
import { facingSide, partAt, PARTS, WHOLE_CELL, withEcho, withFacingSide } from './echo.ts';
import { cellIndex, EVEN, LEAF_CELLS, LEAF_SIZE, UNKNOWN, type VoxelBlockMap } from './voxel-block-map.ts';

/** A cell's three indices. */
export type Cell = Vec3;

export interface Solid {
  /** Round its echoes, m. */
  box: Box;
  /** The side by which its last beam came in; see `facingSide`. */
  side: number;
  logOdds: number;
}

export interface SolidCell extends Solid {
  cell: Cell;
  submap: number;
}

/** In cells. A box that only touches a cell is not in it. */
const HAIR = 1e-3;

/** The occupied cells of the submaps from `first` up to `until`, of which the first began after `scans` scans. */
export function* occupiedCells(tree: VoxelBlockMap, first: number, until: number, scans: number): Generator<SolidCell> {
  const leaves = tree.leaves.filter(({ lastScan, surfaceRevision }) => lastScan > scans && surfaceRevision > 0);
  for (const { key, logOdds, submap, echo } of leaves)
    for (let at = 0; at < LEAF_CELLS; at++) {
      while (at < LEAF_CELLS && logOdds[at] < EVEN) at++;
      if (at === LEAF_CELLS || submap[at] < first || submap[at] >= until) continue;
      const cell = key.map((leaf, axis) => LEAF_SIZE * leaf + ((at >> (4 * axis)) & 15)) as Cell;
      const corner = (high: number): Vec3 =>
        cell.map(
          (index, axis) => (index + (partAt(echo[at] || WHOLE_CELL, 2 * axis + high) + high) / PARTS) * tree.resolution,
        ) as Vec3;
      yield {
        cell,
        box: { min: corner(0), max: corner(1) },
        side: facingSide(echo[at]),
        logOdds: logOdds[at],
        submap: submap[at],
      };
    }
}

export function stillHolds(tree: VoxelBlockMap, [i, j, k]: Cell, submap: number): boolean {
  const [leaf, at] = [tree.leaf(i >> 4, j >> 4, k >> 4), cellIndex(i, j, k)];
  return leaf.logOdds[at] >= EVEN && leaf.submap[at] === submap;
}

/** Makes a cell unknown. */
export function eraseCell(tree: VoxelBlockMap, [i, j, k]: Cell): void {
  const [leaf, at] = [tree.leaf(i >> 4, j >> 4, k >> 4), cellIndex(i, j, k)];
  leaf.logOdds[at] = UNKNOWN;
  leaf.writableEcho()[at] = 0;
  if (leaf.shadow[at] > 0) leaf.shadow[at] = 0;
  leaf.surfaceRevision++;
}

/**
 * Fills the cells that a solid's box lies in once it has been moved, and returns those that now name `submap`. What has been
 * seen from `firstFresh` on is left as it is. So is an occupied cell that is surer.
 */
export function paintBox(
  tree: VoxelBlockMap,
  { box, side, logOdds }: Solid,
  move: Transform,
  { submap, firstFresh }: { submap: number; firstFresh: number },
): Cell[] {
  const { min, max } = boundsOf(box, move);
  const [low, high] = [
    min.map((value) => value / tree.resolution + HAIR),
    max.map((value) => value / tree.resolution - HAIR),
  ];
  const beam = turned([0, 0, 0].with(Math.max(0, side) >> 1, side & 1 ? -1 : 1) as Vec3, move.turn);
  const painted: Cell[] = [];
  for (let k = Math.floor(low[2]); k <= high[2]; k++)
    for (let j = Math.floor(low[1]); j <= high[1]; j++)
      for (let i = Math.floor(low[0]); i <= high[0]; i++) {
        const [leaf, at] = [tree.leaf(i >> 4, j >> 4, k >> 4), cellIndex(i, j, k)];
        const isSolid = leaf.logOdds[at] >= EVEN;
        if (leaf.logOdds[at] !== UNKNOWN && leaf.submap[at] >= firstFresh) continue;
        if (isSolid && leaf.submap[at] > submap) continue;
        const share = (corner: number[]): Vec3 =>
          [i, j, k].map((index, axis) => clamp(corner[axis] - index, 0, 1)) as Vec3;
        const held = isSolid && leaf.submap[at] === submap ? leaf.echo[at] : 0;
        const echo = withEcho(withEcho(held, ...share(low)), ...share(high));
        leaf.wake();
        leaf.writableEcho()[at] = side < 0 ? echo : withFacingSide(echo, ...beam);
        [leaf.logOdds[at], leaf.submap[at]] = [logOdds, submap];
        leaf.surfaceRevision++;
        painted.push([i, j, k]);
      }
  return painted;
}
