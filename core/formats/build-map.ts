import { placePoints, type Pose } from '../autonomy/geometry/pose.ts';
import type { EchoHistory } from '../autonomy/mapping/echo-history.ts';
import { ScanIntegrator } from '../autonomy/mapping/integrator.ts';
import { MapTooLarge, VoxelBlockMap } from '../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../mission/input-error.ts';
import { FarShift } from './far-shift.ts';
import type { LineReaderOptions } from './lines.ts';
import { readNodeLog } from './node-log.ts';
import { MAX_LEAVES } from './octomap-bt.ts';
import { option } from './option-words.ts';

export interface BuildOptions extends LineReaderOptions {
  resolution: number;
  maxRange?: number;
  /** Also gather occlusion evidence, as the autonomy does. It changes no cell's occupancy. */
  shadows?: boolean;
}

/** `insertSeconds` leaves out reading the file. */
export interface BuiltMap {
  tree: VoxelBlockMap;
  scans: number;
  insertSeconds: number;
}

/**
 * Inserts scans by OctoMap's rules, into the `map` that it returns. A beam of `range` or more met nothing. A scan may
 * have a `reach` in place of that. A log that lists its silent beams needs a `history` to weigh them against.
 */
export function startMap(
  { resolution, shadows = false }: BuildOptions,
  range: number,
  history?: EchoHistory,
): { map: BuiltMap; insert(scan: { pose: Pose; points: ArrayLike<number> }, reach?: number): void } {
  const map: BuiltMap = { tree: new VoxelBlockMap(resolution, MAX_LEAVES), scans: 0, insertSeconds: 0 };
  const integrator = new ScanIntegrator(map.tree, { shadows, keepPartlyFilled: false, history });
  return {
    map,
    insert({ pose, points }, reach = range) {
      const began = performance.now();
      // OctoMap holds points in single precision, which decides the cell of one that lies on a boundary.
      const ends = placePoints(points, pose);
      for (let at = 0; at < ends.length; at++) ends[at] = Math.fround(ends[at]);
      integrator.insert(pose.position, ends, reach);
      map.insertSeconds += (performance.now() - began) / 1000;
      map.scans = integrator.scans;
    },
  };
}

/** Maps an OctoMap scan log. */
export async function buildMap(file: string, options: BuildOptions): Promise<BuiltMap> {
  const { map, insert } = startMap(options, options.maxRange ?? Infinity);
  const far = new FarShift((text) => options.warn?.(`${file}: ${text}`));
  for await (const scan of readNodeLog(file, options)) {
    try {
      insert({ ...scan, pose: { ...scan.pose, position: far.apply(scan.pose.position) } });
    } catch (error) {
      if (!(error instanceof MapTooLarge)) throw error;
      throw new InputError(
        `${file}: line ${scan.line}: ${error.message}; give a larger cell with ${option('resolution')}, or a shorter range`,
      );
    }
  }
  return map;
}
