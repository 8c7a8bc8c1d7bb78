import { Drift, type DriftRates } from '../geometry/drift.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';

/** Places in a 6x6 pose covariance. */
const [XX, XY, X_YAW, YX, YY, Y_YAW, ZZ, YAW] = [0, 1, 5, 6, 7, 11, 14, 35];

/** The drift gathered since launch. Each step adds the profile's growth or the estimator's own, whichever is larger. */
export class OdometryChain {
  readonly total = new Drift();
  position: Vec3 | undefined;
  private readonly rates: DriftRates;
  /** The estimator's last covariance, where it held, and what the profile has added since. */
  private last: { pose: number[]; position: Vec3; modelled: Drift } | undefined;

  constructor(rates: DriftRates) {
    this.rates = rates;
  }

  /** `covariance` is the estimator's, of the pose at `position`, if it gives one. */
  moveTo(position: Vec3, covariance?: readonly number[]): void {
    const length = distance(this.position ?? position, position);
    for (const drift of [this.total, this.last?.modelled]) drift?.advance(position[0], position[1], length, this.rates);
    this.position = position;
    if (!covariance) return;
    const pose = Drift.fromPose([0, 0, 0], covariance).toPose([0, 0, 0]);
    if (this.last) {
      const [carried, modelled] = [
        carry(this.last.pose, this.last.position, position),
        this.last.modelled.toPose(position),
      ];
      this.total.add(Drift.fromPose(position, growthIn(pose.map((value, at) => value - carried[at] - modelled[at]))));
    }
    this.last = { pose, position, modelled: new Drift() };
  }
}

/** What a covariance becomes with no new error. Heading's error widens it only if the estimator ties it to position. */
function carry(pose: number[], from: Vec3, to: Vec3): number[] {
  return pose[X_YAW] === 0 && pose[Y_YAW] === 0 ? pose : Drift.fromPose(from, pose).toPose(to);
}

/** A change of covariance, without the directions in which it shrinks: a fix does not undo the drift between submaps. */
function growthIn(change: number[]): number[] {
  const growth = new Array<number>(36).fill(0);
  const [mean, half] = [(change[XX] + change[YY]) / 2, (change[XX] - change[YY]) / 2];
  const spread = Math.hypot(half, change[XY]);
  const [major, minor] = [Math.max(0, mean + spread), Math.max(0, mean - spread)];
  const kept = spread > 0 ? (major - minor) / (2 * spread) : 0;
  growth[XX] = (major + minor) / 2 + kept * half;
  growth[YY] = (major + minor) / 2 - kept * half;
  growth[XY] = growth[YX] = kept * change[XY];
  growth[ZZ] = Math.max(0, change[ZZ]);
  growth[YAW] = Math.max(0, change[YAW]);
  return growth;
}
