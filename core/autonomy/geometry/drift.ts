import type { Covariance } from './covariance.ts';
import type { Vec3 } from './vector.ts';

/** One sigma of navigation's constant errors: in distance, as a share, and in heading, rad. */
export interface Bias {
  scale: number;
  heading: number;
}

/** Variance gained per metre travelled: m^2 per axis, and rad^2 of heading. */
export interface DriftRates {
  horizontal: number;
  vertical: number;
  heading: number;
  /** It is no part of a `Drift`'s increments; see bias.ts. */
  bias?: Bias;
}

/**
 * The covariance of dead reckoning's error, written as a small rigid motion of the whole frame: a shift, and a turn
 * about the origin. In that form odometry increments add, so the uncertainty between two moments is the difference of
 * their totals, and heading's lever arm comes out for whichever point is asked about.
 */
export class Drift {
  /**
   * In a belief, the tracking error that the same motion has left it with: position, position with velocity, and
   * velocity. Undefined where that is the worst that the profile allows. It is no part of the drift's own sums.
   */
  tracking: [number, number, number] | undefined = undefined;
  private xx = 0;
  private xy = 0;
  private yy = 0;
  private zz = 0;
  private xTurn = 0;
  private yTurn = 0;
  private turn = 0;

  /** From a ROS pose covariance (6x6 by rows: x, y, z, roll, pitch, yaw) that holds at `position`. */
  static fromPose(position: Vec3, pose: readonly number[]): Drift {
    const [x, y] = position;
    const drift = new Drift();
    const turn = pose[35];
    // Terms that tie z to the other axes are covered by widening the diagonal.
    const xz = Math.abs(pose[2]);
    const yz = Math.abs(pose[8]);
    drift.turn = turn;
    drift.xTurn = pose[5] + y * turn;
    drift.yTurn = pose[11] - x * turn;
    drift.xx = pose[0] + xz + 2 * y * pose[5] + y * y * turn;
    drift.xy = pose[1] - x * pose[5] + y * pose[11] - x * y * turn;
    drift.yy = pose[7] + yz - 2 * x * pose[11] + x * x * turn;
    drift.zz = pose[14] + xz + yz;
    return drift;
  }

  /** Of the error in heading, rad^2. */
  get turnVariance(): number {
    return Math.max(0, this.turn);
  }

  /** The inverse of `fromPose`. */
  toPose([x, y]: Vec3): number[] {
    const pose = new Array<number>(36).fill(0);
    pose[0] = this.xx - 2 * y * this.xTurn + y * y * this.turn;
    pose[1] = pose[6] = this.xy + x * this.xTurn - y * this.yTurn - x * y * this.turn;
    pose[7] = this.yy + 2 * x * this.yTurn + x * x * this.turn;
    pose[14] = this.zz;
    pose[5] = pose[30] = this.xTurn - y * this.turn;
    pose[11] = pose[31] = this.yTurn + x * this.turn;
    pose[35] = this.turn;
    return pose;
  }

  /** Chains one odometry increment of `length` metres made at (x, y). */
  advance(x: number, y: number, length: number, rates: DriftRates): void {
    const shift = rates.horizontal * length;
    const turn = rates.heading * length;
    this.xx += shift + turn * y * y;
    this.xy -= turn * x * y;
    this.yy += shift + turn * x * x;
    this.zz += rates.vertical * length;
    this.xTurn += turn * y;
    this.yTurn -= turn * x;
    this.turn += turn;
  }

  /** Adds to `total` the position covariance that this drift gives a point at (x, y). */
  addAt(x: number, y: number, total: Covariance): Covariance {
    total.xx += this.xx - 2 * y * this.xTurn + y * y * this.turn;
    total.xy += this.xy + x * this.xTurn - y * this.yTurn - x * y * this.turn;
    total.yy += this.yy + 2 * x * this.yTurn + x * x * this.turn;
    total.zz += this.zz;
    return total;
  }

  /** Chains the increments that `other` holds. */
  add(other: Drift): void {
    this.xx += other.xx;
    this.xy += other.xy;
    this.yy += other.yy;
    this.zz += other.zz;
    this.xTurn += other.xTurn;
    this.yTurn += other.yTurn;
    this.turn += other.turn;
  }

  /** The drift gathered since `earlier`, a past total of the same chain. */
  since(earlier: Drift): Drift {
    const result = this.clone();
    result.xx -= earlier.xx;
    result.xy -= earlier.xy;
    result.yy -= earlier.yy;
    result.zz -= earlier.zz;
    result.xTurn -= earlier.xTurn;
    result.yTurn -= earlier.yTurn;
    result.turn -= earlier.turn;
    return result;
  }

  copy(other: Drift): this {
    this.tracking = other.tracking;
    this.xx = other.xx;
    this.xy = other.xy;
    this.yy = other.yy;
    this.zz = other.zz;
    this.xTurn = other.xTurn;
    this.yTurn = other.yTurn;
    this.turn = other.turn;
    return this;
  }

  clone(): Drift {
    return new Drift().copy(this);
  }
}
