import { isDeepStrictEqual } from 'node:util';
import { halfSizeOf } from '../autonomy/geometry/hull.ts';
import { add, distance, norm, scaled, subtract, toVec3, wrapAngle, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { MotionState, STEP } from '../autonomy/motion/model.ts';
import { BRISK, type Lags } from '../autonomy/motion/lag.ts';
import { Playback } from '../autonomy/motion/playback.ts';
import { stateBetween, type Trajectory } from '../autonomy/motion/trajectory.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import { WALL_CLOCK, type Clock } from './clock.ts';
import { correctionGain } from './correction-gain.ts';
import type { Intake } from './intake.ts';
import { PoseHistory } from './pose-history.ts';

/** Where the vehicle should be when this reaches it, in its own frame with our axes. */
export interface Setpoint {
  t: number;
  position: Vec3;
  velocity: Vec3;
  yaw: number;
  yawRate: number;
  /** The latest report, and how far that lay from where it should have, in place and in yaw. */
  navigation: Navigation;
  error: Vec3;
  yawError: number;
  /** For a vehicle that takes only velocities: what to add to them, and how hard that corrects an error, per second. */
  correction: Vec3;
  gain: number;
}

export interface StreamerOptions {
  clock?: Clock;
  /** Seconds for which the vehicle keeps to a setpoint, if the mission gives that. */
  timeout?: number;
  /** How slowly it follows a velocity, as far as is known by now. Velocities are sent early to match. */
  lags?(): Lags | undefined;
}

/** What a streamer needs to hear of the vehicle. */
export type NavigationFeed = Pick<Intake, 'latest' | 'shift' | 'onNavigation'> & {
  clock: Pick<Intake['clock'], 't' | 'wall' | 'lag'>;
};

/** Seconds between setpoints while reports are missing. */
const FILL_INTERVAL = 0.1;
/** Seconds that a quick vehicle takes to obey. A velocity is sent this much early, and half the time that it will stand. */
const RESPONSE = 0.05;
/** The share of each new interval between reports that goes into their mean. */
const SMOOTHING = 0.1;
/** Setpoints go on for this many seconds without navigation: long enough to bring the vehicle to rest on its path. */
const BLIND_SECONDS = 15;

/** A stray is beyond this many sigmas of tracking error, and a margin: this share of the radius, or this many metres. */
const [STRAY_SIGMAS, STRAY_RADII, MIN_STRAY_MARGIN] = [5, 0.25, 0.1];

/** Flies trajectories on a vehicle that takes only setpoints. It answers each navigation with one. */
export class Streamer {
  private readonly intake: NavigationFeed;
  private readonly ownClock: Clock;
  private readonly vehicle: VehicleSpec;
  private readonly send: (setpoint: Setpoint) => void;
  private readonly options: StreamerOptions;
  private playback: Playback | undefined;
  private last: Setpoint | undefined;
  private sent = new PoseHistory();
  /** The time that `playback` has reached. */
  private t = 0;
  private interval = STEP;
  private answeredAt = -Infinity;
  private holding = true;
  private stopFilling: (() => void) | undefined;

  constructor(
    intake: NavigationFeed,
    vehicle: VehicleSpec,
    send: (setpoint: Setpoint) => void,
    options: StreamerOptions = {},
  ) {
    this.options = options;
    this.ownClock = options.clock ?? WALL_CLOCK;
    this.intake = intake;
    this.vehicle = vehicle;
    this.send = send;
    intake.onNavigation = (navigation) => this.answer(navigation, navigation.t);
  }

  /** Seconds by which a rate is sent before it is due, at most. */
  get lead(): number {
    return Math.max(...this.leads);
  }

  /** For a velocity, and for a rate of turn. */
  private get leads(): number[] {
    const { speed = 0, turn = 0 } = this.options.lags?.() ?? {};
    return [speed, turn].map((lag) => Math.min(lag, BRISK));
  }

  /** Begins to hold the vehicle where it is. */
  start(): void {
    const { latest, clock } = this.intake;
    this.stop();
    this.restAt(latest!);
    this.answer(latest!, latest!.t);
    this.stopFilling = this.ownClock.every(FILL_INTERVAL, () => {
      const waited = this.ownClock.now() - clock.wall;
      if (waited > FILL_INTERVAL && waited < BLIND_SECONDS) this.answer(this.intake.latest!, clock.t + waited);
    });
  }

  follow(trajectory: Trajectory): void {
    this.change((playback) => playback.follow(trajectory, this.t));
    this.holding = false;
  }

  hold(): void {
    this.change((playback) => playback.hold());
    this.holding = true;
  }

  stop(): void {
    this.stopFilling?.();
    this.playback = undefined;
  }

  /** A change that already bears on the setpoint is sent at once. Waiting for the next report would slow a pilot's sticks. */
  private change(alter: (playback: Playback) => void): void {
    const { playback, last, intake } = this;
    if (!playback) return;
    const waited = this.ownClock.now() - intake.clock.wall;
    const since = Math.max(0, intake.clock.t + waited + intake.clock.lag - this.t);
    const before = this.ratesAt(since);
    alter(playback);
    const after = this.ratesAt(since);
    if (last && waited > 0 && waited < FILL_INTERVAL && !isDeepStrictEqual(before, after))
      this.send({ ...last, ...after });
  }

  /** The rates to send, `since` seconds after the time that the playback has reached. */
  private ratesAt(since: number): Pick<Setpoint, 'velocity' | 'yawRate'> {
    const [forSpeed, forTurn] = this.leads;
    const { vx, vy, vz } = stateBetween(
      ...this.playback!.peek(since + this.interval / 2 + Math.max(RESPONSE, forSpeed)),
      1,
    );
    const [turnsFrom, turnsTo] = [0, STEP].map((on) => stateBetween(...this.playback!.peek(since + forTurn + on), 1));
    return { velocity: [vx, vy, vz], yawRate: wrapAngle(turnsTo.yaw - turnsFrom.yaw) / STEP };
  }

  private answer(navigation: Navigation, now: number): void {
    if (!this.playback) return;
    const { clock, shift } = this.intake;
    const t = now + clock.lag;
    this.playback.current = navigation.current;
    for (; this.t + STEP <= t + 1e-6; this.t += STEP) this.playback.step();
    // A vehicle that has coasted off its path must not be drawn back along a line that nobody has checked.
    if (this.holding && now === navigation.t && this.isAstray(navigation, t)) this.restAt(navigation);
    if (now > this.answeredAt) this.interval += SMOOTHING * (Math.min(STEP, now - this.answeredAt) - this.interval);
    this.answeredAt = now;
    const since = Math.max(0, t - this.t);
    const present = stateBetween(...this.playback.peek(since), 1);
    const { yaw } = present;
    const pose = { position: toVec3(present), yaw, pitch: 0, roll: 0 };
    const gain = correctionGain(this.vehicle.limits, this.options.timeout, clock.lag + this.interval + RESPONSE);
    if (t > this.sent.latest) this.sent.add({ ...pose, t });
    const due = (now === navigation.t && this.sent.at(now)) || navigation;
    const error = subtract(due.position, navigation.position);
    this.last = {
      t,
      position: add(pose.position, shift),
      ...this.ratesAt(since),
      yaw,
      correction: scaled(error, Math.min(gain, this.vehicle.limits.maxSpeed / 3 / norm(...error))),
      gain,
      navigation,
      error,
      yawError: wrapAngle(due.yaw - navigation.yaw),
    };
    this.send(this.last);
  }

  private isAstray({ position, velocity, t: then }: Navigation, t: number): boolean {
    const { reference } = this.playback!;
    const slack = Math.max(reference.speed, norm(...velocity)) * (t - then + STEP);
    return distance(position, toVec3(reference)) > strayLimit(this.vehicle) + slack;
  }

  /** Holds where the vehicle will come to rest if it brakes now. */
  private restAt({ position, velocity, yaw, t }: Navigation): void {
    const { limits } = this.vehicle;
    const { lag } = this.intake.clock;
    const seconds = lag + Math.min(limits.maxSpeed, norm(...velocity)) / (2 * limits.maxAcceleration);
    const state = new MotionState();
    [state.x, state.y, state.z] = position.map((value, axis) => value + velocity[axis] * seconds);
    state.yaw = yaw;
    [this.playback, this.sent, this.t] = [new Playback(state, limits), new PoseHistory(), t + lag];
    this.playback.hold();
    this.holding = true;
  }
}

/** A vehicle this far from where it should be, m, is not merely tracking badly. */
export function strayLimit(vehicle: VehicleSpec): number {
  return STRAY_SIGMAS * vehicle.trackingSigma + Math.max(MIN_STRAY_MARGIN, STRAY_RADII * halfSizeOf(vehicle)[1]);
}
