import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { compose, type Pose } from '../autonomy/geometry/pose.ts';
import { Random } from '../autonomy/geometry/random.ts';
import {
  add,
  clamp,
  distance,
  lerp,
  norm,
  subtract,
  toVec3,
  wrapAngle,
  type Vec3,
} from '../autonomy/geometry/vector.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { STEP, type MotionState } from '../autonomy/motion/model.ts';
import { motionBetween, varianceIn, type Motion } from '../autonomy/motion/motion-noise.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import { dynamicsOf, waitingState, type Dynamics } from '../autonomy/motion/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { SURFACE_Z, taskOf } from '../mission/task-of.ts';
import { craftAt } from '../mission/traffic.ts';
import { Autopilot, type Target } from './autopilot.ts';
import type { TrueHull } from './contact.ts';
import { Estimator } from './estimator.ts';
import { Hull } from './hull.ts';
import { createSensor, sound, type Sensor } from './sensors.ts';
import type { World } from './world.ts';
import { YawError } from './yaw-error.ts';

/** What one step of the simulator gives out. Only `navigation` and `scan` may reach the autonomy. */
export interface Tick {
  navigation: Navigation;
  scan: Scan | undefined;
  truth: Vec3;
  /** The true yaw and pitch. */
  attitude?: { yaw: number; pitch: number };
  collided: boolean;
}

/** Thrust in hand for holding the track, as multiples of the planning limits. */
const SPARE_ACCELERATION = 2.5;
const SPARE_SPEED = 1.6;
const SPARE_TURN = 2;
/** A velocity controller makes good no more ground than this many sigmas of tracking error, and metres. */
const [WINDUP_SIGMAS, MIN_WINDUP] = [4, 0.05];
/** Seconds over which gusts change, and over which the controller's integral term learns the flow. */
const GUST_TIME = 5;
const TRIM_TIME = 3;

/** A vehicle in a world: true dynamics under a tracking controller, drifting navigation and a noisy sensor. */
export class Simulator {
  private readonly mission: Mission;
  private readonly stillWorld: World;
  /** With its traffic where that is now. */
  world: World;
  private readonly half: Vec3 | undefined;
  private readonly yawError: YawError | undefined;
  private readonly dynamics: Dynamics;
  private readonly autopilot: Autopilot;
  private readonly hull: Hull | undefined;
  /** The most that it can make through the water, and the hardest that it can correct. */
  private readonly fastest: number;
  private readonly hardest: number;
  private readonly estimator: Estimator;
  /** Radians to the left by which a scanning sonar's sector is turned. */
  sectorTurn = 0;
  private readonly sensor: Sensor;
  private readonly mount: Pose | undefined;
  private readonly random: Random;
  /** Scans that have been measured, and have yet to leave the sensor. */
  private readonly delayed: (Scan | undefined)[];
  private steps = 0;
  private collided = false;
  /** In the odometry frame, which is what the controller sees. */
  private position: Vec3;
  private readonly velocity: Vec3 = [0, 0, 0];
  private yaw: number;
  private pitch = 0;
  private readonly gust: Vec3 = [0, 0, 0];
  private readonly trim: Vec3 = [0, 0, 0];

