import { z } from 'zod';
import { norm } from '../../autonomy/geometry/vector.ts';
import type { Trajectory } from '../../autonomy/motion/trajectory.ts';
import type { Coast } from '../../autonomy/tasks/task.ts';
import { LinkAddress } from '../address.ts';
import { Backlog } from '../backlog.ts';
import { WALL_CLOCK } from '../clock.ts';
import { Intake } from '../intake.ts';
import { Ping360 } from '../ping360/ping360.ts';
import { Streamer, type Setpoint } from '../streamer.ts';
import { wallSeconds } from '../vehicle-clock.ts';
import { LinkError, type LinkedTask, type Vehicle, type VehicleListener } from '../vehicle.ts';
import { Bridge } from './bridge.ts';
import { CommandTopic } from './command-topic.ts';
import { ROS, secondsOf, stampOf, stampSchema } from './messages.ts';
import { Opening } from './opening.ts';
import { RosReader } from './reader.ts';
import { COASTS, writePose, writeTwist } from './setpoints.ts';
import { Subscriptions, topicListSchema } from './subscriptions.ts';
import { inVehicleFrame, turnedBack, writeTrajectory } from './trajectory.ts';

const HOUSEKEEPING_MS = 400;
/** A connection without odometry for this many seconds is made again. */
const QUIET_LIMIT = 8;
/** Each trajectory is sent this many more times while reports are going missing. */
const REPEATS = 3;
/** After this many seconds without odometry, the only velocity that is sent is a stop. */
const BLIND_LIMIT = 2;
/** Seconds between looks at a vehicle that cannot be commanded, whose driver may yet start. */
const EXAMINE_INTERVAL = 2;
/** Seconds for which topics stay thinned after a backlog. */
const THINNED_FOR = 60;
/** A sensor that sweeps within this many seconds sends whole sweeps, so that any one can be spared. */
const QUICK_SWEEP = 0.5;
/** A vehicle below this share of its top speed is at rest. */
const AT_REST = 0.05;

const STOP = { linear: { x: 0, y: 0, z: 0 }, angular: { x: 0, y: 0, z: 0 } };
const timeSchema = z.object({ time: stampSchema });
const triggerSchema = z.object({ success: z.boolean(), message: z.string().optional() });

export async function openRos(address: LinkAddress, task: LinkedTask): Promise<Vehicle> {
  const vehicle = new RosVehicle(address, task);
  await vehicle.open(address.remainder);
  return vehicle;
}

class RosVehicle implements Vehicle {
  readonly coast: Coast | undefined;
  private readonly task: LinkedTask;
  private readonly intake: Intake;
  private readonly reader: RosReader;
  private readonly subscriptions: Subscriptions;
  private readonly sonar: Ping360 | undefined;
  private readonly streamer: Streamer | undefined;
  private readonly commands: CommandTopic;
  private readonly opening: Opening;
  private readonly backlog: Backlog;
  private bridge!: Bridge;
  private timer: NodeJS.Timeout | undefined;
  private openedAt = 0;
  private examinedAt = 0;
  private thinnedUntil = 0;
  /** Counts the orders that call off an `engage` which is still waiting. */
  private withdrawals = 0;
  private isStreaming = false;
  private probesLeft = Infinity;
  private repeat: { message: object; left: number } | undefined;
  private readonly reports = { last: 0, shortestGap: Infinity, lossyUntil: -Infinity };

  constructor(address: LinkAddress, task: LinkedTask) {
    this.task = task;
    this.intake = new Intake(task, address.choice('anchor', ['start']) !== undefined);
    this.reader = new RosReader(this.intake, task.vehicle.sensor, address.choice('frame', ['enu', 'ned']), {
      noReturnIsFree: address.choice('no_return', ['free']) !== undefined,
    });
    this.opening = new Opening(({ role, topic, message, wall }) => {
      if (this.reader.read(role, topic, message, wall)) this.subscriptions.hear(role);
    });
    this.subscriptions = new Subscriptions(address);
    this.sonar = Ping360.of(address, task.vehicle.sensor, this.intake);
    this.commands = new CommandTopic(address);
    this.coast = COASTS[this.commands.form];
    this.backlog = new Backlog(this.commands.form === 'velocity' && task.watch !== 'only');
    if (this.coast && task.vehicle.limits.minSpeed > 0)
      address.refuse('a vehicle that cannot stop must take trajectories');
    if (this.coast)
      this.streamer = new Streamer(
        this.intake,
        task.vehicle,
        (each) => this.stream(each),
        WALL_CLOCK,
        task.coast?.seconds,
      );
    else this.intake.onNavigation = ({ t }) => this.repeatIfLossy(t);
    const answer = this.intake.onNavigation;
    this.intake.onNavigation = (navigation) => {
      this.judgeAge(navigation.t);
      answer(navigation);
    };
  }

