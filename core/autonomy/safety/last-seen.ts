import { BlockTable } from '../geometry/block-table.ts';
import { gap, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { SHADOWED } from '../mapping/integrator.ts';
import { cellIndex, EVEN, UNKNOWN } from '../mapping/voxel-block-map.ts';

/** In a tile, for a cell that is not free: it has never been seen, or else it is solid or in shadow. */
const [UNSEEN, NOT_FREE] = [-1, 0x10000];

/** One layer of a leaf: for each of its 16 x 16 cells, the submap in which that was last seen free. */
interface Tile {
  freed: number[];
  hasSolid: boolean;
}

/**
 * When the space round the vehicle was last seen to be empty. However far drift has moved an older obstacle, it was not in
 * that space then, or the sensor would have mapped it afresh. So no obstacle there is more uncertain than that sighting.
 */
export class LastSeen {
  private readonly map: CumulativeMap;
  private readonly reach: number;
  private readonly levelHeight: number | undefined;
  private readonly known = new BlockTable<number>();
  private readonly tiles = new BlockTable<Tile>();

  /**
   * The space counts out to `reach` metres from the vehicle's centre. A sensor that scans one level need show only
   * `levelHeight` above and below that. The map must not change during this one's life.
   */
  constructor(map: CumulativeMap, reach: number, levelHeight?: number) {
    this.levelHeight = levelHeight;
    this.map = map;
    this.reach = reach;
  }

  /** The oldest submap that the space round `place` was last seen in. If some at its level is unseen, the oldest of all. */
  around([x, y, z]: Vec3): number {
    // Each half of a cell has an answer of its own.
    const size = this.map.tree.resolution / 2;
    const i = Math.floor(x / size);
    const j = Math.floor(y / size);
    const k = Math.floor(z / size);
    return (
      this.known.get(i, j, k) ??
      this.known.add(i, j, k, this.oldestAround([(i + 0.5) * size, (j + 0.5) * size, (k + 0.5) * size]))
    );
  }

  /** The free cells at the level of `place`, within reach of it, that were last seen before submap `since`. */
  staleAround(place: Vec3, since: number): Vec3[] {
    const stale: Vec3[] = [];
    this.visit(place, 0, ({ freed }, from, to, j, k) => {
      for (let i = from; i <= to; i++) {
        const submap = freed[cellIndex(i, j, 0)];
        if (submap !== UNSEEN && submap < since) stale.push([i, j, k]);
      }
    });
    return stale;
  }

  private oldestAround(place: Vec3): number {
    const { map, levelHeight, reach } = this;
    const level = Math.floor(place[2] / map.tree.resolution);
    // Above and below a level scanner, space is seen only from afar. It matters only near a sill or an overhang.
    const height = levelHeight === undefined ? reach : this.hasOverhang(place, levelHeight) ? levelHeight : 0;
    let oldest = NOT_FREE;
    this.visit(place, height, ({ freed }, from, to, j, k) => {
      for (let i = from; i <= to; i++) {
        const submap = freed[cellIndex(i, j, 0)];
        if (submap < oldest && (submap !== UNSEEN || k === level)) oldest = submap;
      }
      return oldest <= map.firstSubmap;
    });
    return oldest === NOT_FREE ? map.firstSubmap : Math.max(oldest, map.firstSubmap);
  }

  private hasOverhang(place: Vec3, height: number): boolean {
    const { tree } = this.map;
    const level = Math.floor(place[2] / tree.resolution);
    const [west, east, south, north] = [0, 1].flatMap((axis) =>
      [-1, 1].map((side) => Math.floor((place[axis] + side * this.reach) / tree.resolution) >> 4),
    );
    let mayHave = false;
    for (let k = Math.floor((place[2] - height) / tree.resolution); k * tree.resolution <= place[2] + height; k++)
      for (let y = south; y <= north && k !== level; y++)
        for (let x = west; x <= east; x++) mayHave ||= this.tile(x, y, k).hasSolid;
    return (
      mayHave &&
      this.visit(place, height, ({ hasSolid }, from, to, j, k) => {
        for (let i = from; i <= to && hasSolid && k !== level; i++)
          if (tree.logOddsAt(i, j, k) >= EVEN && !this.isBesideWall(i, j, level)) return true;
        return false;
      })
    );
  }

  private isBesideWall(i: number, j: number, k: number): boolean {
    for (let y = j - 1; y <= j + 1; y++)
      for (let x = i - 1; x <= i + 1; x++) if (this.map.stateOf(x, y, k) === 'occupied') return true;
    return false;
  }

  /** `x` and `y` are in leaves, and `k` in cells. */
  private tile(x: number, y: number, k: number): Tile {
    return this.tiles.get(x, y, k) ?? this.tiles.add(x, y, k, this.readTile(x, y, k));
  }

  private readTile(x: number, y: number, k: number): Tile {
    const { tree, firstSubmap } = this.map;
    const tile = { freed: new Array<number>(256).fill(UNSEEN), hasSolid: false };
    // A tall beam is traced in sheets, so for it a sighting in the layer above or below will do.
    for (const layer of this.levelHeight === undefined ? [k] : [k, k - 1, k + 1]) {
      const leaf = tree.findLeaf(x, y, layer >> 4);
      if (!leaf) continue;
      const { logOdds, submap, shadow } = leaf;
      for (let at = 0, cell = cellIndex(0, 0, layer); at < 256; at++, cell++) {
        const value = logOdds[cell];
        if (value !== UNKNOWN && value < EVEN) tile.freed[at] = Math.max(tile.freed[at], submap[cell]);
        else if (layer === k && (value >= EVEN || shadow[cell] >= SHADOWED)) {
          tile.hasSolid ||= value >= EVEN;
          if (submap[cell] >= firstSubmap) tile.freed[at] = NOT_FREE;
        }
      }
    }
    return tile;
  }

  /**
   * Visits the cells within reach, and within `height` above and below, until `visitor` returns true. Returns whether it has.
   * They come a row at a time, from one cell to another along x, within one tile.
   */
  private visit(
    [x, y, z]: Vec3,
    height: number,
    visitor: (tile: Tile, from: number, to: number, j: number, k: number) => boolean | void,
  ): boolean {
    const { reach } = this;
    const size = this.map.tree.resolution;
    for (let k = Math.floor((z - height) / size); k * size <= z + height; k++)
      for (let j = Math.floor((y - reach) / size); j * size <= y + reach; j++) {
        const aside = gap(y, j * size, (j + 1) * size);
        const above = gap(z, k * size, (k + 1) * size);
        const half = Math.sqrt(reach * reach - aside * aside - above * above);
        const last = Math.floor((x + half) / size);
        for (let i = Math.floor((x - half) / size); i <= last; i = (i | 15) + 1)
          if (visitor(this.tile(i >> 4, j >> 4, k), i, Math.min(last, i | 15), j, k)) return true;
      }
    return false;
  }
}
