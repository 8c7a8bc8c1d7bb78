import { z } from 'zod';
import { norm } from '../../autonomy/geometry/vector.ts';
import type { Trajectory } from '../../autonomy/motion/trajectory.ts';
import type { Coast } from '../../autonomy/tasks/task.ts';
import type { LinkAddress } from '../address.ts';
import { Backlog } from '../backlog.ts';
import { ASKING_MS } from '../command-path.ts';
import { BLIND_LIMIT, Driver, STOP, type Twist } from '../driver.ts';
import { Intake } from '../intake.ts';
import { Ping360 } from '../ping360/ping360.ts';
import { Streamer, type Setpoint } from '../streamer.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { LinkError, type LinkedTask, type Vehicle, type VehicleListener } from '../vehicle.ts';
import { Bridge } from './bridge.ts';
import { CommandTopic } from './command-topic.ts';
import { Listening } from './listening.ts';
import { ROS, stampOf } from './messages.ts';
import { Questions } from './questions.ts';
import { COASTS, writePose, writeTwist } from './setpoints.ts';
import { inVehicleFrame, turnedBack, writeTrajectory } from './trajectory.ts';

const HOUSEKEEPING_MS = 400;
/** A connection without odometry for this many seconds is made again. */
const QUIET_LIMIT = 8;
/** Each trajectory is sent this many more times while reports are going missing. */
const REPEATS = 3;
/** Seconds between looks at a vehicle that cannot be commanded, whose driver may yet start. */
const EXAMINE_INTERVAL = 2;
/** A vehicle below this share of its top speed is at rest. */
const AT_REST = 0.05;

const triggerSchema = z.object({ success: z.boolean(), message: z.string().optional() });

export async function openRos(address: LinkAddress, task: LinkedTask): Promise<Vehicle> {
  const vehicle = new RosVehicle(address, task);
  await vehicle.open(address.remainder);
  return vehicle;
}

class RosVehicle implements Vehicle {
  private readonly task: LinkedTask;
  private readonly intake: Intake;
  private readonly listening: Listening;
  private readonly sonar: Ping360 | undefined;
  private readonly streamer: Streamer | undefined;
  private readonly driver: Driver | undefined;
  private readonly commands: CommandTopic;
  private readonly backlog: Backlog;
  private bridge!: Bridge;
  private questions!: Questions;
  private timers: NodeJS.Timeout[] = [];
  private openedAt = 0;
  private examinedAt = 0;
  /** Counts the orders that call off an `engage` which is still waiting. */
  private withdrawals = 0;
  private isStreaming = false;
  private repeat: { message: object; left: number } | undefined;
  private readonly reports = { last: 0, shortestGap: Infinity, lossyUntil: -Infinity };

  constructor(address: LinkAddress, task: LinkedTask) {
    this.task = task;
    this.intake = new Intake(task, address.choice('anchor', ['start']) !== undefined);
    this.listening = new Listening(address, this.intake, task.vehicle.sensor);
    this.sonar = Ping360.of(address, task.vehicle.sensor, this.intake);
    this.commands = new CommandTopic(address);
    if (this.commands.form === 'velocity') this.driver = new Driver(task.vehicle, this.intake.estimates);
    this.backlog = new Backlog(this.commands.form === 'velocity' && task.watch !== 'only');
    if (this.coast && task.vehicle.limits.minSpeed > 0)
      address.refuse('a vehicle that cannot stop must take trajectories');
    const options = { timeout: task.coast?.seconds, lags: () => this.driver?.lags };
    if (this.coast) this.streamer = new Streamer(this.intake, task.vehicle, (each) => this.stream(each), options);
    else this.intake.onNavigation = ({ t }) => this.repeatIfLossy(t);
    const answer = this.intake.onNavigation;
    this.intake.onNavigation = (navigation) => {
      this.judgeAge(navigation.t);
      answer(navigation);
    };
  }

