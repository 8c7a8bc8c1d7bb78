import { common, type minimal } from 'node-mavlink';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Lags } from '../../autonomy/motion/lag.ts';
import type { Trajectory } from '../../autonomy/motion/trajectory.ts';
import type { Coast } from '../../autonomy/tasks/task.ts';
import type { LinkAddress } from '../address.ts';
import { BLIND_LIMIT, Driver } from '../driver.ts';
import { Intake } from '../intake.ts';
import { Ping360 } from '../ping360/ping360.ts';
import { Streamer, type Setpoint } from '../streamer.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { LinkError, type LinkedTask, type Vehicle, type VehicleListener } from '../vehicle.ts';
import {
  autopilotOf,
  AUTOPILOTS,
  isArmed,
  modeName,
  modeParameters,
  positionTarget,
  speedAndTurn,
  type Autopilot,
} from './autopilots.ts';
import { Channel, commandLong } from './channel.ts';
import type { Condition } from './condition.ts';
import { EXAMINATION, Monitor } from './monitor.ts';
import { park } from './parking.ts';
import { StandIn } from './stand-in.ts';

const { DO_SET_MODE, COMPONENT_ARM_DISARM, REQUEST_MESSAGE } = common.MavCmd;
/** PX4 enters Offboard only after it has had setpoints for a second. */
const PX4_PRELUDE = 1.2;
/** A heartbeat from before we took control may still be on its way for this long, s. */
const STALE_HEARTBEATS = 1.5;
/** The mode that a heartbeat gave is trusted for this long, s. */
const MODE_KNOWN_FOR = 2;
/** Seconds in Offboard in which ranges must show that they go on. */
const RANGES_TRIAL = 2.5;
/** A link that is closed stays open for at most this long to park the vehicle. */
const CLOSING_MS = 3000;
const POLL_MS = 20;
const NO_SECTOR_AHEAD =
  'ArduPilot has sent no proximity sector for the way ahead, as it does until that sector has had an echo: turn the vehicle once towards something in range';

function whyUnfit({ vehicle: { model, limits, sensor } }: LinkedTask): string | undefined {
  if (limits.minSpeed > 0) return 'a vehicle that cannot stop is not safe on streamed setpoints';
  if (model === 'unicycle' || sensor.beamHeight > 0) return undefined;
  if (limits.turningRadius)
    return 'MAVLink carries ranges in one plane, and a torpedo must see above and below: link it over ROS';
  return 'MAVLink carries ranges in one plane, so the vehicle must hold its height: set vehicle.model to unicycle';
}

export async function openMavlink(address: LinkAddress, task: LinkedTask): Promise<Vehicle> {
  const unfit = whyUnfit(task);
  if (unfit && !task.watch) address.refuse(unfit);
  const vehicle = new MavlinkVehicle(address, task);
  await vehicle.open().catch((error: Error) => {
    vehicle.close();
    throw error;
  });
  return vehicle;
}

class MavlinkVehicle implements Vehicle {
  private readonly task: LinkedTask;
  private readonly channel: Channel;
  private readonly intake: Intake;
  private readonly sonar: Ping360 | undefined;
  private readonly mayArm: boolean;
  private readonly noReturnIsFree: boolean;
  private autopilot!: Autopilot;
  private monitor!: Monitor;
  private streamer!: Streamer;
  /** For Rover, which takes no positions. */
  private driver: Driver | undefined;
  /** For ArduSub. */
  private standIn: StandIn | undefined;
  /** The run has been stopped, so control must not be taken after all. */
  private isGivenUp = false;
  /** When we took control; undefined while we do not have it. */
  private engagedAt: number | undefined;
  /** The vehicle was left in the mode that takes setpoints, and has yet to confirm that it is parked. */
  private mustPark = false;
  private parking: Promise<void> | undefined;
  private isClosed = false;
  private heartbeatAt = -Infinity;
  private guidedAt = -Infinity;