  /** `slide` is as for `Hull`. */
  constructor(mission: Mission, world: World, seed: number, slide?: number) {
    const { vehicle, start } = taskOf(mission);
    this.mission = mission;
    this.stillWorld = world;
    this.world = this.worldAt(0);
    this.dynamics = dynamicsOf(vehicle);
    this.half = vehicle.hull?.half;
    this.yawError = vehicle.hull && new YawError(vehicle.hull.yawing, this.dynamics.tracking, new Random(seed, 5));
    const waiting = waitingState(start, this.dynamics.model);
    waiting.vx = waiting.vy = waiting.speed = 0;
    this.autopilot = new Autopilot(waiting, vehicle.limits);
    const { limits } = vehicle;
    this.fastest = SPARE_SPEED * limits.maxSpeed + 4 * Math.sqrt(this.dynamics.tracking.steady[2]);
    this.hardest = Math.max(SPARE_ACCELERATION * limits.maxAcceleration, 3 * this.dynamics.tracking.disturbance);
    if (vehicle.model === 'unicycle') {
      const power = {
        maxSpeed: this.fastest,
        maxAcceleration: this.hardest,
        maxTurnRate: SPARE_TURN * limits.maxTurnRate,
      };
      this.hull = new Hull(waiting, limits, power, mission.world.current, slide);
      [this.velocity[0], this.velocity[1]] = mission.world.current;
    }
    this.random = new Random(seed, 1);
    this.estimator = new Estimator(start.position, this.dynamics.rates, new Random(seed, 2));
    this.sensor = createSensor(mission.vehicle.sensor, new Random(seed, 3), mission.world.sensor_faults);
    this.mount = vehicle.sensor.mount;
    this.delayed = new Array<undefined>(Math.round((mission.world.sensor_faults?.latency ?? 0) / STEP));
    this.position = [...start.position];
    this.yaw = start.yaw;
  }

  get time(): number {
    return Math.round(this.steps * STEP * 1000) / 1000;
  }

  /** Whether the vehicle is meant to be standing still. */
  get resting(): boolean {
    return this.autopilot.reference.speed === 0;
  }

  follow(trajectory: Trajectory): void {
    this.autopilot.follow(trajectory, this.time);
  }

  steer(target: Target): void {
    this.autopilot.steer(target);
  }

  hold(): void {
    this.autopilot.hold();
  }

  /** Reports the present instant, then moves on one `STEP`. Trajectories sent in between are in time for that move. */
  observe(): Tick {
    const { estimator, position, pitch, time: t } = this;
    const yaw = this.measuredYaw;
    const { fixes } = this.mission;
    const fixDue = fixes && this.steps > 0 && this.steps % Math.ceil(fixes.period / STEP) === 0;
    if (fixDue && (fixes.type === 'usbl' || estimator.truth[2] > SURFACE_Z)) estimator.fix(position, fixes.sigma);
    this.collided ||= this.world.touches(estimator.truth, this.mission.vehicle.radius, this.trueHull);
    const mounted = (body: Pose): Pose => (this.mount ? compose(body, this.mount) : body);
    const pose = mounted({ position, yaw, pitch, roll: 0 });
    const points = this.sensor(
      this.world,
      mounted({ position: estimator.truth, yaw: yaw + estimator.yawError, pitch, roll: 0 }),
      this.sectorTurn,
    );
    const velocity: Vec3 = [...this.velocity];
    this.delayed.push(points && { t, pose, points });
    return {
      navigation: {
        t,
        position,
        yaw,
        pitch,
        roll: 0,
        velocity,
        offset: estimator.offset,
        covariance: estimator.covariance(position),
        ...this.sounding(),
      },
      scan: this.delayed.shift(),
      truth: estimator.truth,
      attitude: { yaw: yaw + estimator.yawError, pitch },
      collided: this.collided,
    };
  }

  step(): void {
    this.steps++;
    if (this.collided) return;
    this.world = this.worldAt(this.time);
    this.yawError?.step();
    // A hull has no thrust to wind up in height.
    const near = this.hull ? (this.position.with(2, this.autopilot.reference.z) as Vec3) : this.position;
    this.autopilot.keepNear(near, WINDUP_SIGMAS * Math.sqrt(this.dynamics.tracking.steady[0]) + MIN_WINDUP);
    const sent = this.autopilot.reference;
    const [before, after] = this.steerOneStep();
    const moved = this.track(before, after, motionBetween(sent, this.autopilot.reference));
    const mostTurn = SPARE_TURN * this.dynamics.model.limits.maxTurnRate * STEP;
    this.yaw = wrapAngle(this.yaw + clamp(wrapAngle(after.yaw - this.yaw), -mostTurn, mostTurn));
    this.pitch = after.pitch;
    const from = this.estimator.truth;
    this.position = add(this.position, moved);
    this.estimator.move(this.position, moved);
    const { radius } = this.mission.vehicle;
    const pieces = Math.ceil(
      distance(from, this.estimator.truth) / Math.max(Math.min(...(this.half ?? [radius])) / 4, 0.01),
    );
    for (let i = 1; i < pieces; i++)
      this.collided ||= this.world.touches(lerp(from, this.estimator.truth, i / pieces), radius, this.trueHull);
  }

