import { BlockTable } from '../geometry/block-table.ts';
import { gap, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { EVEN } from '../mapping/voxel-block-map.ts';

/**
 * When the space round the vehicle was last seen to be empty. However far drift has moved an older obstacle, it was not in
 * that space then, or the sensor would have mapped it afresh. So no obstacle there is more uncertain than that sighting.
 */
export class LastSeen {
  private readonly map: CumulativeMap;
  private readonly reach: number;
  private readonly levelHeight: number | undefined;
  private readonly known = new BlockTable<number>();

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
    const [i, j, k] = [Math.floor(x / size), Math.floor(y / size), Math.floor(z / size)];
    const middle = (): Vec3 => [(i + 0.5) * size, (j + 0.5) * size, (k + 0.5) * size];
    return this.known.get(i, j, k) ?? this.known.add(i, j, k, this.oldestAround(middle()));
  }

  /** The free cells at the level of `place`, within reach of it, that were last seen before submap `since`. */
  staleAround(place: Vec3, since: number): Vec3[] {
    const stale: Vec3[] = [];
    this.visit(place, 0, (i, j, k) => void ((this.freedIn(i, j, k) ?? since) < since && stale.push([i, j, k])));
    return stale;
  }

  private oldestAround(place: Vec3): number {
    const { map, levelHeight, reach } = this;
    const level = Math.floor(place[2] / map.tree.resolution);
    // Above and below a level scanner, space is seen only from afar. It matters only near a sill or an overhang.
    const isOverhang = (i: number, j: number, k: number): boolean =>
      k !== level && map.tree.logOddsAt(i, j, k) >= EVEN && !this.isBesideWall(i, j, level);
    const height = levelHeight === undefined ? reach : this.visit(place, levelHeight, isOverhang) ? levelHeight : 0;
    let oldest = Infinity;
    this.visit(place, height, (i, j, k) => {
      const freed = this.freedIn(i, j, k) ?? (k === level && map.stateOf(i, j, k) === 'unknown' ? 0 : Infinity);
      return (oldest = Math.min(oldest, freed)) <= map.firstSubmap;
    });
    return oldest === Infinity ? map.firstSubmap : Math.max(oldest, map.firstSubmap);
  }

  private isBesideWall(i: number, j: number, k: number): boolean {
    return [-1, 0, 1].some((y) => [-1, 0, 1].some((x) => this.map.stateOf(i + x, j + y, k) === 'occupied'));
  }

  /** A tall beam is traced in sheets, so for it a sighting in the layer above or below will do. */
  private freedIn(i: number, j: number, k: number): number | undefined {
    const { map } = this;
    const own = map.freedIn(i, j, k);
    if (this.levelHeight === undefined || (own === undefined && map.stateOf(i, j, k) !== 'unknown')) return own;
    const newest = Math.max(own ?? -1, map.freedIn(i, j, k - 1) ?? -1, map.freedIn(i, j, k + 1) ?? -1);
    return newest < 0 ? undefined : newest;
  }

  /** Visits the cells within reach, and within `height` above and below, until `visitor` returns true. Returns whether it has. */
  private visit(
    [x, y, z]: Vec3,
    height: number,
    visitor: (i: number, j: number, k: number) => boolean | void,
  ): boolean {
    const [{ reach }, size] = [this, this.map.tree.resolution];
    const away = (from: number, cell: number): number => gap(from, cell * size, (cell + 1) * size);
    for (let k = Math.floor((z - height) / size); k * size <= z + height; k++)
      for (let j = Math.floor((y - reach) / size); j * size <= y + reach; j++) {
        const half = Math.sqrt(reach * reach - away(y, j) ** 2 - away(z, k) ** 2);
        for (let i = Math.floor((x - half) / size); i * size <= x + half; i++) if (visitor(i, j, k)) return true;
      }
    return false;
  }
}
