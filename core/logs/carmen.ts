import { NO_MOVE, type Pose } from '../autonomy/geometry/pose.ts';
import { readLines, type LineReaderOptions } from '../formats/lines.ts';
import { InputError } from '../mission/input-error.ts';
import { navigationAt, type LogListener } from './log.ts';

export const CARMEN_LINE = /^\s*(PARAM|ODOM|FLASER|RLASER|ROBOTLASER\d|RAWLASER\d|SYNC|TRUEPOS)\s/im;
/** SICK scanners report a little over this when they meet nothing, m. Glass gives that too, so such beams clear nothing. */
const NO_ECHO = 80;
/** A longer step of the clock is a fault of the log, s. */
const LONGEST_GAP = 600;

interface Sweep {
  pose: Pose;
  ranges: number[];
  first: number;
  step: number;
  reach: number;
  stamp: number;
}

/** Streams a CARMEN log's FLASER lines, or its ROBOTLASER ones: whichever kind comes first. */
export async function playCarmen(file: string, listener: LogListener, options: LineReaderOptions): Promise<void> {
  const [settings, kinds, clock] = [new Map<string, number>(), new Set<string>(), new LogClock()];
  let [line, chosen] = [0, ''];
  /** A faulty line is forgiven if it turns out to be the last, since a cut leaves one. */
  let fault: string | undefined;
  for await (const lines of readLines(file, options))
    for (const text of lines) {
      line++;
      const [word, ...fields] = text.trim().split(/\s+/);
      const kind = word.toUpperCase();
      if (kind === '' || kind.startsWith('#')) continue;
      if (fault) throw new InputError(fault);
      if (kinds.size < 30) kinds.add(kind.slice(0, 20));
      if (kind === 'PARAM' && /laser/.test(fields[0]) && settings.size < 1000)
        settings.set(fields[0], Number(fields[1]));
      if (/^(FLASER|ROBOTLASER\d)$/.test(kind)) chosen ||= kind;
      if (kind !== chosen) continue;
      const values = fields.map((field) => Number(field.replace(',', '.')));
      const sweep = kind === 'FLASER' ? frontLaser(values, settings) : robotLaser(values);
      if (!sweep) fault = `${file}: line ${line}: this ${kind} line lacks some of its numbers`;
      else {
        const { pose, ranges, first, step, reach, stamp } = sweep;
        const t = clock.at(stamp);
        const points = ranges.flatMap((range, i) =>
          range > 0 && range < reach ? [range * Math.cos(first + i * step), range * Math.sin(first + i * step), 0] : [],
        );
        listener.navigation(navigationAt(t, pose));
        listener.scan({ t, pose, points: Float32Array.from(points) });
      }
    }
  if (clock.scans === 0)
    throw new InputError(fault ?? `${file}: it has no FLASER or ROBOTLASER line. It has ${[...kinds].join(', ')}`);
  if (fault) options.warn?.(`${fault}; the file seems cut short, and all before that line was read`);
  if (clock.isBroken) options.warn?.(`${file}: its stamps do not advance, so the scans are put a second apart`);
}

/** A count, the ranges over half a turn, the laser's pose, the odometry's, and a stamp. */
function frontLaser([count, ...values]: number[], settings: Map<string, number>): Sweep | undefined {
  const given = settings.get('laser_front_laser_fov') || Math.PI;
  const field = given > 7 ? (given * Math.PI) / 180 : given;
  // 181 and 361 beams include both edges; 180 and 360 lack the last.
  const step = field / (count - (count % 2) || 1);
  return sweepOf(values.slice(0, count), values.slice(count), 6, { first: -field / 2, step, reach: NO_ECHO });
}

/** Seven settings, a count and ranges, a count and remissions, the laser's pose, eight more numbers, and a stamp. */
function robotLaser([, first, , step, reach, , , count, ...values]: number[]): Sweep | undefined {
  return sweepOf(values.slice(0, count), values.slice(count + 1 + values[count]), 11, {
    first,
    step,
    reach: Math.min(reach, NO_ECHO),
  });
}

function sweepOf(
  ranges: number[],
  rest: number[],
  stampAt: number,
  fan: Pick<Sweep, 'first' | 'step' | 'reach'>,
): Sweep | undefined {
  const [x, y, yaw] = rest;
  if (![x, y, yaw, rest[stampAt], ...Object.values(fan)].every(Number.isFinite)) return undefined;
  return { ...fan, ranges, pose: { ...NO_MOVE, position: [x, y, 0], yaw }, stamp: rest[stampAt] };
}

/** Time that always advances. Corrected logs often have their stamps zeroed, or rounded to six digits. */
class LogClock {
  scans = 0;
  private advances = 0;
  private t = 0;
  private newest = NaN;

  get isBroken(): boolean {
    return 2 * this.advances < this.scans - 1;
  }

  at(stamp: number): number {
    const step = stamp - this.newest;
    const isSound = step > 0 && step < LONGEST_GAP;
    this.advances += +isSound;
    if (!(step <= 0 && step > -LONGEST_GAP)) this.newest = stamp;
    if (this.scans++ > 0) this.t += isSound ? step : this.isBroken ? 1 : 0.001;
    return Math.round(1000 * this.t) / 1000;
  }
}
