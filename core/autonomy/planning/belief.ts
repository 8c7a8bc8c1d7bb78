import { Drift } from '../geometry/drift.ts';
import type { Point } from '../geometry/vector.ts';
import { MotionState } from '../motion/model.ts';

/** A nominal state with its uncertainty, and what it took to get there. Mutable, for hot loops. */
export class Belief {
  readonly state = new MotionState();
  /** Gathered since the vehicle's present pose. With tracking error, it gives the covariance. */
  readonly drift = new Drift();
  /** Where the drift is taken to act: the position, until fixes are expected to stop its growth. */
  readonly lever: Point = { x: 0, y: 0, z: 0 };
  /** Seconds since the belief that it began as. */
  time = 0;
  length = 0;
  cost = 0;
  /** Bounds on the chance of collision at this instant, and at any time so far. */
  risk = 0;
  totalRisk = 0;
  room = 0;
  /** The extra cost of a metre here, and the metres that may be gone before the risk is assessed again. */
  closeness = 0;
  leeway = 0;
  /** The limits in force. They are looser than the mission's only while leaving a start that already breaks them. */
  allowedRisk = 0;
  allowedTrespass = 0;
  leastRoom = 0;

  copy(other: Belief): this {
    this.state.copy(other.state);
    this.drift.copy(other.drift);
    this.lever.x = other.lever.x;
    this.lever.y = other.lever.y;
    this.time = other.time;
    this.length = other.length;
    this.cost = other.cost;
    this.risk = other.risk;
    this.totalRisk = other.totalRisk;
    this.room = other.room;
    this.closeness = other.closeness;
    this.leeway = other.leeway;
    this.allowedRisk = other.allowedRisk;
    this.allowedTrespass = other.allowedTrespass;
    this.leastRoom = other.leastRoom;
    return this;
  }

  clone(): Belief {
    return new Belief().copy(this);
  }
}