  private get measuredYaw(): number {
    return this.yawError ? wrapAngle(this.yaw + this.yawError.angle) : this.yaw;
  }

  private get trueHull(): TrueHull | undefined {
    return this.half && { half: this.half, yaw: this.measuredYaw + this.estimator.yawError, pitch: this.pitch };
  }

  private worldAt(t: number): World {
    return this.stillWorld.with((this.mission.world.traffic ?? []).map((craft) => craftAt(craft, t)));
  }

  /** The mean motion over the next step. It is the autopilot's reference, or what a hull can make of that. */
  private steerOneStep(): [MotionState, MotionState] {
    const { autopilot, hull } = this;
    const before = autopilot.reference;
    if (hull && norm(hull.known[0], hull.known[1], 0) > 0) autopilot.current = hull.known;
    autopilot.step();
    if (!hull) return [before, autopilot.reference];
    if (!autopilot.drive) hull.rebase(before, this.position);
    const from = hull.state;
    if (autopilot.drive) hull.drive(autopilot.reference, autopilot.drive === 'ground');
    else hull.follow(before, autopilot.reference);
    return [from, hull.state];
  }

  /** A vehicle carries a sounder if it has a scanning sonar, or is asked to keep an altitude. */
  private sounding(): Pick<Navigation, 'altitude'> {
    const { type, range } = this.mission.vehicle.sensor;
    const hasSounder = type === 'scanning-sonar' || this.mission.goals.some((goal) => goal.altitude);
    const altitude = hasSounder ? sound(this.world, this.estimator.truth, range) : Infinity;
    return altitude < Infinity ? { altitude } : {};
  }

  /** Feedforward from the reference, PD feedback and disturbances, on each axis. Returns the move. */
  private track(before: MotionState, after: MotionState, motion: Motion): Vec3 {
    const { tracking, model, motionNoise } = this.dynamics;
    const shaken = motionNoise ? Math.sqrt(Math.min(1, varianceIn(motionNoise, motion))) : 1;
    const { current, gusts } = this.mission.world;
    const { velocity, gust, trim, random, hardest, fastest } = this;
    const error = subtract(this.position, toVec3(before));
    const [wanted, next] = [before, after].map(({ vx, vy, vz }) => [vx, vy, vz]);
    const moved = subtract(toVec3(after), toVec3(before));
    for (let axis = 0; axis < 3; axis++) {
      const errorRate = velocity[axis] - wanted[axis];
      if (gusts > 0 && axis < 2) {
        gust[axis] += (-gust[axis] * STEP) / GUST_TIME + gusts * Math.sqrt((2 * STEP) / GUST_TIME) * random.normal();
        trim[axis] += ((gust[axis] - trim[axis]) * STEP) / TRIM_TIME;
      }
      const drag = (model.limits.maxAcceleration / model.limits.maxSpeed) * (gust[axis] - trim[axis]);
      const push =
        clamp(tracking.feedback(error[axis], errorRate), -hardest, hardest) +
        drag +
        shaken * tracking.disturbance * random.normal();
      moved[axis] += (errorRate + (push * STEP) / 2) * STEP;
      velocity[axis] = next[axis] + errorRate + push * STEP;
    }
    // The controller is trimmed for a steady current, but cannot outrun one.
    const through = subtract(velocity, add(current, gust));
    const excess = Math.max(0, 1 - fastest / norm(...through));
    for (let axis = 0; axis < 3; axis++) {
      velocity[axis] -= excess * through[axis];
      moved[axis] -= excess * through[axis] * STEP;
    }
    return moved;
  }
}
