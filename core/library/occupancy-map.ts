import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { ScanIntegrator } from '../autonomy/mapping/integrator.ts';
import { EVEN, VoxelBlockMap, UNKNOWN } from '../autonomy/mapping/voxel-block-map.ts';
import { readMap } from '../formats/maps/read-map.ts';
import { mapWriterFor } from '../formats/maps/write-map.ts';
import { MAX_LEAVES } from '../formats/octomap-bt.ts';
import { writeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import type { MapFileKeys } from '../mission/map-keys.ts';

export function checkPoints(points: Vec3[]): void {
  if (!points.every((point) => point.length === 3 && point.every(Number.isFinite)))
    throw new InputError('each point must be three finite numbers');
}

/** An occupancy map that follows OctoMap's rules. Lengths are metres. */
export class OccupancyMap {
  /** For the risk check and the planner. Its own methods are not part of the documented API. */
  readonly tree: VoxelBlockMap;
  private readonly integrator: ScanIntegrator;

  /** An empty map with cells of this size. */
  constructor(resolution: number | VoxelBlockMap) {
    if (!(resolution instanceof VoxelBlockMap || (resolution > 0 && resolution < Infinity)))
      throw new InputError('a resolution must be a number above 0');
    this.tree = resolution instanceof VoxelBlockMap ? resolution : new VoxelBlockMap(resolution, MAX_LEAVES);
    this.integrator = new ScanIntegrator(this.tree, { shadows: false, keepPartlyFilled: false });
  }

  /** Reads any map, cloud, mesh or soundings that a mission can name. */
  static read(file: string, options: MapFileKeys = {}): OccupancyMap {
    return new OccupancyMap(readMap(file, options));
  }

  /** Adds beams from `origin` to each of `ends`. One of `maxRange` or longer met nothing, and is cut there. */
  insertScan(origin: Vec3, ends: Vec3[], maxRange: number = Infinity): void {
    checkPoints([origin, ...ends]);
    this.integrator.insert(origin, ends.flat(), maxRange);
  }

  stateAt(point: Vec3): 'occupied' | 'free' | 'unknown' {
    const value = this.tree.logOddsAt(...(point.map((metres) => Math.floor(metres / this.tree.resolution)) as Vec3));
    return value === UNKNOWN ? 'unknown' : value >= EVEN ? 'occupied' : 'free';
  }

  /** Writes a `.bt` or `.ply` file, replacing any that is there. */
  write(file: string): void {
    writeWhole(file, mapWriterFor(file)(this.tree));
  }
}
