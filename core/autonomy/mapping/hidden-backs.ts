import { BlockTable } from '../geometry/block-table.ts';
import { boxesOverlap, growBox, norm, type Box, type Vec3 } from '../geometry/vector.ts';
import type { Obstacle, Obstacles } from './obstacles.ts';
import { EVEN, UNKNOWN, type VoxelBlockMap } from './voxel-block-map.ts';

/** Cells behind a surface at which it is taken to go on. Anything deeper hides a whole cell, which stays unknown. */
const DEPTHS = [0.5, 1, 1.5, 2];
export const BACK_DEPTH = Math.max(...DEPTHS);
/** A direction's components are stored in these units. */
const UNIT = 127;

/**
 * The backs of things. Beams that pass a pile free the cells round it, and with them the part of it that faces away. So
 * each surface is taken to go on behind itself, as seen from where it was last seen.
 */
export class HiddenBacks {
  private readonly tree: VoxelBlockMap;
  /** For 16 x 16 columns of cells: x and y of the direction of the last beam that echoed in or beside each. */
  private readonly tiles = new BlockTable<Int8Array>();
  private readonly backs = new Map<Obstacle, Obstacle[]>();

  constructor(tree: VoxelBlockMap) {
    this.tree = tree;
  }

  /** Takes note of the rays that `ScanIntegrator.insert` is given. */
  insert([x, y, z]: Vec3, ends: ArrayLike<number>, maxRange: number): void {
    this.backs.clear();
    for (let at = 0, lastI = NaN, lastJ = NaN; at < ends.length; at += 3) {
      const dx = ends[at] - x;
      const dy = ends[at + 1] - y;
      if (!(norm(dx, dy, ends[at + 2] - z) < maxRange)) continue;
      const i = Math.floor(ends[at] / this.tree.resolution);
      const j = Math.floor(ends[at + 1] / this.tree.resolution);
      // The beams of one column of a lidar come together, and on a wall they all say the same.
      if (i === lastI && j === lastJ) continue;
      const scale = UNIT / (norm(dx, dy, 0) || 1);
      this.see((lastI = i), (lastJ = j), dx * scale, dy * scale);
    }
  }

  /** `solids`, and the backs of `surfaces`. */
  addedTo(solids: Obstacles, surfaces: Obstacles): Obstacles {
    const depth = BACK_DEPTH * this.tree.resolution;
    return {
      get extent(): Box {
        return growBox(solids.extent, depth);
      },
      within: (region) => {
        const found = solids.within(region);
        for (const box of surfaces.within(growBox(region, depth)))
          for (const back of this.backsOf(box)) if (boxesOverlap(back, region)) found.push(back);
        return found;
      },
    };
  }

  /** Copies of each column of `box`, moved along its beam. Only those in free cells are news. */
  private backsOf(box: Obstacle): Obstacle[] {
    const known = this.backs.get(box);
    if (known) return known;
    const { tree } = this;
    const size = tree.resolution;
    // Boxes end on sixteenths of a cell, so half of one inside them is in their own cells.
    const first = box.min.map((value) => Math.floor(value / size + 1 / 32));
    const last = box.max.map((value) => Math.floor(value / size - 1 / 32));
    const isFree = (x: number, y: number): boolean => {
      for (let k = first[2]; k <= last[2]; k++) {
        const logOdds = tree.logOddsAt(Math.floor(x / size), Math.floor(y / size), k);
        if (logOdds !== UNKNOWN && logOdds < EVEN) return true;
      }
      return false;
    };
    const backs: Obstacle[] = [];
    for (let j = first[1]; j <= last[1]; j++)
      for (let i = first[0]; i <= last[0]; i++) {
        const tile = this.tiles.get(i >> 4, j >> 4, 0);
        const [west, east] = [Math.max(box.min[0], i * size), Math.min(box.max[0], (i + 1) * size)];
        const [south, north] = [Math.max(box.min[1], j * size), Math.min(box.max[1], (j + 1) * size)];
        for (const depth of tile ? DEPTHS : []) {
          const dx = (tile![placeOf(i, j)] * depth * size) / UNIT;
          const dy = (tile![placeOf(i, j) + 1] * depth * size) / UNIT;
          const [x, y] = [(west + east) / 2 + dx, (south + north) / 2 + dy];
          const isOwnCell = Math.floor(x / size) === i && Math.floor(y / size) === j;
          if (isOwnCell || isFree(x, y))
            backs.push({ ...box, min: [west + dx, south + dy, box.min[2]], max: [east + dx, north + dy, box.max[2]] });
        }
      }
    this.backs.set(box, backs);
    return backs;
  }

  /** The neighbouring columns count as seen too, since noise puts the odd echo there that no later beam repeats. */
  private see(i: number, j: number, dx: number, dy: number): void {
    for (let y = j - 1; y <= j + 1; y++)
      for (let x = i - 1; x <= i + 1; x++) {
        const tile = this.tiles.get(x >> 4, y >> 4, 0) ?? this.tiles.add(x >> 4, y >> 4, 0, new Int8Array(512));
        tile[placeOf(x, y)] = dx;
        tile[placeOf(x, y) + 1] = dy;
      }
  }
}

function placeOf(i: number, j: number): number {
  return 2 * ((i & 15) | ((j & 15) << 4));
}
