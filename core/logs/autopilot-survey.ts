import { common } from 'node-mavlink';
import { add, distance, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Frame } from '../link/mavlink/frames.ts';
import { swapNed } from '../link/ned.ts';
import { toGeographic, toLocal, type Geographic } from '../mission/local-frame.ts';
import { dateOf } from './log.ts';

/** `altitude` is above sea level. */
type Datum = Geographic & { altitude: number };
/** `height` is above home. */
export type Fix = Datum & { height: number };

/** A stretch of a log in which an autopilot's local positions share one origin. */
export interface Stretch {
  /** The count of the log's frames before it, and its first time. */
  from: number;
  time: number;
  cause?: string;
  origin?: Datum;
  /** Local z minus the height above home. */
  lift: number;
  firstLocalAt: number;
  /** From its own frame to the log's. */
  shift: Vec3;
}

/** While a stretch is being heard. */
interface Heard extends Omit<Stretch, 'shift' | 'lift'> {
  first?: Vec3 | Fix;
  last?: Vec3 | Fix;
  /** The last of each, with the autopilot's own time, since a link may deliver in bursts. */
  local?: { at: Vec3; time: number; stamp: number };
  fix?: { at: Fix; stamp: number };
  /** The local and the global position that came closest together. */
  pair?: { local: Vec3; fix: Fix; gap: number };
}

/** Seconds by which the autopilot's clock goes back when it has started again. */
const REBOOT = 2;
/** A local and a global position are of one moment if they come within this many seconds. */
export const TOGETHER = 2;
/** A pair as close as this, s, is not bettered. */
const CLOSE_ENOUGH = 0.05;
/** Metres that an origin must move to count as another. */
const NEW_ORIGIN = 0.05;
/** With no fix, an autopilot sends zeros, or its local position as if from there. This is about a kilometre, in degrees. */
const NO_FIX = 0.01;
/** A local position has leapt if it moves this many metres more than this speed, m/s, explains. */
const [LEAP, FASTEST] = [5, 60];
const MAX_STRETCHES = 10_000;

export function fixOf({ lat, lon, alt, relativeAlt }: common.GlobalPositionInt): Fix | undefined {
  const datum = datumOf(lat, lon, alt);
  return datum && { ...datum, height: relativeAlt / 1000 };
}

function datumOf(latitude: number, longitude: number, millimetres: number): Datum | undefined {
  const [lat, lon] = [latitude / 1e7, longitude / 1e7];
  const isFix = Math.hypot(lat, lon) > NO_FIX && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
  return isFix ? { lat, lon, altitude: millimetres / 1000 } : undefined;
}

export function localOf(frame: Frame): Vec3 | undefined {
  const odometry = frame.as(common.Odometry);
  const given = odometry?.frameId === common.MavFrame.LOCAL_NED ? odometry : frame.as(common.LocalPositionNed);
  return given && Math.hypot(given.x, given.y, given.z) < 1e7 ? swapNed([given.x, given.y, given.z]) : undefined;
}

/** A fix in the frame of its own stretch. */
export function fixInStretch(fix: Fix, { origin, lift }: Pick<Stretch, 'origin' | 'lift'>): Vec3 {
  return [...toLocal(fix, origin!), fix.height + lift];
}

/** A first hearing of one component of a log: where its origins are, and where it went. */
export class AutopilotSurvey {
  locals = 0;
  fixes = 0;
  emptyFixes = 0;
  /** By the log's clock: its first position, and what to add to that clock to get the autopilot's time of day. */
  firstTime: number | undefined;
  toUnixTime: number | undefined;
  private readonly heard: Heard[] = [];
  private stamp = -Infinity;

