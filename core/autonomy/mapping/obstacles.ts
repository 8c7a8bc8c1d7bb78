import { boxesOverlap, emptyBox, enclose, type Box, type Vec3 } from '../geometry/vector.ts';
import { ALL_HITS, mergeCells, type CellBox, type CellFilter } from './cell-boxes.ts';
import { partAt, PARTS } from './echo.ts';
import { LEAF_SIZE, type Cells, type Leaf, type VoxelBlockMap } from './voxel-block-map.ts';

/** A solid box, and the submap that saw it (0 for what is known beforehand). */
export interface Obstacle extends Box {
  submap: number;
}

/** Solid space as boxes. The risk check knows a map only through this. */
export interface Obstacles {
  /** Holds every box; empty if there are none. */
  readonly extent: Box;
  /** The size of its cells, m, if it is made of any. */
  readonly resolution?: number;
  within(region: Box): Obstacle[];
}

/** Exact boxes and whole voxel maps, together. */
export function knownObstacles(boxes: readonly Box[], trees: readonly VoxelBlockMap[] = []): Obstacles {
  const exact = boxes.map(({ min, max }) => ({ min, max, submap: 0 }));
  const cells = trees.map((tree) => new VoxelObstacles(tree, ALL_HITS));
  return {
    extent: [...boxes, ...trees.map((tree) => tree.extent)].reduce(enclose, emptyBox()),
    resolution: Math.max(0, ...trees.map((tree) => tree.resolution)),
    within: (region) =>
      exact.filter((box) => boxesOverlap(box, region)).concat(...cells.map((source) => source.within(region))),
  };
}

/** A voxel map's solid cells. A leaf is merged into boxes again only after it changes. */
export class VoxelObstacles implements Obstacles {
  private readonly tree: VoxelBlockMap;
  private readonly filter: CellFilter;
  /** Those of a leaf that is packed go with its cells. */
  private readonly merged = new WeakMap<Cells, { revision: number; oldest: number; boxes: Obstacle[] }>();

  /** `filter` is read at each query, so its owner may advance it. */
  constructor(tree: VoxelBlockMap, filter: CellFilter) {
    this.tree = tree;
    this.filter = filter;
  }

  get extent(): Box {
    return this.tree.extent;
  }

  within(region: Box): Obstacle[] {
    const found: Obstacle[] = [];
    for (const leaf of this.tree.leavesIn(region))
      for (const box of this.boxesOf(leaf)) if (boxesOverlap(box, region)) found.push(box);
    return found;
  }

  private boxesOf(leaf: Leaf): Obstacle[] {
    const { firstShadow } = this.filter;
    const revision =
      leaf.surfaceRevision +
      (firstShadow < Infinity && leaf.shadowRevision > 0 ? leaf.shadowRevision + firstShadow : 0);
    if (revision === 0) return [];
    const cached = this.merged.get(leaf.cells);
    if (cached?.revision === revision && cached.oldest >= this.filter.firstSubmap) return cached.boxes;
    const boxes = mergeCells(leaf, this.filter, this.tree).map((box) => inMetres(box, leaf.key, this.tree.resolution));
    this.merged.set(leaf.cells, { revision, boxes, oldest: Math.min(...boxes.map((box) => box.submap)) });
    return boxes;
  }
}

function inMetres({ low, high, fill, submap }: CellBox, key: Vec3, resolution: number): Obstacle {
  const from = (axis: number): number =>
    (key[axis] * LEAF_SIZE + low[axis] + partAt(fill, 2 * axis) / PARTS) * resolution;
  const to = (axis: number): number =>
    (key[axis] * LEAF_SIZE + high[axis] + (partAt(fill, 2 * axis + 1) + 1) / PARTS) * resolution;
  return { min: [from(0), from(1), from(2)], max: [to(0), to(1), to(2)], submap };
}
