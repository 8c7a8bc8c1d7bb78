import type { LineReaderOptions } from '../formats/lines.ts';
import { Frame, frameLength, LONGEST_FRAME } from '../link/mavlink/frames.ts';
import { openAutopilotLog, type FrameSource } from './autopilot-log.ts';
import { ByteFile } from './byte-file.ts';
import { cutShort, type Log, type LogOptions } from './log.ts';
import { Tally } from './tally.ts';

/** Each frame follows a stamp: big-endian microseconds. */
const STAMP = 8;
// prettier-ignore
const USED = [
  'HEARTBEAT', 'ATTITUDE', 'LOCAL_POSITION_NED', 'LOCAL_POSITION_NED_COV', 'ODOMETRY', 'GLOBAL_POSITION_INT',
  'GPS_GLOBAL_ORIGIN', 'OBSTACLE_DISTANCE', 'DISTANCE_SENSOR', 'SYS_STATUS', 'BATTERY_STATUS', 'STATUSTEXT',
  'PARAM_VALUE', 'SYSTEM_TIME',
];

/** A MAVLink telemetry log, as ground stations record it. */
export async function openTlog(file: string, options: LogOptions): Promise<Log> {
  let tally = new Tally();
  const source: FrameSource = (reading, use) => {
    tally = new Tally();
    return readFrames(file, reading, (frame, time) => (tally.add(frame.name), use(frame, time)));
  };
  const needs = (): string =>
    `An autopilot's HEARTBEAT is needed, with LOCAL_POSITION_NED, ODOMETRY or GLOBAL_POSITION_INT. It has ${tally.describe(undefined, 40) || 'no MAVLink messages'}`;
  const log = await openAutopilotLog(file, source, options, needs);
  tally.tell(file, USED, options);
  return log;
}

/** Whatever is not a frame of a known kind is skipped. */
async function readFrames(
  name: string,
  { onProgress, warn }: LineReaderOptions,
  use: (frame: Frame, time: number) => void,
): Promise<void> {
  const file = new ByteFile(name, onProgress);
  let rest: Buffer = Buffer.alloc(0);
  try {
    for (; file.at < file.size; await file.breathe()) {
      const bytes = Buffer.concat([rest, file.take(2 ** 16)]);
      const end = file.at < file.size ? bytes.length - LONGEST_FRAME : bytes.length;
      let [at, done] = [STAMP, 0];
      for (let length; at < end; at = length > 0 ? (done = at + length) + STAMP : at + 1)
        if ((length = frameLength(bytes, at)) > 0)
          use(new Frame(bytes.subarray(at, at + length)), Number(bytes.readBigUInt64BE(at - STAMP)) / 1e6);
      rest = bytes.subarray(file.at < file.size ? at - STAMP : done);
    }
    // What is left may be whole frames of kinds that we do not know.
    let at = 0;
    while (at < rest.length)
      at += STAMP + rest[at + STAMP + 1] + (rest[at + STAMP] === 0xfd ? 12 + 13 * (rest[at + STAMP + 2] & 1) : 8);
    if (at !== rest.length) warn?.(cutShort(name, file.size));
  } finally {
    file.close();
  }
}