  constructor(address: LinkAddress, task: LinkedTask) {
    this.task = task;
    this.channel = new Channel(address);
    this.intake = new Intake(task, address.choice('anchor', ['start']) !== undefined);
    this.sonar = Ping360.of(address, task.vehicle.sensor, this.intake);
    this.mayArm = address.choice('arm', ['yes', 'no']) !== 'no';
    this.noReturnIsFree = address.choice('no_return', ['free']) !== undefined;
  }

  get coast(): Coast {
    const [{ overrun, trails = 0 }, { driver }] = [this.autopilot, this];
    const { timeout, limits } = this.monitor.inquiry;
    return {
      seconds: timeout + trails,
      overrun,
      isKnown: true,
      limits,
      ...(driver && { turning: true, lags: driver.lags }),
    };
  }

  get lag(): number {
    return this.intake.clock.lag;
  }

  get lead(): number {
    return this.streamer.lead;
  }

  get unfit(): string | undefined {
    return this.whyUnfit ?? this.whyRangesStop;
  }

  get cautions(): string[] {
    return this.monitor.inquiry.cautions;
  }

  get earthSigma(): number | undefined {
    return this.intake.earthSigma;
  }

  get rangesFault(): string | undefined {
    return this.sonar ? undefined : this.monitor.telemetry.rangesFault;
  }

  get whyNoRanges(): string | undefined {
    const { strayRanges, peer } = this.channel;
    if (this.sonar) return this.sonar.whySilent;
    const cause = this.whyRangesStop ?? this.monitor.telemetry.shortReach ?? this.whyBlindAhead ?? this.rangesFault;
    if (cause) return cause;
    if (strayRanges !== undefined)
      return `ranges come from system ${strayRanges}, and only those under the vehicle’s own id, ${peer.system}, are used`;
    return this.autopilot === AUTOPILOTS.px4
      ? 'PX4 passes on no ranges in Offboard, so the sensor’s own OBSTACLE_DISTANCE must be routed to Searoom'
      : 'the sensor must send OBSTACLE_DISTANCE or DISTANCE_SENSOR, and ArduPilot sends no proximity sectors while nothing is in range';
  }

  get whyStill(): string | undefined {
    const { condition, telemetry, path } = this.monitor;
    const cause = path.cause ?? condition.whyUnheeding ?? this.whyBlindAhead ?? telemetry.shortReach;
    return [cause, condition.lastWarning()].filter(Boolean).join('; ') || undefined;
  }

  private get condition(): Condition {
    return this.monitor.condition;
  }

  private get whyUnfit(): string | undefined {
    return whyUnfit(this.task) ?? this.condition.whyNotFlying ?? this.monitor.inquiry.fault;
  }

  private get whyRangesStop(): string | undefined {
    return this.sonar ? undefined : this.condition.whyRangesStop;
  }

  private get whyBlindAhead(): string | undefined {
    return !this.sonar && this.monitor.telemetry.sectors.lacksAhead ? NO_SECTOR_AHEAD : undefined;
  }

  async open(): Promise<void> {
    await this.channel.open();
    const { heartbeat, system } = this.channel.peer;
    const autopilot = autopilotOf(heartbeat);
    if (!autopilot)
      throw new LinkError(
        `system ${system} (MAV_AUTOPILOT ${heartbeat.autopilot}, MAV_TYPE ${heartbeat.type}) is not ArduSub, Rover, Copter or a PX4 multirotor`,
      );
    this.autopilot = autopilot;
    const { channel, intake, task } = this;
    this.monitor = new Monitor(channel, intake, autopilot, task, this.noReturnIsFree);
    if (autopilot === AUTOPILOTS.sub) this.standIn = new StandIn(channel, this.monitor.inquiry, intake);
    if (autopilot.flies) intake.estimates.ignoreCurrent();
    if (autopilot === AUTOPILOTS.rover) {
      intake.isOnSurface = true;
      this.driver = new Driver(task.vehicle, intake.estimates, true);
    }
    const lags = (): Lags => this.driver?.lags ?? { speed: autopilot.trails ?? 0, turn: 0 };
    this.streamer = new Streamer(intake, task.vehicle, (setpoint) => this.stream(setpoint), { lags });
    await this.sonar?.open();
  }