  get coast(): Coast | undefined {
    const coast = COASTS[this.commands.form];
    return coast && { ...coast, lags: this.driver?.lags };
  }

  get unfit(): string | undefined {
    return this.commands.unfit;
  }

  get whyNoRanges(): string | undefined {
    return this.sonar?.whySilent ?? this.rangesFault ?? this.listening.whySilent;
  }

  get rangesFault(): string | undefined {
    return this.listening.reader.whyNoRanges;
  }

  get whyStill(): string {
    return this.questions.path.cause ?? this.backlog.cause ?? this.commands.whyStill;
  }

  get lag(): number {
    return this.intake.clock.lag;
  }

  get lead(): number | undefined {
    return this.streamer?.lead;
  }

  get turnsSector(): boolean {
    return !!this.sonar || this.commands.has(ROS.sector.name);
  }

  turnSector(angle: number): void {
    const { name: topic, type } = ROS.sector;
    if (this.sonar) return this.sonar.turnTo(angle);
    this.bridge.publish(topic, type, { data: angle });
  }

  async open(url: string): Promise<void> {
    this.bridge = await Bridge.open(url);
    this.questions = new Questions(this.bridge, this.intake, this.backlog);
    await this.sonar?.open().catch((error: Error) => {
      this.bridge.close();
      throw error;
    });
  }

  listen(listener: VehicleListener): void {
    const { bridge, listening, questions } = this;
    this.intake.listener = listener;
    bridge.listener = {
      opened: () => {
        this.openedAt = wallSeconds();
        listening.begin(bridge);
        questions.ask();
        this.examine();
      },
      message: (topic, message) =>
        topic === ROS.echo.name ? questions.heard(message) : listening.hear(topic, message),
      warn: (text) => listener.warn(text),
      closed: () => listener.closed(),
    };
    for (const text of bridge.unheard.splice(0)) listener.warn(text);
    bridge.listener.opened();
    this.sonar?.start();
    this.timers = [setInterval(() => this.keepHouse(), HOUSEKEEPING_MS), setInterval(() => questions.ask(), ASKING_MS)];
  }

  async examined(): Promise<void> {
    // A server that is not rosbridge might really hold, which must not disturb a vehicle that someone else is driving.
    if (this.task.watch !== 'only') await this.commands.examined(this.bridge, () => this.isAtRest);
  }

  async engage(): Promise<void> {
    const { withdrawals } = this;
    if (!this.commands.isProven) await this.commands.examined(this.bridge, () => true);
    if (this.unfit) throw new LinkError(this.unfit);
    if (withdrawals !== this.withdrawals) return;
    this.questions.isCommanding = true;
    this.streamer?.start();
  }

  follow(trajectory: Trajectory): void {
    if (this.streamer) return this.streamer.follow(trajectory);
    const [{ reader }, { intake }] = [this.listening, this];
    const own = inVehicleFrame(turnedBack(trajectory, intake.alignment), reader.ned);
    const message = writeTrajectory(own, intake.epoch, reader.version, reader.frame);
    this.repeat = { message, left: REPEATS };
    this.commands.publish(this.bridge, message);
  }

  async hold(): Promise<void> {
    this.repeat = undefined;
    this.streamer?.hold();
    await (this.streamer ? this.confirm(this.questions.confirm()) : this.trigger(ROS.hold.name));
  }

  async emergency(): Promise<void> {
    this.repeat = undefined;
    this.withdrawals++;
    this.streamer?.hold();
    await (this.streamer ? this.confirm(this.bridge.call(ROS.emergency.name)) : this.trigger(ROS.emergency.name));
  }

  async release(): Promise<void> {
    this.withdrawals++;
    this.streamer?.stop();
    if (this.commands.form === 'velocity' && this.isStreaming) this.sendTwist(STOP, this.intake.clock.t + this.lag);
    [this.isStreaming, this.questions.isCommanding, this.repeat] = [false, false, undefined];
  }

