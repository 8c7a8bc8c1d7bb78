import { setImmediate as nextTurn } from 'node:timers/promises';
import { NO_MOVE, type Pose } from '../autonomy/geometry/pose.ts';
import { turned } from '../autonomy/geometry/transform.ts';
import { add } from '../autonomy/geometry/vector.ts';
import { counted } from '../formats/account.ts';
import { readLines, type LineReaderOptions } from '../formats/lines.ts';
import { InputError } from '../mission/input-error.ts';
import { dateOf, navigationAt, type Log } from './log.ts';
import { NoEchoFinder } from './no-echo.ts';
import { Tally } from './tally.ts';

export const CARMEN_LINE = /^\s*(PARAM|ODOM|FLASER|RLASER|ROBOTLASER\d|RAWLASER\d|SYNC|TRUEPOS)\s/im;
/** No scanner of these logs reaches further, m. A beam that met nothing clears nothing, since glass gives that too. */
const NO_ECHO = 80;
/** A longer step of the clock is a fault of the log, s. */
const LONGEST_GAP = 600;

/** A log of up to this many beams is read once and kept, at 8 bytes a beam. A longer one is read again for each pass. */
const KEPT_BEAMS = 4e6;

interface Sweep {
  /** The laser's, which sits this many metres ahead of the robot's centre. */
  pose: Pose;
  ahead?: number;
  ranges: number[];
  first: number;
  step: number;
  reach: number;
  stamp: number;
}

/** Hears the log once, to learn what its scanner reads when it meets nothing. */
export async function openCarmen(file: string, options: LineReaderOptions): Promise<Pick<Log, 'started' | 'play'>> {
  const finder = new NoEchoFinder();
  let firstStamp: number | undefined;
  const kept: [Sweep, number][] = [];
  let beams = 0;
  const tellOfLines = await readSweeps(file, options, (sweep, t) => {
    firstStamp ??= sweep.stamp;
    finder.add(sweep.ranges, sweep.pose.position[0], sweep.pose.position[1]);
    if ((beams += sweep.ranges.length) <= KEPT_BEAMS) kept.push([sweep, t]);
    else kept.length = 0;
  });
  const noEcho = finder.least;
  const play: Log['play'] = async (listener, playing) => {
    let [silent, least] = [0, Infinity];
    const use = ({ pose, ahead = 0, ranges, first, step, reach, stamp }: Sweep, t: number): void => {
      const points = new Float32Array(3 * ranges.length);
      let filled = 0;
      ranges.forEach((range, i) => {
        if (range >= Math.min(reach, noEcho)) [silent, least] = [silent + 1, Math.min(least, range)];
        else if (range > 0) {
          points[filled] = range * Math.cos(first + i * step);
          points[filled + 1] = range * Math.sin(first + i * step);
          filled += 3;
        }
      });
      listener.navigation(navigationAt(t, { ...pose, position: add(pose.position, turned([-ahead, 0, 0], pose.yaw)) }));
      listener.scan({ t, stamp, pose, points: points.subarray(0, filled) });
    };
    if (kept.length === 0) await readSweeps(file, playing, use);
    for (const [i, [sweep, t]] of kept.entries()) {
      // A turn now and then lets signals be handled.
      if (i % Math.ceil(Math.min(100, kept.length / 10)) === 0) await nextTurn(playing.onProgress?.(i / kept.length));
      use(sweep, t);
    }
    tellOfLines(playing);
    // Only a reading that had to be worked out is a guess.
    const tell = least < NO_ECHO ? playing.warn : playing.onUsed;
    if (silent > 0) tell?.(`${file}: ${counted(silent, 'beam')} of ${least} m or more met nothing, and were left out`);
  };
  return { started: dateOf(firstStamp), play };
}

/** Streams a CARMEN log's FLASER lines, or its ROBOTLASER ones: whichever kind comes first. What it returns tells what was left out. */
async function readSweeps(
  file: string,
  options: LineReaderOptions,
  use: (sweep: Sweep, t: number) => void,
): Promise<(account: LineReaderOptions) => void> {
  const [settings, kinds, clock] = [new Map<string, number>(), new Tally(), new LogClock()];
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
      kinds.add(kind.slice(0, 20));
      if (kind === 'PARAM' && /laser/.test(fields[0]) && settings.size < 1000)
        settings.set(fields[0], Number(fields[1]));
      if (/^(FLASER|ROBOTLASER\d)$/.test(kind)) chosen ||= kind;
      if (kind !== chosen) continue;
      const values = fields.map((field) => Number(field) || Number(field.replace(',', '.')));
      const sweep = kind === 'FLASER' ? frontLaser(values, settings) : robotLaser(values);
      if (!sweep) fault = `${file}: line ${line}: this ${kind} line lacks some of its numbers`;
      else use(sweep, clock.at(sweep.stamp));
    }
  if (clock.scans === 0)
    throw new InputError(fault ?? `${file}: it has no FLASER or ROBOTLASER line. It has ${kinds.describe()}`);
  return (account) => {
    kinds.tell(file, [chosen, 'PARAM'], account);
    if (fault) account.warn?.(`${fault}; the file seems cut short, and all before that line was read`);
    if (clock.isBroken) account.warn?.(`${file}: its stamps do not advance, so the scans are put a second apart`);
  };
}

/** A count, the ranges over half a turn, the laser's pose, the odometry's, and a stamp. */
function frontLaser([count, ...values]: number[], settings: Map<string, number>): Sweep | undefined {
  const given = settings.get('laser_front_laser_fov') || Math.PI;
  const field = given > 7 ? (given * Math.PI) / 180 : given;
  // 181 and 361 beams include both edges; 180 and 360 lack the last.
  const step = field / (count - (count % 2) || 1);
  const reach = Math.min(settings.get('robot_front_laser_max') || NO_ECHO, NO_ECHO);
  const ahead = settings.get('robot_frontlaser_offset') || 0;
  return sweepOf(values.slice(0, count), values.slice(count), 6, { first: -field / 2, step, reach, ahead });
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
  fan: Pick<Sweep, 'first' | 'step' | 'reach' | 'ahead'>,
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
