import { ardupilotmega, common } from 'node-mavlink';
import type { Frame } from './frames.ts';

const { SENSOR_VISION_POSITION: VISION_POSITION } = common.MavSysStatusSensor;
/** The lock is lost after this many seconds with no velocity, or this many of the DVL's own intervals if that is longer. */
const [LOST_AFTER, LOST_INTERVALS] = [1, 3];
/** The autopilot must have been heard this many times meanwhile, or the link may be what is silent. */
const REPORTS = 6;
/** It is back after this many velocities in a row, and a DVL is known to be there after as many. */
const REGAINED = 3;
/** No DVL takes longer than this between velocities, s. */
const LONGEST_INTERVAL = 1;

const LOST = 'the DVL has lost bottom lock, or visual odometry its view, so the position is a guess';

/**
 * Watches a DVL, or another source of odometry, itself. EKF3 goes on calling its estimate good for 5 s after the last
 * velocity. BlueOS's driver falls silent without a lock, and others send a confidence of 0.
 */
export class BottomLock {
  fault: string | undefined;
  /** Times are the autopilot's. */
  private goodAt = -Infinity;
  private interval = 0;
  private run = 0;
  private reports = 0;
  private isDisowned = false;

  /** `t` is the time of the autopilot's latest report. The DVL's messages may come under any system's id. */
  read(frame: Frame, isAutopilot: boolean, t: number): void {
    const delta = frame.as(ardupilotmega.VisionPositionDelta);
    if (delta) this.isDisowned = !(delta.confidence > 0);
    // The autopilot counts any message of the last 0.3 s as health, which serves where the DVL's own do not reach us.
    const status = isAutopilot ? frame.as(common.SysStatus) : undefined;
    const isHealthy =
      status && status.onboardControlSensorsEnabled & status.onboardControlSensorsHealth & VISION_POSITION;
    if (this.isDisowned || !(delta || isHealthy || frame.id === common.VisionSpeedEstimate.MSG_ID)) return;
    if (t <= this.goodAt) return;
    const gap = t - this.goodAt;
    const isInRun = gap <= LONGEST_INTERVAL + 1e-3;
    if (isInRun) this.interval = this.run > 1 ? (3 * this.interval + gap) / 4 : gap;
    [this.goodAt, this.reports, this.run] = [t, 0, isInRun || (this.run >= REGAINED && !this.fault) ? this.run + 1 : 1];
    if (this.run >= REGAINED) this.fault = undefined;
  }

  /** The autopilot has reported where it was at time `t`. */
  passTo(t: number): void {
    const isOverdue =
      ++this.reports >= REPORTS && t - this.goodAt > Math.max(LOST_AFTER, LOST_INTERVALS * this.interval);
    if (isOverdue && this.run >= REGAINED) [this.fault, this.run] = [LOST, 0];
  }
}
