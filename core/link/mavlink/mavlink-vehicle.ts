import { setTimeout as sleep } from 'node:timers/promises';
import { common, minimal } from 'node-mavlink';
import type { Coast } from '../../autonomy/manager/task.ts';
import type { Trajectory } from '../../autonomy/motion/trajectory.ts';
import type { LinkAddress } from '../address.ts';
import { Intake } from '../intake.ts';
import { Ping360 } from '../ping360/ping360.ts';
import { Streamer } from '../streamer.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { LinkError, type LinkedTask, type Vehicle, type VehicleListener } from '../vehicle.ts';
import {
  autopilotOf,
  AUTOPILOTS,
  isArmed,
  modeName,
  modeParameters,
  needsSetpoint,
  setpointMessage,
  streamParameters,
  type Autopilot,
} from './autopilots.ts';
import { Channel, commandLong } from './channel.ts';
import { message, type Frame } from './frames.ts';
import { Telemetry } from './telemetry.ts';

const { DO_SET_MODE, COMPONENT_ARM_DISARM, SET_MESSAGE_INTERVAL, REQUEST_MESSAGE } = common.MavCmd;
const HOUSEKEEPING_MS = 400;
/** PX4 enters Offboard only after it has had setpoints for a second. */
const PX4_PRELUDE = 1.2;
/** A heartbeat from before we took control may still be on its way for this long, s. */
const STALE_HEARTBEATS = 1.5;
/** The mode that a heartbeat gave is trusted for this long, s. */
const MODE_KNOWN_FOR = 2;

function whyUnfit({ vehicle: { model, limits, sensor } }: LinkedTask): string | undefined {
  if (limits.minSpeed > 0) return 'a vehicle that cannot stop is not safe on streamed setpoints';
  if (model === 'unicycle' || sensor.beamHeight > 0) return undefined;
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
  readonly unfit: string | undefined;
  private readonly channel: Channel;
  private readonly intake: Intake;
  private readonly telemetry: Telemetry;
  private readonly streamer: Streamer;
  private readonly sonar: Ping360 | undefined;
  private readonly mayArm: boolean;
  private autopilot!: Autopilot;
  private timer: NodeJS.Timeout | undefined;
  private ticks = 0;
  /** The run has been stopped, so control must not be taken after all. */
  private isGivenUp = false;
  /** When we took control; undefined while we do not have it. */
  private engagedAt: number | undefined;
  /** The vehicle was left in the mode that takes setpoints, and has yet to confirm that it is parked. */
  private mustPark = false;
  private heartbeatAt = -Infinity;
  private guidedAt = -Infinity;

  constructor(address: LinkAddress, task: LinkedTask) {
    this.unfit = whyUnfit(task);
    this.channel = new Channel(address);
    this.intake = new Intake(task, address.choice('anchor', ['start']) !== undefined);
    this.telemetry = new Telemetry(this.intake, task.vehicle.sensor);
    this.sonar = Ping360.of(address, task.vehicle.sensor, this.intake);
    this.mayArm = address.choice('arm', ['yes', 'no']) !== 'no';
    this.streamer = new Streamer(this.intake, task.vehicle, (setpoint) => {
      if (!needsSetpoint(this.autopilot, setpoint)) return;
      const timeBootMs = Math.round(1000 * (this.intake.epoch + setpoint.t)) >>> 0;
      this.channel.send(Object.assign(setpointMessage(this.autopilot, setpoint), { timeBootMs }));
    });
  }

  get coast(): Coast {
    return { seconds: this.autopilot.timeout, overrun: this.autopilot.overrun };
  }

  get lag(): number {
    return this.intake.clock.lag;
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
    await this.sonar?.open();
  }

  listen(listener: VehicleListener): void {
    const { channel, intake } = this;
    intake.listener = listener;
    listener.inform?.(`Linked to ${this.autopilot.name}, system ${channel.peer.system}`);
    intake.status({ mode: modeName(channel.peer.heartbeat), armed: isArmed(channel.peer.heartbeat) });
    channel.onFrame = (frame) => this.hear(frame);
    channel.onClosed = () => listener.closed();
    this.sonar?.start();
    this.keepHouse();
    this.timer = setInterval(() => this.keepHouse(), HOUSEKEEPING_MS);
  }

  async engage(): Promise<void> {
    const { autopilot, channel } = this;
    const armed = isArmed(channel.peer.heartbeat);
    if (this.unfit) throw new LinkError(this.unfit);
    if (!armed && !this.mayArm) throw new LinkError('the vehicle is not armed, and the link has arm=no');
    [this.engagedAt, this.isGivenUp, this.mustPark] = [undefined, false, false];
    this.streamer.start();
    try {
      const began = wallSeconds();
      while (
        autopilot === AUTOPILOTS.px4 &&
        (wallSeconds() - began) * Math.max(1, this.intake.clock.rate) < PX4_PRELUDE + this.lag
      )
        await sleep(20);
      if (this.isGivenUp) throw new LinkError('the run was stopped');
      await this.setMode(autopilot.guided);
      if (!armed) await this.insist('arming', COMPONENT_ARM_DISARM, [1]);
      this.engagedAt = this.guidedAt = wallSeconds();
    } catch (error) {
      this.streamer.stop();
      throw error;
    }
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
    await this.setMode(this.autopilot.parked);
    this.mustPark = false;
    this.streamer.stop();
  }

  async release(): Promise<void> {
    await this.emergency().finally(() => this.streamer.stop());
  }

  close(): void {
    this.isGivenUp = true;
    clearInterval(this.timer);
    this.streamer.stop();
    // Nothing will be left to hear an answer, so it is said three times.
    for (let i = 0; i < 3 && (this.engagedAt !== undefined || this.mustPark); i++)
      this.channel.send(commandLong(DO_SET_MODE, modeParameters(this.autopilot, this.autopilot.parked), i));
    this.intake.listener = this.engagedAt = undefined;
    this.sonar?.close();
    this.channel.close();
  }

  private hear(frame: Frame): void {
    const { peer } = this.channel;
    const isAutopilot = frame.component === peer.component;
    this.telemetry.read(frame, isAutopilot, wallSeconds());
    const echo = frame.as(common.TimeSync);
    const sent = echo && echo.tc1 !== 0n ? Number(echo.ts1) / 1e9 : NaN;
    // The answers to other stations carry their clocks, not ours.
    if (sent < wallSeconds() && sent > wallSeconds() - 10) this.intake.clock.answered(sent);
    const heartbeat = isAutopilot ? frame.as(minimal.Heartbeat) : undefined;
    if (heartbeat) this.heed((peer.heartbeat = heartbeat));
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

  private keepHouse(): void {
    this.channel.send(message(common.TimeSync, { ts1: BigInt(Math.round(wallSeconds() * 1e9)) }));
    // Asked for again every few seconds, since a reboot or another station can change the rates.
    if (this.ticks < 3 || this.ticks % 12 === 0)
      for (const stream of streamParameters(this.autopilot))
        this.channel.send(commandLong(SET_MESSAGE_INTERVAL, stream));
    this.ticks++;
  }

  private setMode(mode: number): Promise<void> {
    return this.insist(`mode ${this.autopilot.modes[mode]}`, DO_SET_MODE, modeParameters(this.autopilot, mode));
  }

  private async insist(name: string, command: common.MavCmd, parameters: number[]): Promise<void> {
    const result = await this.channel.command(name, command, parameters);
    if (result !== common.MavResult.ACCEPTED)
      throw new LinkError(`${name}: the vehicle refused (${common.MavResult[result] ?? result})`);
  }
}