  listen(listener: VehicleListener): void {
    const { channel, intake } = this;
    intake.listener = listener;
    listener.inform?.(`Linked to ${this.autopilot.name}, system ${channel.peer.system}`);
    intake.status({
      mode: modeName(channel.peer.heartbeat),
      armed: isArmed(channel.peer.heartbeat),
      ...(this.standIn && { hasAccessories: true }),
    });
    channel.onClosed = () => listener.closed();
    this.monitor.onHeartbeat = (heartbeat) => this.heed(heartbeat);
    this.monitor.start();
    this.sonar?.start();
  }

  examined(): Promise<void> {
    return this.until(() => this.monitor.isKnown, this.monitor.startedAt + EXAMINATION);
  }

  async engage(): Promise<void> {
    const { autopilot, channel, condition, monitor } = this;
    this.isGivenUp = false;
    const isKnown = (): boolean => condition.knowsGround && !monitor.inquiry.isUnderWay;
    if (!isKnown()) await this.until(isKnown, monitor.startedAt + EXAMINATION);
    this.requireFit();
    if (!isArmed(channel.peer.heartbeat) && !this.mayArm)
      throw new LinkError('the vehicle is not armed, and the link has arm=no');
    [this.engagedAt, this.mustPark, this.parking] = [undefined, false, undefined];
    this.streamer.start();
    this.standIn?.start();
    try {
      const began = wallSeconds();
      while (
        autopilot === AUTOPILOTS.px4 &&
        (wallSeconds() - began) * Math.max(1, this.intake.clock.rate) < PX4_PRELUDE + this.lag
      )
        await sleep(POLL_MS);
      this.requireFit();
      const armed = isArmed(channel.peer.heartbeat);
      await this.insist(
        `mode ${autopilot.modes[autopilot.guided]}`,
        DO_SET_MODE,
        modeParameters(autopilot, autopilot.guided),
      );
      if (!armed && this.mayArm) await this.insist('arming', COMPONENT_ARM_DISARM, [1]);
      this.engagedAt = this.guidedAt = wallSeconds();
    } catch (error) {
      this.streamer.stop();
      throw error;
    }
    if (this.whyRangesStop) await this.proveRanges();
  }

  get turnsSector(): boolean {
    return !!this.sonar;
  }

  get operate(): Vehicle['operate'] {
    return this.standIn?.operate.bind(this.standIn);
  }

  turnSector(angle: number): void {
    this.sonar?.turnTo(angle);
  }

  follow(trajectory: Trajectory): void {
    this.streamer.follow(trajectory);
  }

  /** Setpoints have no answer, so any answer to a command sent after them stands for one. */
  async hold(): Promise<void> {
    this.streamer.hold();
    await this.channel.command('hold', REQUEST_MESSAGE, [common.PositionTargetLocalNed.MSG_ID]);
  }

  /** Leaves the autopilot to keep its own place. It does not surface or land, since nobody has looked that way. */
  async emergency(): Promise<void> {
    this.isGivenUp = true;
    this.streamer.hold();
    const isRepeat = this.mustPark;
    this.mustPark ||= this.engagedAt !== undefined;
    this.engagedAt = undefined;
    if (!this.mustPark) return this.channel.withdraw('the run was stopped');
    // A pilot may have taken over during the silence, and a blind repeat would undo that.
    if (isRepeat && wallSeconds() - this.heartbeatAt > MODE_KNOWN_FOR)
      throw new LinkError('stopping: the vehicle did not answer');
    await this.park();
  }

  async release(): Promise<void> {
    await this.emergency().finally(() => this.streamer.stop());
  }

