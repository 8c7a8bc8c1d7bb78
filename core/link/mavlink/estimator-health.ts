import { ardupilotmega, common } from 'node-mavlink';
import type { Frame } from './frames.ts';

/** The two messages share their first ten flags. */
const { ATTITUDE, VELOCITY_HORIZ, POS_HORIZ_REL, POS_HORIZ_ABS, POS_VERT_ABS, POS_VERT_AGL, CONST_POS_MODE } =
  ardupilotmega.EkfStatusFlags;
const { UNINITIALIZED, GPS_GLITCHING } = ardupilotmega.EkfStatusFlags;
const { GPS_GLITCH, ACCEL_ERROR } = common.EstimatorStatusFlags;
/** At a test ratio of 1 a filter rejects the measurement. Two at 0.8 set off Copter's own failsafe. */
const [REJECTED, STRAINED] = [1, 0.8];
/** Seconds for which the reports must be good before the estimate is trusted again. */
const RECOVERY = 1;

/** What an estimator says of itself, in either message. */
interface Verdict {
  flags: number;
  /** What its own message's flags add. */
  alarm: string | undefined;
  ratios: Record<'velocity' | 'position' | 'height' | 'compass', number>;
}

/** What bears on a verdict. */
export interface Circumstances {
  isArmed: boolean;
  /** A boat or a rover makes no use of its height. */
  usesHeight: boolean;
}

/** Follows ArduPilot's EKF_STATUS_REPORT and PX4's ESTIMATOR_STATUS. A relative position is enough. */
export class EstimatorHealth {
  /** Why the estimate cannot be trusted. It stands until good reports come. */
  fault: string | undefined;
  hasReported = false;
  /** Its position is tied to the Earth. */
  isAbsolute = false;
  private goodSince: number | undefined;

  /** `wall` is when the frame arrived. */
  read(frame: Frame, wall: number, circumstances: Circumstances): void {
    const verdict = verdictOf(frame, circumstances);
    if (!verdict) return;
    const cause = causeOf(verdict, circumstances);
    [this.hasReported, this.isAbsolute] = [true, (verdict.flags & POS_HORIZ_ABS) !== 0];
    this.goodSince = cause ? undefined : (this.goodSince ?? wall);
    if (cause) this.fault = `the autopilot’s estimator ${cause}`;
    else if (wall - this.goodSince! >= RECOVERY) this.fault = undefined;
  }
}

function verdictOf(frame: Frame, { isArmed }: Circumstances): Verdict | undefined {
  const ekf = frame.as(ardupilotmega.EkfStatusReport);
  if (ekf) {
    const { flags, velocityVariance, posHorizVariance, posVertVariance, compassVariance } = ekf;
    return {
      flags,
      alarm: flags & UNINITIALIZED ? 'has not started' : flags & GPS_GLITCHING ? 'reports a GPS glitch' : undefined,
      ratios: {
        velocity: velocityVariance,
        position: posHorizVariance,
        height: posVertVariance,
        compass: compassVariance,
      },
    };
  }
  const status = frame.as(common.EstimatorStatus);
  if (!status) return undefined;
  const { flags, velRatio, posHorizRatio, posVertRatio, magRatio } = status;
  return {
    // PX4 also sets this flag whenever it stands at rest.
    flags: isArmed ? flags : flags & ~CONST_POS_MODE,
    alarm:
      flags & ACCEL_ERROR ? 'reports bad accelerometer data' : flags & GPS_GLITCH ? 'reports a GPS glitch' : undefined,
    ratios: { velocity: velRatio, position: posHorizRatio, height: posVertRatio, compass: magRatio },
  };
}

function causeOf({ flags, alarm, ratios }: Verdict, { usesHeight }: Circumstances): string | undefined {
  if (alarm) return alarm;
  if (!(flags & ATTITUDE)) return 'has no attitude';
  if (flags & CONST_POS_MODE || !(flags & (POS_HORIZ_REL | POS_HORIZ_ABS)))
    return 'has no position; check its source, such as the DVL or GPS';
  if (!(flags & VELOCITY_HORIZ)) return 'has no velocity';
  if (usesHeight && !(flags & (POS_VERT_ABS | POS_VERT_AGL))) return 'has no height';
  // PX4 gives NaN for a source that it does not use.
  const strained = Object.entries(ratios).filter(
    ([name, ratio]) => ratio >= STRAINED && (usesHeight || name !== 'height'),
  );
  if (strained.length < 2 && strained.every(([, ratio]) => ratio < REJECTED)) return undefined;
  return `disagrees with its ${strained.map(([name]) => name).join(' and ')} measurements`;
}
