import { norm, subtract, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import type { Navigation } from './navigation.ts';
import { TrackingLoop } from '../motion/tracking.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import { SurgeWatch } from './surge-watch.ts';

/** Seconds between the positions that are compared. Over a longer gap the headings between are not known. */
const [MIN_INTERVAL, MAX_INTERVAL] = [0.19, 1.5];
/** Before anything is measured, one sigma of the current is this share of the top speed. */
const PRIOR_SHARE = 0.35;
/** The current may change by this share of the top speed in the square root of a second: a tenth in ten minutes. */
const WANDER_SHARE = 0.004;
/** A measured slip is good to this share of the velocity's tracking error, and this many m/s. */
const [SLIP_SHARE, MIN_SLIP_ERROR] = [0.15, 0.002];
/** A hull skids in a turn, at up to this many seconds times its centripetal acceleration. */
const SKID_SECONDS = 0.3;
/** It may also slide for seconds after one. Its share of a slide with this time constant is learnt, from this sigma. */
const [SLIDE_SECONDS, SLIDE_SIGMA] = [2, 0.7];
/** A current is believed once it is this many of its own sigmas from none, and until it is within the second figure. */
const [FOUND_SIGMAS, LOST_SIGMAS] = [3.1, 1.8];
/** A long hull needs room to turn and stem a current, so one under this share of its speed must be this many sigmas from none. */
const [SLIGHT_SHARE, SLIGHT_SIGMAS] = [0.15, 4.5];
/** A part of the current that is this many sigmas from none counts by half. */
const HALF_BELIEVED_SIGMAS = 2;
/** The filter's states: the current east and north, then the tracking error to the left, its rate, and that share. */
const STATES = [0, 1, 2, 3, 4];

/**
 * Finds the current from the motion of a hull that has no side thruster. Whatever it moves sideways is the water's doing,
 * its slide in a turn or its tracking error, and a Kalman filter tells them apart. The part along the hull shows once it has turned,
 * or sooner if the hull is told speeds through the water.
 */
export class CurrentEstimator {
  readonly surge: SurgeWatch;
  private readonly loop: TrackingLoop;
  private readonly maxSpeed: number;
  private readonly yawing: number;
  private readonly hasHull: boolean;
  private readonly state = [0, 0, 0, 0, 0];
  /** The speed to the left that the turns so far would leave to a hull with the whole slide. */
  private slide = 0;
  private covariance: number[][];
  private last: Navigation | undefined;
  private isFound = false;

  constructor({ trackingSigma, limits, hull }: VehicleSpec) {
    this.hasHull = hull !== undefined;
    this.yawing = hull?.yawing ?? 0;
    this.loop = new TrackingLoop(trackingSigma, limits.maxAcceleration);
    this.surge = new SurgeWatch(this.loop);
    this.maxSpeed = limits.maxSpeed;
    const prior = (PRIOR_SHARE * limits.maxSpeed) ** 2;
    const variances = [prior, prior, this.loop.steady[0], this.loop.steady[2], SLIDE_SIGMA ** 2];
    this.covariance = STATES.map((row) => STATES.map((column) => (row === column ? variances[row] : 0)));
  }

  /** The estimate, if the reports so far show that the water moves. */
  follow(navigation: Navigation): Pick<Navigation, 'current' | 'currentSigma'> | undefined {
    const { last = navigation } = this;
    const seconds = navigation.t - last.t;
    if (seconds >= MIN_INTERVAL && seconds <= MAX_INTERVAL) this.update(last, navigation, seconds);
    if (!this.last || seconds >= MIN_INTERVAL) this.last = navigation;
    if (!this.isFound) return undefined;
    const [[x, y], [[xx, xy], [, yy]]] = [this.state, this.covariance];
    const variance = (east: number, north: number): number =>
      (xx * east * east + 2 * xy * east * north + yy * north * north) / (east * east + north * north);
    // Thrust against a current that is not there does harm, so the part that is least known counts only as it proves itself.
    const angle = Math.atan2(2 * xy, xx - yy) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [part, doubt] = [x * cos + y * sin, HALF_BELIEVED_SIGMAS ** 2 * variance(cos, sin)];
    const dropped = (part * doubt * doubt) / (part ** 4 + doubt * doubt);
    const current: Vec3 = [x - dropped * cos, y - dropped * sin, 0];
    return { current, currentSigma: Math.sqrt(variance(current[0], current[1])) };
  }

  /** Call this when the position has jumped. */
  skip(): void {
    this.last = undefined;
  }

  private update(from: Navigation, to: Navigation, seconds: number): void {
    const [dx, dy] = subtract(to.position, from.position);
    const turn = wrapAngle(to.yaw - from.yaw);
    const left = [-Math.sin(from.yaw + turn / 2), Math.cos(from.yaw + turn / 2)];
    const skid = (SKID_SECONDS * norm(dx, dy, 0) * turn) / seconds ** 2;
    const ahead = (dx * left[1] - dy * left[0]) / seconds;
    // A hull that yaws about its track seems to slip, and in one way for as long as its loop takes to correct that.
    const yawing = (ahead * this.yawing) ** 2 / (this.loop.bandwidth * seconds);
    const noise = SLIP_SHARE ** 2 * this.loop.steady[2] + MIN_SLIP_ERROR ** 2 + skid ** 2 + yawing;
    const before = this.slide;
    this.slide = (before - ahead * turn) * Math.exp(-seconds / SLIDE_SECONDS);
    this.predict(seconds, Math.abs(turn));
    this.correct([...left, 0, 1, (before + this.slide) / 2], (dx * left[0] + dy * left[1]) / seconds, noise);
    const along = this.surge.follow(to.t, seconds, ahead);
    if (along) this.correct([left[1], -left[0], 0, 0, 0], along.value, along.variance + MIN_SLIP_ERROR ** 2);
    const [[xx, xy], [, yy]] = this.covariance;
    const [x, y] = this.state;
    const sigmas = Math.sqrt((yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy));
    const isSlight = this.hasHull && norm(x, y, 0) < SLIGHT_SHARE * this.maxSpeed;
    this.isFound = sigmas > (this.isFound ? LOST_SIGMAS : isSlight ? SLIGHT_SIGMAS : FOUND_SIGMAS);
  }

  /** A turn brings error that lay along the hull round to its side. */
  private predict(seconds: number, turn: number): void {
    const { bandwidth, steady } = this.loop;
    const [time, decay] = [bandwidth * seconds, Math.exp(-bandwidth * seconds - turn / 2)];
    const step = [
      [1, 0, 0, 0, 0],
      [0, 1, 0, 0, 0],
      [0, 0, decay * (1 + time), decay * seconds, 0],
      [0, 0, -decay * bandwidth * time, decay * (1 - time), 0],
      [0, 0, 0, 0, 1],
    ];
    // Measured from its steady value, the tracking error's covariance only decays.
    const rest = (row: number, column: number): number =>
      row === column && (row === 2 || row === 3) ? steady[2 * (row - 2)] : 0;
    const wander = (WANDER_SHARE * this.maxSpeed) ** 2 * seconds;
    const excess = this.covariance.map((values, row) => values.map((value, column) => value - rest(row, column)));
    const half = step.map((row) => excess.map((column) => dot(row, column)));
    this.covariance = half.map((values, row) =>
      step.map((other, column) => dot(values, other) + rest(row, column) + (row === column && row < 2 ? wander : 0)),
    );
    this.state.splice(0, STATES.length, ...step.map((row) => dot(row, this.state)));
  }

  private correct(weights: number[], measured: number, noise: number): void {
    const shared = this.covariance.map((row) => dot(row, weights));
    const spread = dot(weights, shared) + noise;
    const surprise = measured - dot(weights, this.state);
    for (const row of STATES) {
      this.state[row] += (shared[row] * surprise) / spread;
      for (const column of STATES) this.covariance[row][column] -= (shared[row] * shared[column]) / spread;
    }
  }
}

function dot(a: number[], b: number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4];
}
