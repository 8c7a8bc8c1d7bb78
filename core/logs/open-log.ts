import { existsSync, statSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { BZIP2_START, bzip2Blocks } from '../formats/bzip2.ts';
import { readNodeLog } from '../formats/node-log.ts';
import { readHead } from '../formats/files.ts';
import { decodeText } from '../formats/text.ts';
import { InputError } from '../mission/input-error.ts';
import { BAG_MAGIC, readBag } from './bag.ts';
import { CARMEN_LINE, openCarmen } from './carmen.ts';
import { DATAFLASH_MAGIC } from './dataflash.ts';
import { navigationAt, type Log, type LogOptions } from './log.ts';
import { MCAP_MAGIC } from './mcap.ts';
import { isPingViewerLog } from './ping-viewer.ts';
import { ULOG_MAGIC } from './ulog.ts';

export type LogKind = 'mcap' | 'bag' | 'ros2' | 'tlog' | 'dataflash' | 'ulog' | 'carmen' | 'node' | 'ping-viewer';

/** Judged by a file's first bytes. Undefined if it is no log. */
export function logKindOf(file: string): LogKind | undefined {
  if (isFolder(file)) return 'ros2';
  const { head } = readHead(file, 2 ** 14);
  const start = head.toString('latin1', 0, 16);
  if (start.startsWith(MCAP_MAGIC)) return 'mcap';
  if (start.startsWith(BAG_MAGIC)) return 'bag';
  if (start.startsWith(ULOG_MAGIC)) return 'ulog';
  if (start.startsWith(DATAFLASH_MAGIC)) return 'dataflash';
  if (/\.(db3|zstd)$/i.test(file) || /^\s*rosbag2_bagfile_information\s*:/m.test(decodeText(head))) return 'ros2';
  if (isPingViewerLog(head)) return 'ping-viewer';
  if (/\.tlog$/i.test(file)) return 'tlog';
  if (/\.(mcap|bag)$/i.test(file))
    throw new InputError(`${file}: byte 0: it does not start as an MCAP file or a ROS 1 bag does`);
  if (/\.ulg$/i.test(file)) throw new InputError(`${file}: byte 0: it does not start as a PX4 log does`);
  if (/\.bin$/i.test(file) && head.includes(`${DATAFLASH_MAGIC}\x80`, 0, 'latin1')) return 'dataflash';
  if (/^FMT, ?128,/.test(start))
    throw new InputError(`${file}: it is an ArduPilot log that was turned into text; give the .BIN file instead`);
  if (/\.(ya?ml|json|csv|kml|gpx)$/i.test(file)) return undefined;
  const text = decodeText(unpacked(head, file).subarray(0, 2 ** 18));
  if (CARMEN_LINE.test(text)) return 'carmen';
  return /^\s*NODE\s/im.test(text) || /\.(log|clf|gz|bz2)$/i.test(file) ? 'node' : undefined;
}

function isFolder(file: string): boolean {
  return existsSync(file) && statSync(file).isDirectory();
}

/** The start of what a file holds, whether it is packed or not. */
function unpacked(head: Buffer, file: string): Buffer {
  const start = head.toString('latin1', 0, 4);
  if (BZIP2_START.test(start)) {
    for (const { bytes } of bzip2Blocks(file)) return bytes;
    throw new InputError(`${file}: its bzip2 data is empty, or is cut short within its first block`);
  }
  if (!start.startsWith('\x1f\x8b')) return head;
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch (error) {
    throw new InputError(`${file}: its gzip data is damaged (${(error as Error).message})`);
  }
}

export async function openLog(file: string, kind: LogKind, options: LogOptions): Promise<Log> {
  const range = options.maxRange ?? Infinity;
  if (kind === 'tlog') return (await import('./tlog.ts')).openTlog(file, options);
  if (kind === 'ping-viewer') return (await import('./sonar-log.ts')).openSonarLog(file, options);
  if (kind === 'dataflash') return (await import('./ardupilot-log.ts')).openArdupilotLog(file, options);
  if (kind === 'ulog') return (await import('./px4-log.ts')).openPx4Log(file, options);
  if (kind === 'carmen') return { range, ...(await openCarmen(file, options)) };
  if (kind !== 'node') {
    const read = kind === 'bag' ? readBag : (await import('./ros2-bag.ts')).readRos2Bag;
    return (await import('./ros-log.ts')).openRosLog(file, read, options);
  }
  return {
    range,
    // It has no times, so its scans are put a second apart.
    async play(listener, playing) {
      let t = 0;
      for await (const { pose, points } of readNodeLog(file, playing)) {
        listener.navigation(navigationAt(t, pose));
        listener.scan({ t: t++, pose, points: Float32Array.from(points) });
      }
    },
  };
}
