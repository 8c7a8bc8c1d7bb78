import { common, minimal, type MavLinkData, type MavLinkDataConstructor } from 'node-mavlink';
import { ARMED } from '../link/mavlink/autopilots.ts';
import { Frame, Framer, message } from '../link/mavlink/frames.ts';
import { INVALID_SIGNAL } from '../link/mavlink/ranges.ts';
import type { Geographic } from '../mission/local-frame.ts';
import { UNKNOWN_HEADING } from './autopilot-log.ts';

const LONGEST_TEXT = 50;
/** Seconds. */
const FIX_KEPT = 2;

/** Tells what an autopilot's own log holds as the MAVLink that it would have sent, so that one reader serves both. */
export class MavlinkTranslator {
  /** Seconds since the autopilot started, or in a simulator's log since 1970. */
  time = 0;
  /** Messages with a number that MAVLink cannot hold. */
  damaged = 0;
  private readonly framer = new Framer(1, 1);
  private readonly use: (frame: Frame, time: number) => void;
  private readonly state: Partial<minimal.Heartbeat>;
  private firstAltitude: number | undefined;
  private fixedAt = -Infinity;

  constructor(autopilot: minimal.MavAutopilot, use: (frame: Frame, time: number) => void) {
    [this.use, this.state] = [use, { autopilot }];
    this.heartbeat({});
  }

  /** A local position that is only a placeholder is then left out, so that the fixes make the track. */
  get hasFix(): boolean {
    return Math.abs(this.time - this.fixedAt) < FIX_KEPT;
  }

  /** A message that has a time since boot is given the present one. */
  send<Message extends MavLinkData>(kind: MavLinkDataConstructor<Message>, fields: Partial<Message>): void {
    let bytes: Buffer;
    try {
      bytes = this.framer.write(message(kind, { timeBootMs: Math.round(1000 * this.time) % 2 ** 32, ...fields }));
    } catch {
      return void this.damaged++;
    }
    this.use(new Frame(bytes), this.time);
  }

  heartbeat({ armed, ...changes }: { type?: number; customMode?: number; armed?: boolean }): void {
    Object.assign(this.state, changes, armed !== undefined && { baseMode: armed ? ARMED : 0 });
    this.send(minimal.Heartbeat, this.state);
  }

  origin({ lat, lon }: Geographic, altitude: number): void {
    this.send(common.GpsGlobalOrigin, {
      latitude: degreesE7(lat),
      longitude: degreesE7(lon),
      altitude: Math.round(1000 * altitude),
    });
  }

  /** `height` is above home; by default, above the first fix. */
  fix({ lat, lon }: Geographic, altitude: number, height?: number): void {
    if (lat || lon) [this.firstAltitude, this.fixedAt] = [this.firstAltitude ?? altitude, this.time];
    const [alt, relativeAlt] = [altitude, height ?? altitude - (this.firstAltitude ?? altitude)].map(
      (metres) => Math.round(1000 * metres) || 0,
    );
    this.send(common.GlobalPositionInt, {
      lat: degreesE7(lat),
      lon: degreesE7(lon),
      alt,
      relativeAlt,
      hdg: UNKNOWN_HEADING,
    });
  }

  /** The time of day, as seconds since 1970. */
  date(seconds: number): void {
    if (seconds > 0 && seconds < 2 ** 32)
      this.send(common.SystemTime, { timeUnixUsec: BigInt(Math.round(1e6 * seconds)) });
  }

  battery(percent: number): void {
    if (percent >= 0 && percent <= 100) this.send(common.SysStatus, { batteryRemaining: Math.round(percent) });
  }

  text(text: string, severity: number = common.MavSeverity.INFO): void {
    this.send(common.StatusText, { text: text.replace(/[^ -~]/g, ' ').slice(0, LONGEST_TEXT), severity });
  }
}

/** MAVLink's signal quality, from the percentage in an autopilot's own log, where 0 is no good and -1 is unknown. */
export function signalQualityOf(percent: number = -1): number {
  return percent >= 0 ? Math.min(100, Math.max(INVALID_SIGNAL, percent)) : 0;
}

function degreesE7(degrees: number): number {
  return Math.round(1e7 * degrees) || 0;
}
