import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Pose } from '../autonomy/geometry/pose.ts';
import type { LoopClosed } from '../autonomy/localisation/loop-news.ts';
import type { Scan, SensorView } from '../autonomy/mapping/scan.ts';
import type { LineReaderOptions } from '../formats/lines.ts';
import { Intake } from '../link/intake.ts';
import type { SonarPicture } from '../link/sonar-picture.ts';
import type { VehicleStatus } from '../link/vehicle.ts';
import type { Geographic } from '../mission/local-frame.ts';
import { vehicleOfProfile, type ProfileName } from '../mission/profiles.ts';
import { vehicleOf } from '../mission/task-of.ts';

export interface LogOptions extends LineReaderOptions {
  /** Beams are cut at this length, m. */
  maxRange?: number;
  /** The topic that gives the pose, where there are several. */
  topic?: string;
  /** The MAVLink system to follow, where there are several. */
  system?: number;
  /** The size of the cells that it will be mapped in, if that is known, m. */
  resolution?: number;
  /** Correct its poses by matching its scans. */
  localise?: boolean;
}

/** Hears a log. Times count from its first pose. A navigation's `covariance` means nothing where it is `modelled`. */
export interface LogListener {
  navigation(navigation: Navigation): void;
  scan(scan: Scan): void;
  sonar?(picture: SonarPicture): void;
  status?(status: VehicleStatus): void;
  /** What the vehicle said, or what happened to its estimate. */
  remark?(text: string): void;
  loop?(news: LoopClosed): void;
}

/** A log that has been found to hold poses. It is streamed, and can be played more than once. */
export interface Log {
  /** A beam of this length or more met nothing. */
  range: number;
  profile?: ProfileName;
  origin?: Geographic;
  /** When its first pose was, if the log says. */
  started?: Date;
  play(listener: LogListener, options: LineReaderOptions): Promise<void>;
}

/** Seconds since 1970. A clock outside these years, 1990 to 2100, counts from a boot or from a simulation's start. */
const [EARLIEST, LATEST] = [631_152_000, 4_102_444_800];

export function dateOf(seconds: number = NaN): Date | undefined {
  return seconds > EARLIEST && seconds < LATEST ? new Date(Math.round(1000 * seconds)) : undefined;
}

/** A pose from a log that has no velocity or covariance. */
export function navigationAt(t: number, pose: Pose): Navigation {
  return { t, ...pose, velocity: [0, 0, 0], offset: [0, 0, 0], covariance: [], modelled: true };
}

/** What a live link would feed. Nothing is known of the vehicle's limits, so only a wild jump counts as one. */
export function intakeFor(
  listener: LogListener,
  range: number,
  warn?: (text: string) => void,
): { intake: Intake; sensor: SensorView } {
  const usual = vehicleOfProfile('drone');
  const vehicle = vehicleOf({ ...usual, max_speed: 100, max_turn_rate: 1000, sensor: { ...usual.sensor, range } });
  const intake = new Intake({ vehicle, start: { position: [0, 0, 0], yaw: 0 } });
  const remark = (text: string): void => listener.remark?.(text);
  // The usual warning is of a profile's range, and a log's range comes from no profile.
  intake.onShortReach = () =>
    warn?.(`a sensor reaches less than the ${range.toFixed(1)} m that are mapped, so its silent beams clear nothing`);
  /** A reset is told before the pose that shows it, and belongs at that pose's time. */
  const resets: string[] = [];
  intake.listener = {
    navigation(navigation) {
      listener.navigation(navigation);
      resets.splice(0).forEach(remark);
    },
    scan: (scan) => listener.scan(scan),
    status: (status) => listener.status?.(status),
    warn: (text, isQuoted) => (isQuoted ? remark(text) : warn?.(text)),
    inform: (text, isQuoted) => (remark(text), isQuoted || warn?.(text)),
    reset: (cause) => (resets.push(cause), warn?.(cause)),
    collided() {},
    closed() {},
  };
  return { intake, sensor: vehicle.sensor };
}

export function cutShort(file: string, at: number): string {
  return `${file}: byte ${at}: the file is cut short; all that precedes the cut was read`;
}