  add(frame: Frame, index: number, time: number): void {
    const [global, told] = [frame.as(common.GlobalPositionInt), frame.as(common.GpsGlobalOrigin)];
    const stamped = global ?? frame.as(common.Attitude) ?? frame.as(common.LocalPositionNed);
    const [local, fix] = [localOf(frame), global && fixOf(global)];
    const datum = told && datumOf(told.latitude, told.longitude, told.altitude);
    const unixTime = Number(frame.as(common.SystemTime)?.timeUnixUsec) / 1e6;
    if (dateOf(unixTime)) this.toUnixTime ??= unixTime - time;
    let stretch = this.heard.at(-1);
    const stamp = stamped ? stamped.timeBootMs / 1000 : this.stamp;
    const hasRebooted = stamp < this.stamp - REBOOT;
    const hasMoved =
      (datum && stretch?.origin && Math.hypot(...toLocal(datum, stretch.origin)) > NEW_ORIGIN) ||
      (local && stretch && hasLeapt(stretch, local, time, stamp));
    if (!stretch || ((hasRebooted || hasMoved) && stretch.first && this.heard.length < MAX_STRETCHES))
      this.heard.push((stretch = { from: index, time, firstLocalAt: Infinity }));
    if (hasRebooted || hasMoved) stretch.cause = hasRebooted ? 'the autopilot rebooted' : 'its local frame moved';
    this.stamp = stamp;
    stretch.origin = datum ?? stretch.origin;
    this.emptyFixes += +!!(global && !fix);
    if (!local && !fix) return;
    this.firstTime ??= time;
    [this.locals, this.fixes] = [this.locals + +!!local, this.fixes + +!!fix];
    [stretch.first, stretch.last] = [stretch.first ?? local ?? fix, local ?? fix];
    if (local)
      [stretch.local, stretch.firstLocalAt] = [{ at: local, time, stamp }, Math.min(stretch.firstLocalAt, time)];
    if (fix) stretch.fix = { at: fix, stamp };
    const [gap, best] = [
      Math.abs((stretch.local?.stamp ?? NaN) - (stretch.fix?.stamp ?? NaN)),
      stretch.pair?.gap ?? Infinity,
    ];
    if (gap < best && best > CLOSE_ENOUGH) stretch.pair = { local: stretch.local!.at, fix: stretch.fix!.at, gap };
  }

  /** Lays the stretches in one frame: the first one's. Heights of origins count only `inAir`, since water keeps its level. */
  join(inAir: boolean, warn: (text: string) => void): { stretches: Stretch[]; origin?: Geographic; moved: Vec3 } {
    let [origin, start, end] = [] as [Datum?, Vec3?, Vec3?];
    const stretches = this.heard.flatMap(({ first, last, pair, ...heard }): Stretch[] => {
      if (!first || !last) return [];
      const at = `${Math.round(heard.time - this.firstTime!)} s in`;
      const own = {
        origin:
          heard.origin ??
          (pair
            ? originBy(pair)
            : Array.isArray(first)
              ? undefined
              : { ...first, altitude: first.altitude - first.height }),
        lift: pair ? pair.local[2] - pair.fix.height : 0,
      };
      if (!heard.origin && pair && pair.gap > TOGETHER)
        warn(`its local and its global positions never come together, so one track is taken to go on from the other`);
      const [from, to] = [first, last].map((place) => (Array.isArray(place) ? place : fixInStretch(place, own)));
      let shift: Vec3 = end ? subtract(end, from) : [0, 0, 0];
      if (origin && own.origin)
        shift = [...toLocal(own.origin, origin), inAir ? own.origin.altitude - origin.altitude : 0];
      else if (!inAir) shift[2] = 0;
      if (end)
        warn(
          origin && own.origin
            ? `${at}, ${heard.cause}; the track goes on from its new origin, ${Math.hypot(shift[0], shift[1]).toFixed(1)} m from the first`
            : `${at}, ${heard.cause}, and nothing says where it then was; the track is taken to go on from where it stopped`,
        );
      if (!origin && own.origin)
        origin = end
          ? { ...toGeographic([-shift[0], -shift[1]], own.origin), altitude: own.origin.altitude - shift[2] }
          : own.origin;
      [start, end] = [start ?? add(from, shift), add(to, shift)];
      return [{ ...heard, ...own, shift }];
    });
    return {
      stretches,
      origin: origin && { lat: origin.lat, lon: origin.lon },
      moved: start && end ? subtract(end, start) : [0, 0, 0],
    };
  }
}

/** ArduPlane counts local positions from home, which it moves unannounced. Only its fixes show that. */
function hasLeapt({ local, fix }: Heard, next: Vec3, time: number, stamp: number): boolean {
  if (!local || !fix || stamp - fix.stamp > TOGETHER) return false;
  return distance(local.at, next) > LEAP + FASTEST * Math.max(0, time - local.time, stamp - local.stamp);
}

function originBy({ local: [x, y, z], fix }: NonNullable<Heard['pair']>): Datum {
  return { ...toGeographic([-x, -y], fix), altitude: fix.altitude - z };
}
