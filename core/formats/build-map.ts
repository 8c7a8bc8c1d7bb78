import { placePoints } from '../autonomy/geometry/pose.ts';
import { ScanIntegrator } from '../autonomy/mapping/integrator.ts';
import { MapTooLarge, Octree } from '../autonomy/mapping/octree.ts';
import { InputError } from '../mission/input-error.ts';
import type { LineReaderOptions } from './lines.ts';
import { readNodeLog } from './node-log.ts';
import { MOST_LEAVES } from './octomap-bt.ts';

export interface BuildOptions extends LineReaderOptions {
  resolution: number;
  maxRange?: number;
  /** Also gather occlusion evidence, as the autonomy does. It changes no cell's occupancy. */
  shadows?: boolean;
}

/** Maps a scan log by OctoMap's rules. `insertSeconds` leaves out reading the file. */
export async function buildMap(
  file: string,
  options: BuildOptions,
): Promise<{ tree: Octree; scans: number; insertSeconds: number }> {
  const tree = new Octree(options.resolution, MOST_LEAVES);
  const integrator = new ScanIntegrator(tree, { shadows: options.shadows ?? false, keepPartlyFilled: false });
  let insertSeconds = 0;
  for await (const { pose, points, line } of readNodeLog(file, options)) {
    const began = performance.now();
    try {
      integrator.insert(pose.position, placePoints(points, pose), options.maxRange ?? Infinity);
    } catch (error) {
      if (!(error instanceof MapTooLarge)) throw error;
      throw new InputError(`${file}: line ${line}: ${error.message}; use a coarser --resolution or a --max-range`);
    }
    insertSeconds += (performance.now() - began) / 1000;
  }
  return { tree, scans: integrator.scans, insertSeconds };
}
