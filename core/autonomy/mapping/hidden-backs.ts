import { BlockTable } from '../geometry/block-table.ts';
import { boxesOverlap, growBox, norm, type Box, type Vec3 } from '../geometry/vector.ts';
import type { Obstacle, Obstacles } from './obstacles.ts';
import { EVEN, UNKNOWN, type VoxelBlockMap } from './voxel-block-map.ts';

/** Cells behind a surface at which it is taken to go on. Anything deeper hides a whole cell, which stays unknown. */
const DEPTHS = [0.5, 1, 1.5, 2];
export const BACK_DEPTH = Math.max(...DEPTHS);
/** A direction's components are stored in these units. */
const UNIT = 127;
/** A surface is upright if this many of its cells lie one above another. Noise alone makes a floor two thick. */
const UPRIGHT_CELLS = 3;
/** A surface's sides are rounded out to this share of a cell already. */
const ROUNDED = 0.25;

/**
 * What the beams have missed of a surface. Those that pass a pile free the cells round it, and with them the part of it that
 * faces away. So each surface is taken to go on behind itself, as seen from where it was last seen. Likewise, the edge of an
 * upright one may lie anywhere short of the next beam: with 6 degrees between rows, its top may be 0.5 m higher at 5 m.
 */
export class HiddenBacks {
  /** Radians between neighbouring beams, for a sensor that has rows and columns of thin ones. */
  spacing = { rows: 0, columns: 0 };
  private readonly tree: VoxelBlockMap;
  /** For 16 x 16 columns of cells, the last beam that echoed in or beside each: x and y of its direction, and its run in cells. */
  private readonly tiles = new BlockTable<Int16Array>();
  private readonly backs = new Map<Obstacle, Obstacle[]>();
  private range = 0;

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
      const run = norm(dx, dy, 0) || 1;
      this.range = Math.max(this.range, run);
      this.see((lastI = i), (lastJ = j), (dx * UNIT) / run, (dy * UNIT) / run, Math.round(run / this.tree.resolution));
    }
  }

  /** `solids`, and the backs and edges of `surfaces`. */
  addedTo(solids: Obstacles, surfaces: Obstacles): Obstacles {
    const size = this.tree.resolution;
    const grown = (box: Box): Box => {
      const { min, max } = growBox(box, Math.max(BACK_DEPTH * size, this.spacing.columns * (this.range + size)));
      const rise = this.spacing.rows * (this.range + size);
      return { min: min.with(2, box.min[2] - rise) as Vec3, max: max.with(2, box.max[2] + rise) as Vec3 };
    };
    return {
      get extent(): Box {
        return grown(solids.extent);
      },
      within: (region) => {
        const found = solids.within(region);
        for (const box of surfaces.within(grown(region)))
          for (const back of this.backsOf(box)) if (boxesOverlap(back, region)) found.push(back);
        return found;
      },
    };
  }

  /** Copies of each column of `box`, moved along its beam, or drawn out to the next beam. Only those in free cells are news. */
  private backsOf(box: Obstacle): Obstacle[] {
    const known = this.backs.get(box);
    if (known) return known;
    const { tree, spacing } = this;
    const size = tree.resolution;
    // Boxes end on sixteenths of a cell, so half of one inside them is in their own cells.
    const first = box.min.map((value) => Math.floor(value / size + 1 / 32));
    const last = box.max.map((value) => Math.floor(value / size - 1 / 32));
    const isFree = (x: number, y: number): boolean => {
      for (let k = first[2]; k <= last[2]; k++)
        if (this.isFree(Math.floor(x / size), Math.floor(y / size), k)) return true;
      return false;
    };
    const backs: Obstacle[] = [];
    for (let j = first[1]; j <= last[1]; j++)
      for (let i = first[0]; i <= last[0]; i++) {
        const tile = this.tiles.get(i >> 4, j >> 4, 0);
        if (!tile) continue;
        const at = placeOf(i, j);
        const [alongX, alongY, run] = [tile[at] / UNIT, tile[at + 1] / UNIT, tile[at + 2] * size];
        const [west, east] = [Math.max(box.min[0], i * size), Math.min(box.max[0], (i + 1) * size)];
        const [south, north] = [Math.max(box.min[1], j * size), Math.min(box.max[1], (j + 1) * size)];
        const [x, y] = [(west + east) / 2, (south + north) / 2];
        const isUpright = spacing.rows > 0 && this.isUpright(i, j, last[2]);
        const riseTo = (k: number): number => (isUpright && this.isFree(i, j, k) ? spacing.rows * run : 0);
        const [foot, top] = [box.min[2] - riseTo(first[2] - 1), box.max[2] + riseTo(last[2] + 1)];
        const copy = (dx: number, dy: number): number =>
          backs.push({ min: [west + dx, south + dy, foot], max: [east + dx, north + dy, top], submap: box.submap });
        if (foot < box.min[2] || top > box.max[2]) copy(0, 0);
        for (const depth of DEPTHS) {
          const [dx, dy] = [alongX * depth * size, alongY * depth * size];
          const isOwnCell = Math.floor((x + dx) / size) === i && Math.floor((y + dy) / size) === j;
          if (isOwnCell || isFree(x + dx, y + dy)) copy(dx, dy);
        }
        const aside = isUpright ? spacing.columns * run - ROUNDED * size : 0;
        for (const side of aside > 0 ? [-1, 1] : [])
          if (isFree(x - side * alongY * size, y + side * alongX * size))
            copy(-side * alongY * aside, side * alongX * aside);
      }
    this.backs.set(box, backs);
    return backs;
  }

  private isFree(i: number, j: number, k: number): boolean {
    const logOdds = this.tree.logOddsAt(i, j, k);
    return logOdds !== UNKNOWN && logOdds < EVEN;
  }

  private isUpright(i: number, j: number, k: number): boolean {
    let cells = 1;
    for (const step of [-1, 1])
      for (let n = 1; cells < UPRIGHT_CELLS && this.tree.logOddsAt(i, j, k + n * step) >= EVEN; n++) cells++;
    return cells === UPRIGHT_CELLS;
  }

  /** The neighbouring columns count as seen too, since noise puts the odd echo there that no later beam repeats. */
  private see(i: number, j: number, dx: number, dy: number, run: number): void {
    for (let y = j - 1; y <= j + 1; y++)
      for (let x = i - 1; x <= i + 1; x++) {
        const tile = this.tiles.get(x >> 4, y >> 4, 0) ?? this.tiles.add(x >> 4, y >> 4, 0, new Int16Array(768));
        const at = placeOf(x, y);
        tile[at] = dx;
        tile[at + 1] = dy;
        tile[at + 2] = run;
      }
  }
}

function placeOf(i: number, j: number): number {
  return 3 * ((i & 15) | ((j & 15) << 4));
}
