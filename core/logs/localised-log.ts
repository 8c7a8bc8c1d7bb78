import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Pose } from '../autonomy/geometry/pose.ts';
import { transform, turned, type Transform } from '../autonomy/geometry/transform.ts';
import { wrapAngle } from '../autonomy/geometry/vector.ts';
import type { Waypoint } from '../autonomy/localisation/estimate.ts';
import { Localiser, type LocaliserSettings } from '../autonomy/localisation/localiser.ts';
import { LoopNews, type LoopClosed } from '../autonomy/localisation/loop-news.ts';
import { odometryByProfile, UNKNOWN_ODOMETRY } from '../autonomy/localisation/odometry-model.ts';
import { POSE_ROWS, toPoseCovariance } from '../autonomy/localisation/twist.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { dynamicsOf } from '../autonomy/motion/vehicle.ts';
import type { LineReaderOptions } from '../formats/lines.ts';
import { turnCovariance } from '../link/covariance.ts';
import { vehicleOfProfile, type Vehicle } from '../mission/profiles.ts';
import { vehicleOf } from '../mission/task-of.ts';
import type { Log, LogListener } from './log.ts';
import { inOneFrame } from './one-frame.ts';

/** One pose of a log, as the localiser had it once that pose's scans had come. */
interface Noted extends Waypoint {
  t: number;
  /** Of the position and the heading, along the odometry's axes: the upper triangle by rows. */
  covariance: number[];
  loop?: LoopClosed;
}

/** The same by all that was learnt later. `frame` is where the odometry frame lay in the world. */
type Final = Omit<Noted, 't' | 'place'>;

/** Where `Noted.covariance` lies in a 6x6 pose covariance. */
const ENTRIES = POSE_ROWS.flatMap((row, i, axes) => axes.slice(i).map((column) => [row, column]));

/**
 * Hears a log once, to localise it. What is returned plays it with its final poses, so that its map has every loop closed.
 * `listener` hears that first pass, with the poses as they were known at the time.
 */
export async function localiseLog(
  log: Log,
  settings: LocaliserSettings,
  options: LineReaderOptions,
  listener: LogListener | undefined,
  warn: (text: string) => void,
): Promise<Log> {
  const pass = new FirstPass(settings, listener);
  await log.play(inOneFrame(pass, warn), options);
  return withPoses(log, pass.finish());
}

class FirstPass implements LogListener {
  private readonly settings: LocaliserSettings;
  private readonly listener: LogListener | undefined;
  private readonly news = new LoopNews();
  private readonly noted: Noted[] = [];
  private localiser: Localiser | undefined;
  private last: Navigation | undefined;
  private closed: LoopClosed | undefined;

  constructor(settings: LocaliserSettings, listener: LogListener | undefined) {
    this.settings = settings;
    this.listener = listener;
  }

  navigation(navigation: Navigation): void {
    this.note();
    this.localiser?.navigate(navigation);
    this.localiser ??= new Localiser(this.settings, navigation);
    this.localiser.onClosure = (closure) => (this.closed = this.news.of(closure) ?? this.closed);
    this.last = navigation;
    this.listener?.navigation(moved(navigation, this.localiser.estimate.frame));
  }

  scan(scan: Scan): void {
    this.localiser!.sense(scan);
    this.listener?.scan({ ...scan, pose: moved(scan.pose, this.localiser!.estimate.frame) });
  }

  finish(): Final[] {
    this.localiser?.closeSubmap();
    this.note();
    return this.noted.map(({ t, place, frame, ...rest }) => ({
      ...rest,
      frame: this.localiser!.estimate.frameAt(t, { place, frame }),
    }));
  }

  private note(): void {
    if (!this.localiser) return;
    const { estimate } = this.localiser;
    const { t, frame, position: place } = estimate.odometry;
    const pose = toPoseCovariance(estimate.errorAgainst('world').covariance, this.last!.position);
    this.noted.push({
      t,
      frame,
      place,
      covariance: ENTRIES.map(([row, column]) => pose[6 * row + column]),
      loop: this.closed,
    });
    this.closed = undefined;
  }
}

function withPoses(log: Log, finals: Final[]): Log {
  const corrected = (listener: LogListener): LogListener => {
    let count = 0;
    return {
      navigation(navigation) {
        const { frame, covariance: entries, loop } = finals[count++];
        const own = new Array<number>(36).fill(0);
        ENTRIES.forEach(([row, column], i) => (own[6 * row + column] = own[6 * column + row] = entries[i]));
        listener.navigation({
          ...moved(navigation, frame),
          velocity: turned(navigation.velocity, frame.turn),
          current: navigation.current && turned(navigation.current, frame.turn),
          covariance: turnCovariance(own, { yaw: frame.turn ?? 0, pitch: 0, roll: 0 }),
          modelled: false,
          isFinal: true,
          bias: undefined,
        });
        if (loop) listener.loop?.(loop);
      },
      scan: (scan) => listener.scan({ ...scan, pose: moved(scan.pose, finals[count - 1].frame) }),
      sonar: (picture) => listener.sonar?.(picture),
      status: (status) => listener.status?.(status),
      remark: (text) => listener.remark?.(text),
    };
  };
  return { ...log, play: (listener, playing) => log.play(inOneFrame(corrected(listener)), playing) };
}

function moved<Placed extends Pose>(pose: Placed, frame: Transform): Placed {
  const [x, y, z] = transform(pose.position, frame);
  // A level log at z = 0 lies on the edge of a cell, where the least rounding error would make two layers of it.
  return { ...pose, position: [x, y, Math.round(1e6 * z) / 1e6 + 0], yaw: wrapAngle(pose.yaw + (frame.turn ?? 0)) };
}

/** How a log is localised. A sonar's slow sweeps are laid by the odometry, so that is trusted as its profile says. */
export function settingsForLog(log: Log, given?: Vehicle): LocaliserSettings {
  const vehicle = vehicleOf(given ?? vehicleOfProfile('ugv'));
  const sensor = { ...vehicle.sensor, range: log.range };
  return { sensor, odometry: sensor.beamHeight > 0 ? odometryByProfile(dynamicsOf(vehicle).rates) : UNKNOWN_ODOMETRY };
}
