import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Pose } from '../autonomy/geometry/pose.ts';
import { IDENTITY, transform, turned, type Transform } from '../autonomy/geometry/transform.ts';
import { wrapAngle } from '../autonomy/geometry/vector.ts';
import type { Estimate, Waypoint } from '../autonomy/localisation/estimate.ts';
import { Localiser, type LocaliserSettings } from '../autonomy/localisation/localiser.ts';
import { LoopNews, type LoopClosed } from '../autonomy/localisation/loop-news.ts';
import { odometryByProfile, UNKNOWN_ODOMETRY } from '../autonomy/localisation/odometry-model.ts';
import { toPoseCovariance } from '../autonomy/localisation/twist.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { dynamicsOf } from '../autonomy/motion/vehicle.ts';
import type { LineReaderOptions } from '../formats/lines.ts';
import { turnCovariance } from '../link/covariance.ts';
import { vehicleOfProfile, type Vehicle } from '../mission/profiles.ts';
import { vehicleOf } from '../mission/task-of.ts';
import type { Log, LogListener } from './log.ts';
import { inOneFrame } from './one-frame.ts';

/** What the localiser made of one pose of a log, once that pose's scans had come. */
interface Note extends Waypoint {
  covariance: number[];
  loop?: LoopClosed;
}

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
  const [notes, news]: [Note[], LoopNews] = [[], new LoopNews()];
  let localiser: Localiser | undefined;
  let last: { navigation: Navigation; loop?: LoopClosed } | undefined;
  const note = (): void => {
    if (!localiser || !last) return;
    const { frame, position: place } = localiser.estimate.odometry;
    const covariance = toPoseCovariance(localiser.estimate.errorAgainst('world').covariance, last.navigation.position);
    notes.push({ frame, place, covariance, loop: last.loop });
  };
  const firstPass: LogListener = {
    navigation(navigation) {
      note();
      last = { navigation };
      if (localiser) localiser.navigate(navigation);
      else localiser = new Localiser(settings, navigation);
      localiser.onClosure = (closure) => (last!.loop = news.of(closure) ?? last!.loop);
      listener?.navigation(moved(navigation, localiser.estimate.frame));
    },
    scan(scan) {
      localiser?.sense(scan);
      if (localiser) listener?.scan({ ...scan, pose: moved(scan.pose, localiser.estimate.frame) });
    },
  };
  await log.play(inOneFrame(firstPass, warn), options);
  localiser?.closeSubmap();
  note();
  return {
    ...log,
    play: (hearer, playing) => log.play(inOneFrame(corrected(hearer, localiser?.estimate, notes)), playing),
  };
}

function corrected(listener: LogListener, estimate: Estimate | undefined, notes: Note[]): LogListener {
  let [count, frame] = [0, IDENTITY];
  return {
    navigation(navigation: Navigation) {
      const noted = notes[count++];
      frame = estimate!.frameAt(navigation.t, noted);
      const covariance = turnCovariance(noted.covariance, { yaw: frame.turn ?? 0, pitch: 0, roll: 0 });
      const [velocity, current] = [navigation.velocity, navigation.current].map(
        (each) => each && turned(each, frame.turn),
      );
      listener.navigation({
        ...moved(navigation, frame),
        velocity: velocity!,
        current,
        covariance,
        modelled: false,
        isFinal: true,
        bias: undefined,
      });
      if (noted.loop) listener.loop?.(noted.loop);
    },
    scan: (scan: Scan) => listener.scan({ ...scan, pose: moved(scan.pose, frame) }),
    sonar: (picture) => listener.sonar?.(picture),
    status: (status) => listener.status?.(status),
    remark: (text) => listener.remark?.(text),
  };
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