  get unfit(): string | undefined {
    return this.commands.unfit;
  }

  get whyNoRanges(): string | undefined {
    return this.sonar?.whySilent ?? this.reader.whyNoRanges ?? this.subscriptions.whySilent;
  }

  get rangesFault(): string | undefined {
    return this.reader.whyNoRanges;
  }

  get whyStill(): string {
    return this.backlog.cause ?? this.commands.whyStill;
  }

  get lag(): number {
    return this.intake.clock.lag;
  }

  get turnsSector(): boolean {
    return !!this.sonar || this.commands.has(ROS.sector.name);
  }

  turnSector(angle: number): void {
    const { name: topic, type } = ROS.sector;
    if (this.sonar) return this.sonar.turnTo(angle);
    this.bridge.send({ op: 'advertise', id: topic, topic, type });
    this.bridge.send({ op: 'publish', topic, msg: { data: angle } });
  }

  async open(url: string): Promise<void> {
    this.bridge = await Bridge.open(url);
    await this.sonar?.open().catch((error: Error) => {
      this.bridge.close();
      throw error;
    });
  }

  listen(listener: VehicleListener): void {
    const { bridge, subscriptions } = this;
    this.intake.listener = listener;
    bridge.listener = {
      opened: () => {
        this.openedAt = wallSeconds();
        this.subscribe();
        this.examine();
      },
      message: (topic, message) => {
        const role = subscriptions.roles.get(topic);
        if (role) this.opening.take({ role, topic, message, wall: wallSeconds() }, () => this.reader.preview(message));
      },
      unreadable: () => listener.warn('Ignored a message that could not be read'),
      closed: () => listener.closed(),
    };
    bridge.listener.opened();
    this.sonar?.start();
    this.timer = setInterval(() => this.keepHouse(), HOUSEKEEPING_MS);
  }

  async examined(): Promise<void> {
    // A server that is not rosbridge might really hold, which must not disturb a vehicle that someone else is driving.
    if (this.task.watch !== 'only') await this.commands.examined(this.bridge, () => this.isAtRest);
  }

  async engage(): Promise<void> {
    const { withdrawals } = this;
    if (!this.commands.isProven) await this.commands.examined(this.bridge, () => true);
    if (this.unfit) throw new LinkError(this.unfit);
    if (withdrawals === this.withdrawals) this.streamer?.start();
  }

  follow(trajectory: Trajectory): void {
    if (this.streamer) return this.streamer.follow(trajectory);
    const { reader, intake } = this;
    const own = inVehicleFrame(turnedBack(trajectory, intake.alignment), reader.ned);
    const message = writeTrajectory(own, intake.epoch, reader.version, reader.frame);
    this.repeat = { message, left: REPEATS };
    this.commands.publish(this.bridge, message);
  }

  async hold(): Promise<void> {
    this.repeat = undefined;
    this.streamer?.hold();
    await (this.streamer ? this.confirm(ROS.time.name) : this.trigger(ROS.hold.name));
  }

  async emergency(): Promise<void> {
    this.repeat = undefined;
    this.withdrawals++;
    this.streamer?.hold();
    await (this.streamer ? this.confirm(ROS.emergency.name) : this.trigger(ROS.emergency.name));
  }

  async release(): Promise<void> {
    this.withdrawals++;
    this.streamer?.stop();
    if (this.commands.form === 'velocity' && this.isStreaming) this.sendTwist(STOP, this.intake.clock.t + this.lag);
    [this.isStreaming, this.repeat] = [false, undefined];
  }

  close(): void {
    clearInterval(this.timer);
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
        .then(() => (this.opening.hasTf ||= this.commands.has(ROS.transforms.name)));
  }

  private subscribe(): void {
    this.commands.advertise(this.bridge);
    for (const request of this.subscriptions.requests) this.bridge.send(request);
  }

