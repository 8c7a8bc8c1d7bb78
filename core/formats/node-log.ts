import type { Pose } from '../autonomy/geometry/pose.ts';
import { InputError } from '../mission/input-error.ts';
import { readLines, type LineReaderOptions } from './lines.ts';

const MAX_POINTS_A_SCAN = 10_000_000;

/** A scan from a log: the sensor's pose, and points in the sensor's frame. */
export interface LoggedScan {
  pose: Pose;
  points: number[];
  /** Where it starts in the file. */
  line: number;
}

/** Streams an OctoMap scan log: a line `NODE x y z roll pitch yaw`, then a line `x y z` for each of its points. */
export async function* readNodeLog(file: string, options: LineReaderOptions = {}): AsyncGenerator<LoggedScan> {
  let scan: LoggedScan | undefined;
  let line = 0;
  /** A faulty line is forgiven if it turns out to be the last, since a cut leaves one. */
  let fault: string | undefined;
  for await (const lines of readLines(file, options))
    for (const text of lines) {
      line++;
      const fields = text.trim().split(/\s+/);
      if (fields[0] === '' || fields[0].startsWith('#')) continue;
      if (fault) throw new InputError(fault);
      const isNode = fields[0].toUpperCase() === 'NODE';
      const values = (isNode ? fields.slice(1) : fields).map((field) => Number(field.replace(',', '.')));
      if (!scan && !isNode)
        throw new InputError(`${file}: line ${line}: a scan log starts with "NODE x y z roll pitch yaw"`);
      if (values.length < (isNode ? 6 : 3) || !values.every(Number.isFinite))
        fault = `${file}: line ${line}: expected ${isNode ? 'six numbers after NODE' : 'three numbers, x y z'}`;
      else if (isNode) {
        if (scan) yield scan;
        const [x, y, z, roll, pitch, yaw] = values;
        // OctoMap's pitch is positive nose down.
        scan = { pose: { position: [x, y, z], roll, pitch: -pitch, yaw }, points: [], line };
      } else if (scan!.points.push(values[0], values[1], values[2]) > 3 * MAX_POINTS_A_SCAN)
        throw new InputError(`${file}: line ${line}: a scan has more than the limit of ${MAX_POINTS_A_SCAN} points`);
    }
  if (!scan) throw new InputError(fault ?? `${file}: it holds no scans`);
  if (fault) options.warn?.(`${fault}; the file seems cut short, and all before that line was read`);
  yield scan;
}
