import { withRelativeBias, type WayAhead } from '../geometry/bias.ts';
import { Covariance } from '../geometry/covariance.ts';
import type { Bias, Drift, DriftRates } from '../geometry/drift.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import { HeadingRecord } from './heading-record.ts';
import { OdometryChain } from './odometry-chain.ts';

/** The evidence of one stretch of the mission, exact in its own frame. Its cells carry its index. */
export interface Submap {
  /** Mission time at which it began, s. */
  start: number;
  /** The odometry chain at that time. The drift since is the uncertainty of its base pose. */
  base: Drift;
  /** How many scans had been inserted by then. */
  scansBefore: number;
}

/** The submaps in order, and how far each may have drifted from the vehicle's present pose. */
export class SubmapChain {
  readonly submaps: Submap[] = [];
  /** Submaps before this one are forgotten. */
  firstKept = 0;
  private readonly odometry: OdometryChain;
  private readonly bias: Bias | undefined;
  private readonly headings = new HeadingRecord();
  /** Where each submap began, and the furthest that it or any later one began from the vehicle's present place. */
  private readonly origins: Vec3[] = [];
  private reaches: number[] = [];

  constructor(rates: DriftRates) {
    this.bias = rates.bias;
    this.odometry = new OdometryChain(rates);
  }

  /** Returns the new submap's index. `sensor` stands for the vehicle's place until that has been given. */
  begin(start: number, scansBefore: number, sensor: Vec3): number {
    this.origins.push(this.odometry.position ?? sensor);
    this.reaches = [];
    return this.submaps.push({ start, base: this.odometry.total.clone(), scansBefore }) - 1;
  }

  /** The newest submap has been seen on this heading. */
  noteHeading(yaw: number, sensor: Vec3): void {
    this.headings.note(Math.max(0, this.submaps.length - 1), yaw, this.odometry.position ?? sensor);
  }

  /** Chains the odometry increment that led to `position`; see `OdometryChain.moveTo`. */
  moveTo(position: Vec3, covariance?: readonly number[]): void {
    this.odometry.moveTo(position, covariance);
    this.reaches = [];
  }

  /** The uncertainty of a submap as seen from the vehicle's present pose. A bias counts for the way `ahead` too. */
  driftSince(submap: number, ahead: WayAhead = { metres: Infinity }): Drift {
    const { bias, odometry, origins, reaches, headings } = this;
    const drift = this.randomDriftSince(submap);
    if (!bias || !odometry.position) return drift;
    // They are kept newest first, and worked out only as far back as is asked.
    while (reaches.length < origins.length - submap)
      reaches.push(Math.max(reaches.at(-1) ?? 0, distance(origins.at(-1 - reaches.length)!, odometry.position)));
    const behind = reaches[origins.length - 1 - submap] ?? 0;
    const [turned, turnedWay] = [
      headings.turnSince(submap),
      headings.turnedWaySince(submap, odometry.position, behind),
    ];
    const way = { here: odometry.position, behind, yaw: headings.yaw ?? 0, turned, turnedWay };
    return withRelativeBias(drift, bias, way, ahead);
  }

  /** As `driftSince`, without the bias. */
  randomDriftSince(submap: number): Drift {
    return this.odometry.total.since(this.submaps[submap]?.base ?? this.odometry.total);
  }

  /** The widest sigma of a submap at (x, y), m. */
  sigmaOf(submap: number, x: number, y: number): number {
    return this.driftSince(submap).addAt(x, y, new Covariance()).widestSigma();
  }

  /** The widest sigma at `point` of the drift that a submap, which is not the newest, has within itself. */
  sigmaWithin(submap: number, [x, y]: Vec3): number {
    const drift = this.submaps[submap + 1].base.since(this.submaps[submap].base);
    return drift.addAt(x, y, new Covariance()).widestSigma() / 2;
  }

  /** The first submap that is no more uncertain than `sigma` metres at the vehicle, or else the newest. */
  firstWithin(sigma: number): number {
    const [x, y] = this.odometry.position ?? [0, 0];
    let first = this.firstKept;
    while (first < this.submaps.length - 1 && this.sigmaOf(first, x, y) > sigma) first++;
    return first;
  }

  /** As `firstWithin`, by random drift alone. */
  firstDriftedWithin(sigma: number): number {
    const [x, y] = this.odometry.position ?? [0, 0];
    const driftOf = (submap: number): number =>
      this.randomDriftSince(submap).addAt(x, y, new Covariance()).widestSigma();
    let first = this.firstKept;
    while (first < this.submaps.length - 1 && driftOf(first) > sigma) first++;
    return first;
  }
}
