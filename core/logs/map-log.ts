import { placePoints } from '../autonomy/geometry/pose.ts';
import { ScanIntegrator } from '../autonomy/mapping/integrator.ts';
import { MapTooLarge, Octree } from '../autonomy/mapping/octree.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { buildMap, type BuildOptions } from '../formats/build-map.ts';
import { MOST_LEAVES } from '../formats/octomap-bt.ts';
import { InputError } from '../mission/input-error.ts';
import type { LogOptions } from './log.ts';
import { openLog, type LogKind } from './open-log.ts';

/** As `buildMap`, for any kind of log. */
export async function mapLog(
  file: string,
  kind: LogKind,
  options: BuildOptions & LogOptions,
): ReturnType<typeof buildMap> {
  if (kind === 'node') return buildMap(file, options);
  const log = await openLog(file, kind, options);
  const tree = new Octree(options.resolution, MOST_LEAVES);
  const integrator = new ScanIntegrator(tree, { shadows: options.shadows ?? false, keepPartlyFilled: false });
  let insertSeconds = 0;
  const insert = ({ pose, points }: Scan): void => {
    const began = performance.now();
    integrator.insert(pose.position, placePoints(points, pose), log.range);
    insertSeconds += (performance.now() - began) / 1000;
  };
  await log.play({ navigation() {}, scan: insert }, options).catch((error: Error) => refuseIfTooLarge(error, file));
  if (integrator.scans === 0)
    throw new InputError(`${file}: it has poses but no ranges to map; "searoom import" shows its track`);
  return { tree, scans: integrator.scans, insertSeconds };
}

export function refuseIfTooLarge(error: Error, file: string): never {
  throw error instanceof MapTooLarge
    ? new InputError(`${file}: ${error.message}; use a coarser resolution or a shorter range`)
    : error;
}
