import { common, minimal } from 'node-mavlink';
import type { Geographic } from '../../mission/local-frame.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { AUTOPILOTS, isArmed, modeName, type Autopilot } from './autopilots.ts';
import { BottomLock } from './bottom-lock.ts';
import { EarthFrame } from './earth-frame.ts';
import { EstimatorHealth } from './estimator-health.ts';
import type { Frame } from './frames.ts';
import { GroundWatch } from './ground.ts';
import { RangeRouting, STOP_IN_OFFBOARD } from './range-routing.ts';

/** The vehicle's last warning is quoted for this long, s. */
const WARNING_KEPT = 30;

/** What a vehicle's own reports say of whether it can be flown. */
export class Condition {
  readonly estimator = new EstimatorHealth();
  readonly routing = new RangeRouting();
  readonly lock = new BottomLock();
  readonly earth: EarthFrame;
  private readonly ground = new GroundWatch();
  private readonly autopilot: Autopilot;
  private heartbeat: minimal.Heartbeat;
  private warning: { text: string; at: number } | undefined;

  constructor(autopilot: Autopilot, heartbeat: minimal.Heartbeat, origin: Geographic | undefined) {
    this.earth = new EarthFrame(origin);
    this.autopilot = autopilot;
    this.heartbeat = heartbeat;
  }

  /** A multirotor has said whether it has landed. */
  get knowsGround(): boolean {
    return !this.autopilot.flies || this.ground.hasReported;
  }

  /** Every report that bears on a launch has come. */
  get isKnown(): boolean {
    const knowsRouting = this.autopilot !== AUTOPILOTS.px4 || this.routing.isSound(wallSeconds());
    return this.knowsGround && this.estimator.hasReported && knowsRouting;
  }

  /** Why its position cannot be trusted. Above water, GPS makes up for lost odometry. */
  get distrust(): string | undefined {
    const hasGps = this.autopilot !== AUTOPILOTS.sub && this.earth.hasFix && this.estimator.isAbsolute;
    return this.estimator.fault ?? (hasGps ? undefined : this.lock.fault);
  }

  get whyNotFlying(): string | undefined {
    return this.autopilot.flies ? this.ground.whyNotFlying(this.heartbeat, wallSeconds()) : undefined;
  }

  get whyRangesStop(): string | undefined {
    return this.autopilot === AUTOPILOTS.px4 && this.routing.willStop(wallSeconds()) ? STOP_IN_OFFBOARD : undefined;
  }

  /** Why it would not heed a setpoint. */
  get whyUnheeding(): string | undefined {
    const { heartbeat, autopilot, whyNotFlying } = this;
    if (whyNotFlying) return whyNotFlying;
    if (!isArmed(heartbeat)) return 'the vehicle is disarmed';
    if (heartbeat.customMode === autopilot.guided) return this.distrust;
    return `the vehicle is in ${modeName(heartbeat)}, and takes setpoints only in ${autopilot.modes[autopilot.guided]}`;
  }

  /** An autopilot gives its reasons as text, apart from its answers. */
  lastWarning(since: number = wallSeconds() - WARNING_KEPT): string | undefined {
    return this.warning && this.warning.at >= since
      ? `the vehicle’s last warning was "${this.warning.text}"`
      : undefined;
  }

  /** `wall` is when the frame arrived. */
  read(frame: Frame, isAutopilot: boolean, wall: number): void {
    const { autopilot, estimator } = this;
    this.routing.read(frame, isAutopilot, wall);
    if (!isAutopilot) return;
    const heartbeat = frame.as(minimal.Heartbeat);
    if (heartbeat) this.routing.mode((this.heartbeat = heartbeat).customMode === autopilot.guided, wall);
    const note = frame.as(common.StatusText);
    if (note && note.severity <= common.MavSeverity.WARNING) this.warning = { text: note.text.trim(), at: wall };
    this.ground.read(frame, wall);
    const circumstances = { isArmed: isArmed(this.heartbeat), usesHeight: autopilot !== AUTOPILOTS.rover };
    estimator.read(frame, wall, circumstances);
  }
}
