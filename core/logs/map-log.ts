import { EchoHistory } from '../autonomy/mapping/echo-history.ts';
import { MapTooLarge } from '../autonomy/mapping/voxel-block-map.ts';
import { buildMap, startMap, type BuildOptions, type BuiltMap } from '../formats/build-map.ts';
import { InputError } from '../mission/input-error.ts';
import { localiseLog, settingsForLog } from './localised-log.ts';
import type { LogOptions } from './log.ts';
import { inOneFrame } from './one-frame.ts';
import { openLog, type LogKind } from './open-log.ts';
import { mapSonarLog } from './sonar-log.ts';

/** As `buildMap`, for any kind of log. */
export async function mapLog(file: string, kind: LogKind, options: BuildOptions & LogOptions): Promise<BuiltMap> {
  if (kind === 'node' && !options.localise) return buildMap(file, options);
  if (kind === 'ping-viewer' && options.localise)
    throw new InputError(`${file}: a Ping Viewer log has no odometry, so it cannot be localised`);
  if (kind === 'ping-viewer') return mapSonarLog(file, options).catch((error: Error) => refuseIfTooLarge(error, file));
  const recorded = await openLog(file, kind, options);
  const warn = (text: string): void => options.warn?.(`${file}: ${text}`);
  const log = options.localise
    ? await localiseLog(recorded, settingsForLog(recorded), options, undefined, warn)
    : recorded;
  const { map, insert } = startMap(options, log.range, new EchoHistory());
  const listener = inOneFrame({ navigation() {}, scan: insert }, warn);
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
