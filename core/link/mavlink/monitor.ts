import { common, minimal } from 'node-mavlink';
import { Backlog } from '../backlog.ts';
import { ASKING_MS, CommandPath } from '../command-path.ts';
import type { Intake } from '../intake.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import type { LinkedTask } from '../vehicle.ts';
import { AUTOPILOTS, streamParameters, type Autopilot } from './autopilots.ts';
import { commandLong, type Channel } from './channel.ts';
import { Condition } from './condition.ts';
import { message, type Frame } from './frames.ts';
import { Inquiry } from './inquiry.ts';
import { Telemetry } from './telemetry.ts';

const HOUSEKEEPING_MS = 400;
/** Seconds from `start` in which the reports that were asked for should have come. */
export const EXAMINATION = 2.5;
/** An answer to TIMESYNC is ours if it echoes a time within this many seconds of our clock. Other stations have theirs. */
const OURS_WITHIN = 10;

/** Hears an autopilot, asks it for what it does not say unasked, and judges its reports. Nothing that it sends moves the vehicle. */
export class Monitor {
  readonly condition: Condition;
  readonly inquiry: Inquiry;
  readonly telemetry: Telemetry;
  readonly path = new CommandPath();
  startedAt = Infinity;
  onHeartbeat: (heartbeat: minimal.Heartbeat) => void = () => {};
  private readonly channel: Channel;
  private readonly intake: Intake;
  private readonly autopilot: Autopilot;
  private readonly backlog = new Backlog();
  private timers: NodeJS.Timeout[] = [];
  private ticks = 0;
  /** What the listener was last told. */
  private told: { distrust?: string; unreached?: string } = {};

  constructor(channel: Channel, intake: Intake, autopilot: Autopilot, task: LinkedTask, noReturnIsFree: boolean) {
    this.channel = channel;
    this.intake = intake;
    this.autopilot = autopilot;
    this.condition = new Condition(autopilot, channel.peer.heartbeat, task.origin);
    this.inquiry = new Inquiry(channel, autopilot, task.vehicle);
    this.telemetry = new Telemetry(intake, task.vehicle.sensor, noReturnIsFree ? 'free' : 'unknown');
    this.telemetry.isArduPilot = autopilot !== AUTOPILOTS.px4;
  }

  /** Every report and answer that bears on a launch has come. */
  get isKnown(): boolean {
    return this.condition.isKnown && this.inquiry.isSettled;
  }

  start(): void {
    const { channel, intake } = this;
    this.startedAt = wallSeconds();
    channel.onFrame = (frame) => this.hear(frame);
    channel.onOverheard = (frame) => this.overhear(frame, false);
    const answer = intake.onNavigation;
    intake.onNavigation = (navigation) => {
      this.backlog.follow(intake, navigation.t);
      this.condition.lock.passTo(navigation.t);
      this.tell();
      answer(navigation);
    };
    this.keepHouse();
    this.ask();
    this.timers = [setInterval(() => this.keepHouse(), HOUSEKEEPING_MS), setInterval(() => this.ask(), ASKING_MS)];
  }

  stop(): void {
    this.timers.forEach(clearInterval);
  }

  private overhear(frame: Frame, isAutopilot: boolean): void {
    this.inquiry.read(frame, isAutopilot);
    this.condition.lock.read(frame, isAutopilot, this.intake.clock.t);
  }

  private hear(frame: Frame): void {
    const { condition, intake, telemetry } = this;
    const [{ peer }, wall] = [this.channel, wallSeconds()];
    const isAutopilot = frame.component === peer.component;
    this.overhear(frame, isAutopilot);
    condition.read(frame, isAutopilot, wall);
    const placement = isAutopilot && condition.earth.read(frame, condition.estimator.isAbsolute);
    if (placement) intake.placeOnEarth(placement.offset, placement.sigma);
    // A vehicle that was first placed in its own frame would seem to jump once GPS had placed it in the mission's.
    telemetry.isPlaced = condition.earth.isKnown || wall > this.startedAt + EXAMINATION;
    if (!(isAutopilot && this.inquiry.awaitsMount(frame))) telemetry.read(frame, isAutopilot, wall);
    // A companion computer answers too, and sooner than a setpoint reaches the autopilot.
    const echo = isAutopilot ? frame.as(common.TimeSync) : undefined;
    const sent = echo && echo.tc1 !== 0n ? Number(echo.ts1) / 1e9 : NaN;
    if (sent < wall && sent > wall - OURS_WITHIN) {
      intake.clock.answered(sent);
      this.backlog.answered(sent, wall, intake.clock.rate, undefined);
      this.path.answered(sent, wall);
    }
    this.tell();
    const heartbeat = isAutopilot ? frame.as(minimal.Heartbeat) : undefined;
    if (heartbeat) this.onHeartbeat((peer.heartbeat = heartbeat));
  }

  private tell(): void {
    const [{ listener }, before] = [this.intake, this.told];
    const unreached = this.path.cause;
    // Without answers, a backlog cannot be told from a clock that runs unevenly. The vehicle is held either way.
    const now = (this.told = {
      distrust: this.condition.distrust ?? (unreached ? undefined : this.backlog.cause),
      unreached,
    });
    if (now.distrust !== before.distrust) listener?.distrust?.(now.distrust);
    if (now.unreached !== before.unreached) listener?.unreached?.(now.unreached);
  }

  private ask(): void {
    const [{ path }, wall] = [this, wallSeconds()];
    path.judge(wall, this.intake.clock.wall, this.backlog.isInDoubt);
    if (!path.isDue(wall)) return;
    path.asked(wall);
    this.channel.send(message(common.TimeSync, { ts1: BigInt(Math.round(wall * 1e9)) }), 'everyone');
  }

  private keepHouse(): void {
    this.telemetry.sectors.flush();
    // Asked for again every few seconds, since a reboot or another station can change the rates.
    if (this.ticks < 3 || this.ticks % 12 === 0)
      for (const stream of streamParameters(this.autopilot, this.channel.isNarrow))
        this.channel.send(commandLong(common.MavCmd.SET_MESSAGE_INTERVAL, stream));
    this.inquiry.ask();
    this.ticks++;
  }
}