  private keepHouse(): void {
    const { bridge, intake, backlog, commands } = this;
    const now = wallSeconds();
    this.opening.check(now);
    const [age, quiet] = [now - this.openedAt, now - Math.max(this.openedAt, intake.clock.wall)];
    if (quiet > QUIET_LIMIT && intake.latest) return bridge.hangUp();
    // A subscription can be lost like any other message, and asking twice does no harm.
    if (quiet > 1 || age < 2.5) this.subscribe();
    if (age > 1 && age < 5) bridge.probe(ROS.topics.name, ({ values }) => this.discover(values));
    if (commands.unfit && commands.hasRosapi && now > this.examinedAt + EXAMINE_INTERVAL) this.examine();
    if (this.subscriptions.thinning && now > this.thinnedUntil) {
      this.subscriptions.thinning = undefined;
      this.subscribe();
    }
    if (this.probesLeft-- > 0 || backlog.isInDoubt)
      bridge.probe(ROS.time.name, ({ result, values }) => {
        const time = timeSchema.safeParse(values).data?.time;
        intake.clock.answered(now);
        if (time) intake.timeGiven(secondsOf(time), wallSeconds() - now);
        backlog.answered(now, wallSeconds(), intake.clock.rate, time && secondsOf(time));
        // Without rosapi each call leaves an error in the vehicle's log, so a few must do until there is a doubt.
        if (!result) this.probesLeft = Math.min(this.probesLeft, 4);
      });
  }

  private judgeAge(t: number): void {
    const { backlog, intake, subscriptions } = this;
    const hasChanged = backlog.follow(intake, t);
    if (backlog.cause) this.thinnedUntil = intake.clock.wall + THINNED_FOR;
    if (!hasChanged) return;
    intake.listener?.distrust?.(backlog.cause);
    subscriptions.thinning ??= {
      pace: backlog.pace,
      hasWholeSweeps: this.task.vehicle.sensor.sweepTime <= QUICK_SWEEP,
    };
    this.subscribe();
  }

  private discover(values: unknown): void {
    const list = topicListSchema.safeParse(values).data;
    const news = list ? this.subscriptions.adopt(list) : [];
    for (const { text, isFault } of news) this.intake.listener?.[isFault ? 'warn' : 'inform']?.(text);
    if (news.length > 0) this.subscribe();
  }

  private repeatIfLossy(t: number): void {
    const { reports, repeat } = this;
    if (t > reports.last) reports.shortestGap = Math.min(reports.shortestGap, t - reports.last);
    if (t - reports.last > 1.8 * reports.shortestGap) reports.lossyUntil = t + 30;
    reports.last = t;
    if (repeat && t < reports.lossyUntil && repeat.left-- > 0) this.commands.publish(this.bridge, repeat.message);
  }

  private stream(setpoint: Setpoint): void {
    const { ned, version, frame } = this.reader;
    const { alignment, epoch, estimates } = this.intake;
    this.isStreaming = true;
    if (this.commands.form === 'pose') {
      const header = { stamp: stampOf(epoch + setpoint.t, version), frame_id: frame };
      const own = alignment.toVehicle({ ...setpoint, pitch: 0, roll: 0 });
      return this.commands.publish(this.bridge, writePose({ ...setpoint, ...own }, header, ned));
    }
    // A twist is in the body's frame, so it is the same however the odometry's is turned.
    const twist = this.isNavigationOld ? STOP : writeTwist(setpoint, this.task.vehicle, ned);
    estimates.told(setpoint.t, twist.linear.x);
    this.sendTwist(twist, setpoint.t);
  }

  private sendTwist(twist: object, t: number): void {
    const { version, body } = this.reader;
    this.commands.publishTwist(this.bridge, twist, { stamp: stampOf(this.intake.epoch + t, version), frame_id: body });
  }

  /**
   * Setpoints have no answer, so any answer to a call that follows them stands for one, even that there is no such service.
   * Where calls go unanswered, the odometry must show the vehicle at rest.
   */
  private async confirm(service: string): Promise<void> {
    const asked = wallSeconds();
    const isSeenAtRest = (): boolean => this.intake.clock.wall > asked && !this.isNavigationOld && this.isAtRest;
    let watch: NodeJS.Timeout | undefined;
    const seen = new Promise<void>((resolve) => {
      if (!this.backlog.hasAnswers) watch = setInterval(() => isSeenAtRest() && resolve(), HOUSEKEEPING_MS);
    });
    try {
      await Promise.race([this.bridge.call(service), seen]);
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
