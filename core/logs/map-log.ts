import { EchoHistory } from '../autonomy/mapping/echo-history.ts';
import { MapTooLarge } from '../autonomy/mapping/voxel-block-map.ts';
import { buildMap, startMap, type BuildOptions, type BuiltMap } from '../formats/build-map.ts';
import { InputError } from '../mission/input-error.ts';
import type { LogOptions } from './log.ts';
import { inOneFrame } from './one-frame.ts';
import { openLog, type LogKind } from './open-log.ts';
import { mapSonarLog } from './sonar-log.ts';

/** As `buildMap`, for any kind of log. */
export async function mapLog(file: string, kind: LogKind, options: BuildOptions & LogOptions): Promise<BuiltMap> {
  if (kind === 'node') return buildMap(file, options);
  if (kind === 'ping-viewer') return mapSonarLog(file, options).catch((error: Error) => refuseIfTooLarge(error, file));
  const log = await openLog(file, kind, options);
  const { map, insert } = startMap(options, log.range, new EchoHistory());
  const listener = inOneFrame({ navigation() {}, scan: insert }, (text) => options.warn?.(`${file}: ${text}`));
  await log.play(listener, options).catch((error: Error) => refuseIfTooLarge(error, file));
  if (map.scans === 0)
    throw new InputError(`${file}: it has poses but no ranges to map; "searoom import" shows its track`);
  return map;
}

export function refuseIfTooLarge(error: Error, file: string): never {
  throw error instanceof MapTooLarge
    ? new InputError(`${file}: ${error.message}; use a coarser resolution or a shorter range`)
    : error;
}
