import { Estimates } from '../autonomy/estimation/estimates.ts';
import { Random } from '../autonomy/geometry/random.ts';
import { STEP } from '../autonomy/motion/model.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import type { Coast } from '../autonomy/tasks/task.ts';
import { SimulatedClock } from '../link/clock.ts';
import { Driver } from '../link/driver.ts';
import { FRAMES, stampOf } from '../link/ros/messages.ts';
import { COASTS, writePose, writeTwist, type CommandForm } from '../link/ros/setpoints.ts';
import { Streamer, type NavigationFeed, type Setpoint } from '../link/streamer.ts';
import { LinkError, type Answer, type Order, type Vehicle, type VehicleListener } from '../link/vehicle.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { Radio, type Impairment } from './radio.ts';
import { SetpointFollower } from './setpoint-follower.ts';
import { Simulator, type Tick } from './simulator.ts';
import type { World } from './world.ts';

/** The real link that a simulated flight stands for. By default it carries trajectories at once, and loses nothing. */
export interface SimulatedLink extends Impairment {
  command?: CommandForm;
  /** The time constant with which the vehicle follows a velocity, s. */
  response?: number;
  /** The time constant with which a hull stops sliding sideways after a turn, s. */
  slide?: number;
  /** Seconds in which the battery runs flat. Without it, no battery is reported. */
  endurance?: number;
  /** The vehicle as it truly is, where the mission's profile is only a fit to it. */
  truth?: Mission['vehicle'];
}

/** Seconds beyond its round trip for which an order waits for its answer, as on a real link. */
const ANSWER_WITHIN = 4;

/** Throws unless the vehicle can be flown over such a link. */
export function checkSimulatedLink(
  { vehicle }: Mission,
  { command = 'trajectory', response, slide }: SimulatedLink,
): void {
  if (slide && vehicle.model !== 'unicycle') throw new InputError(`only a unicycle slides, not a ${vehicle.model}`);
  if (response && command !== 'velocity') throw new InputError('a response time needs the command "velocity"');
  if (COASTS[command] && vehicle.min_speed > 0)
    throw new InputError(`a vehicle that cannot stop must take trajectories, not the command "${command}"`);
}

/** The simulator as a `Vehicle` in the same thread, moved on a step at a time. It sets the station's clock. */
export class LockstepVehicle implements Vehicle {
  readonly clock = new SimulatedClock();
  readonly simulator: Simulator;
  readonly lag: number;
  readonly turnsSector: boolean;
  private readonly link: SimulatedLink;
  private readonly spec: VehicleSpec;
  private readonly estimates: Estimates;
  private readonly radio: Radio;
  private readonly follower: SetpointFollower;
  private readonly feed: NavigationFeed;
  private readonly streamer: Streamer | undefined;
  private readonly driver: Driver | undefined;
  private listener: VehicleListener | undefined;
  private battery: number | undefined;

  constructor(mission: Mission, world: World, seed: number, link: SimulatedLink = {}) {
    checkSimulatedLink(mission, link);
    this.link = link;
    const task = taskOf(mission);
    this.spec = task.vehicle;
    this.turnsSector = mission.vehicle.sensor.type === 'scanning-sonar';
    this.estimates = new Estimates(task);
    this.simulator = new Simulator({ ...mission, vehicle: link.truth ?? mission.vehicle }, world, seed, link.slide);
    this.radio = new Radio(link, new Random(seed, 4));
    this.follower = new SetpointFollower(this.simulator, link.response, task.coast?.seconds);
    if (link.command === 'velocity') this.driver = new Driver(this.spec, this.estimates);
    this.lag = 2 * (link.delay ?? 0) + (link.jitter ?? 0);
    this.feed = { latest: undefined, shift: [0, 0, 0], clock: { t: 0, wall: 0, lag: this.lag }, onNavigation() {} };
    const options = { clock: this.clock, timeout: task.coast?.seconds, lags: () => this.driver?.lags };
    if (this.coast) this.streamer = new Streamer(this.feed, this.spec, (each) => this.stream(each), options);
  }

  get coast(): Coast | undefined {
    const coast = COASTS[this.link.command ?? 'trajectory'];
    return coast && { ...coast, lags: this.driver?.lags };
  }

  get lead(): number | undefined {
    return this.streamer?.lead;
  }

  /** Sends the station one instant, which `simulator.observe` gave, and lets it act. */
  report(tick: Tick): void {
    this.follower.yaw = tick.navigation.yaw;
    this.radio.carry(() => this.deliver(tick), 'from');
    // Contact is the simulator's verdict, and not news that the link could lose.
    if (tick.collided) this.listener?.collided();
    this.clock.runDue();
  }

  step(): void {
    this.simulator.step();
    this.clock.t = this.simulator.time;
    this.radio.advance(STEP, this.clock.t);
  }

  listen(listener: VehicleListener): void {
    this.listener = listener;
  }

  follow(trajectory: Trajectory): void {
    if (this.streamer) this.streamer.follow(trajectory);
    else this.radio.carry(() => this.simulator.follow(trajectory));
  }

  turnSector(angle: number): void {
    this.simulator.sectorTurn = angle;
  }

  order(order: Order, answer: Answer): void {
    const { radio, streamer } = this;
    if (order === 'engage') streamer?.start();
    else if (order === 'release') streamer?.stop();
    else streamer?.hold();
    if (order === 'engage' || order === 'release') return answer();
    let isOpen = true;
    const settle = (error?: Error): void => {
      stopWaiting();
      if (isOpen) answer(error);
      isOpen = false;
    };
    const stopWaiting = this.clock.every(ANSWER_WITHIN + this.lag, () =>
      settle(new LinkError(`${order}: the vehicle did not answer`)),
    );
    radio.carry(() => {
      if (!streamer || order === 'emergency') this.simulator.hold();
      radio.carry(settle, 'from');
    });
  }

  hold(): Promise<void> {
    return this.promised('hold');
  }

  emergency(): Promise<void> {
    return this.promised('emergency');
  }

  close(): void {
    this.streamer?.stop();
    this.listener = undefined;
  }

  private promised(order: Order): Promise<void> {
    return new Promise((resolve, reject) => this.order(order, (error) => (error ? reject(error) : resolve())));
  }

  private deliver({ navigation: reported, truth, scan }: Tick): void {
    const { feed, link } = this;
    if (reported.t <= (feed.latest?.t ?? -Infinity)) return;
    const navigation = this.estimates.addTo(reported);
    [feed.latest, feed.clock.t, feed.clock.wall] = [navigation, navigation.t, this.clock.t];
    this.listener?.navigation(navigation, truth);
    feed.onNavigation(navigation);
    if (scan) this.listener?.scan(scan);
    const battery = link.endurance && Math.round(100 * Math.max(0, 1 - navigation.t / link.endurance));
    if (battery !== this.battery) this.listener?.status?.({ battery: (this.battery = battery) });
  }

  private stream(setpoint: Setpoint): void {
    const { follower, radio } = this;
    const header = { stamp: stampOf(setpoint.t, 1), frame_id: FRAMES.odometry };
    if (!this.driver) return radio.carry(() => follower.pose(writePose(setpoint, header, false)));
    const twist = writeTwist(this.driver.drive(setpoint), false);
    radio.carry(() => follower.velocity(twist));
  }
}