  close(): void {
    if (this.isClosed) return;
    const { channel, autopilot } = this;
    this.isGivenUp = this.isClosed = true;
    this.standIn?.stop();
    this.monitor?.stop();
    this.streamer?.stop();
    this.mustPark ||= this.engagedAt !== undefined;
    this.intake.listener = this.engagedAt = undefined;
    channel.onClosed = () => {};
    this.sonar?.close();
    if (this.mustPark && wallSeconds() - Math.max(this.heartbeatAt, this.guidedAt) < MODE_KNOWN_FOR) {
      // A refusal must still be heard, so that the next mode can be tried.
      const timer = setTimeout(() => channel.close(), CLOSING_MS);
      const end = (): void => (clearTimeout(timer), channel.close());
      return void this.park().then(end, end);
    }
    // No answer will come, so it is said three times.
    for (let i = 0; i < 3 && this.mustPark; i++)
      channel.send(commandLong(DO_SET_MODE, modeParameters(autopilot, autopilot.parked), i));
    channel.close();
  }

  private requireFit(): void {
    const cause = this.isGivenUp ? 'the run was stopped' : (this.whyUnfit ?? this.condition.distrust);
    if (cause) throw new LinkError(cause);
  }

  /** Ranges under PX4's own component id are flown on only once they have gone on in Offboard, with the vehicle at rest. */
  private async proveRanges(): Promise<void> {
    this.condition.routing.mode(true, wallSeconds());
    await this.until(() => !this.whyRangesStop || this.engagedAt === undefined, wallSeconds() + RANGES_TRIAL);
    const cause = this.whyRangesStop;
    if (this.engagedAt === undefined)
      throw new LinkError(this.isGivenUp ? 'the run was stopped' : 'the vehicle was taken over');
    if (!cause) return;
    await this.release().catch(() => {});
    throw new LinkError(cause);
  }

  /** An order to park while one is under way shares its fate. */
  private park(): Promise<void> {
    const attempt = async (): Promise<void> => {
      const fallback = await park(this.channel, this.autopilot, () => this.mustPark);
      if (fallback) this.intake.listener?.warn(fallback);
      if (this.parking !== parking) return;
      this.mustPark = false;
      this.streamer.stop();
    };
    const parking: Promise<void> = (this.parking ??= attempt().finally(() => {
      if (this.parking === parking) this.parking = undefined;
    }));
    return parking;
  }

  /** `deadline` is on the wall clock. */
  private async until(isDone: () => boolean, deadline: number): Promise<void> {
    while (!isDone() && !this.isClosed && wallSeconds() < deadline) await sleep(POLL_MS);
  }

  private stream(setpoint: Setpoint): void {
    const { driver, intake } = this;
    // A twist closes its loop over the link, so with no report to steer by it can only stop.
    const isBlind = wallSeconds() - intake.clock.wall > BLIND_LIMIT;
    const target = driver ? speedAndTurn(driver.drive(setpoint, isBlind)) : positionTarget(setpoint);
    this.channel.send(Object.assign(target, { timeBootMs: Math.round(1000 * (intake.epoch + setpoint.t)) >>> 0 }));
  }

  private heed(heartbeat: minimal.Heartbeat): void {
    const armed = isArmed(heartbeat);
    this.heartbeatAt = wallSeconds();
    if (armed && heartbeat.customMode === this.autopilot.guided) return;
    if (this.mustPark && this.heartbeatAt > this.guidedAt + STALE_HEARTBEATS) {
      this.mustPark = false;
      this.streamer.stop();
      this.channel.settle(DO_SET_MODE);
    }
    if (wallSeconds() - (this.engagedAt ?? Infinity) < STALE_HEARTBEATS) return;
    this.engagedAt = undefined;
    this.streamer.stop();
    this.channel.withdraw('the vehicle was taken over');
    this.intake.listener?.takenOver?.(
      armed ? `the mode was changed to ${modeName(heartbeat)}` : 'the vehicle was disarmed',
    );
  }

  private async insist(name: string, command: common.MavCmd, parameters: number[]): Promise<void> {
    const began = wallSeconds();
    const result = await this.channel.command(name, command, parameters);
    if (result === common.MavResult.ACCEPTED) return;
    const refusal = `${name}: the vehicle refused (${common.MavResult[result] ?? result})`;
    throw new LinkError([refusal, this.condition.lastWarning(began)].filter(Boolean).join('; '));
  }
}