  close(): void {
    this.timers.forEach(clearInterval);
    this.questions.close();
    void this.release();
    this.intake.listener = undefined;
    this.sonar?.close();
    this.bridge.close();
  }

  private get isAtRest(): boolean {
    const { latest } = this.intake;
    return !!latest && norm(...latest.velocity) < AT_REST * this.task.vehicle.limits.maxSpeed;
  }

  private get isNavigationOld(): boolean {
    return this.backlog.isOld || wallSeconds() - this.intake.clock.wall > BLIND_LIMIT;
  }

  private examine(): void {
    this.examinedAt = wallSeconds();
    if (this.task.watch !== 'only')
      void this.commands
        .examine(this.bridge)
        .then(() => (this.listening.opening.hasTf ||= this.commands.has(ROS.transforms.name)));
  }

  private keepHouse(): void {
    const { bridge, intake, commands } = this;
    const now = wallSeconds();
    if (intake.latest && now - Math.max(this.openedAt, intake.clock.wall) > QUIET_LIMIT) return bridge.hangUp();
    this.listening.keepHouse(bridge);
    if (commands.unfit && commands.hasRosapi && now > this.examinedAt + EXAMINE_INTERVAL) this.examine();
  }

  private judgeAge(t: number): void {
    const { backlog, intake } = this;
    if (backlog.follow(intake, t)) intake.listener?.distrust?.(backlog.cause);
    if (backlog.cause) this.listening.thin(this.bridge, backlog.pace);
  }

  private repeatIfLossy(t: number): void {
    const { reports, repeat } = this;
    if (t > reports.last) reports.shortestGap = Math.min(reports.shortestGap, t - reports.last);
    if (t - reports.last > 1.8 * reports.shortestGap) reports.lossyUntil = t + 30;
    reports.last = t;
    if (repeat && t < reports.lossyUntil && repeat.left-- > 0) this.commands.publish(this.bridge, repeat.message);
  }

  private stream(setpoint: Setpoint): void {
    const { ned, version, frame } = this.listening.reader;
    const { alignment, epoch } = this.intake;
    this.isStreaming = true;
    if (!this.driver) {
      const header = { stamp: stampOf(epoch + setpoint.t, version), frame_id: frame };
      const own = alignment.toVehicle({ ...setpoint, pitch: 0, roll: 0 });
      return this.commands.publish(this.bridge, writePose({ ...setpoint, ...own }, header, ned));
    }
    // A twist is in the body's frame, so it is the same however the odometry's is turned.
    this.sendTwist(this.driver.drive(setpoint, this.isNavigationOld), setpoint.t);
  }

  private sendTwist(twist: Twist, t: number): void {
    const { version, body, ned } = this.listening.reader;
    const header = { stamp: stampOf(this.intake.epoch + t, version), frame_id: body };
    this.commands.publishTwist(this.bridge, writeTwist(twist, ned), header);
  }

  /**
   * Setpoints have no answer, so any `answer` to what follows them stands for one, even that there is no such service.
   * Where questions go unanswered, the odometry must show the vehicle at rest.
   */
  private async confirm(answer: Promise<unknown>): Promise<void> {
    const asked = wallSeconds();
    const isSeenAtRest = (): boolean => this.intake.clock.wall > asked && !this.isNavigationOld && this.isAtRest;
    let watch: NodeJS.Timeout | undefined;
    const seen = new Promise<void>((resolve) => {
      if (!this.backlog.hasAnswers) watch = setInterval(() => isSeenAtRest() && resolve(), HOUSEKEEPING_MS);
    });
    try {
      await Promise.race([answer, seen]);
    } catch (error) {
      if (!isSeenAtRest()) throw error;
    } finally {
      clearInterval(watch);
    }
  }

  private async trigger(service: string): Promise<void> {
    const { values } = await this.bridge.call(service);
    const { success, message } = triggerSchema.safeParse(values).data ?? { success: false, message: String(values) };
    if (!success) throw new LinkError(`${service}: ${message || 'the vehicle refused'}`);
  }
}
