import type { Covariance } from '../geometry/covariance.ts';
import { exceedance, intervalMass, radialTail, tailQuantile } from '../geometry/gaussian.ts';
import { clamp, distanceToBox, growBox, norm, type Box, type Vec3 } from '../geometry/vector.ts';
import type { Obstacle, Obstacles } from '../mapping/obstacles.ts';
import { BlockedLattice } from './blocked-lattice.ts';
import { BlurPyramid } from './blur-pyramid.ts';
import { ClearanceField } from './clearance-field.ts';
import { kernelMass } from './kernel.ts';
import { slicedMass } from './sliced-kernel.ts';

/** The kernel's window leaves a tail on each face of a box. */
const WINDOW_FACES = 6;
/** Sigmas by which a ball must exceed the window's half-width to leave as little outside. */
const RADIAL_ALLOWANCE = 0.6;
/** Clearances are exact out to this many cells at least. */
const MIN_REACH_CELLS = 8;
/** The quick bound stops refining at the tolerance divided by this. */
const QUICK_DIVISOR = 10;
/** A covariance whose diagonal cover is within this factor gains nothing from slices. */
const NEARLY_DIAGONAL = 1.05;

export interface ObstacleRiskSettings {
  resolution: number;
  /** The body's radius, m. */
  radius: number;
  /** The most that cutting off the kernel may add to a risk. It sets the kernel's window. */
  tolerance: number;
  /** Clearances are exact up to this many metres; eight cells at least. */
  reach?: number;
  /** A prior serves many queries, so blurring it in advance pays. A sensed map needs a finer lattice instead. */
  lasting?: boolean;
}

/** Covers the interpolated normal tail and single-precision samples. */
const ROUNDING = 1 + 1e-4;
/** Up to this many boxes near a belief are also bounded one by one. */
const FEW_BOXES = 6;

/**
 * Upper bounds on the chance that a ball at a Gaussian position touches an obstacle. Several bounds are tried from the
 * cheapest on, and the least is the answer.
 */
export class ObstacleRisk {
  /** Sigmas either side of the mean that the kernel covers. */
  readonly window: number;
  /** Sigmas of error beyond which an obstacle adds less than the tolerance, in any direction. */
  readonly errorSigmas: number;
  private readonly field: ClearanceField;
  private readonly lattice: BlockedLattice;
  private readonly pyramid: BlurPyramid | undefined;
  readonly radius: number;
  private readonly tolerance: number;
  private readonly sigmas: Vec3 = [0, 0, 0];
  private readonly empty: boolean;

  constructor(obstacles: Obstacles, { resolution, radius, tolerance, reach = 0, lasting }: ObstacleRiskSettings) {
    this.radius = radius;
    this.tolerance = tolerance;
    this.window = tailQuantile(tolerance / WINDOW_FACES);
    this.errorSigmas = this.window + RADIAL_ALLOWANCE;
    this.empty = obstacles.extent.min[0] > obstacles.extent.max[0];
    this.field = new ClearanceField(obstacles, resolution, radius + Math.max(reach, MIN_REACH_CELLS * resolution));
    this.lattice = new BlockedLattice(obstacles, lasting ? resolution : resolution / 2, radius);
    this.pyramid = lasting ? new BlurPyramid(this.lattice, resolution) : undefined;
  }

  /** A clearance below this is exact. Any other may be only a lower bound. */
  get exactWithin(): number {
    return this.field.reach - this.radius;
  }

  /** Does now the work that the first queries in `region` would otherwise pay for. */
  prepare(region: Box): void {
    if (!this.empty) this.field.prepare(region);
  }

  /** As `prepare`, for the parts of the map and the levels of blur that these beliefs will use. */
  prepareFor(beliefs: readonly { mean: Vec3; covariance: Covariance }[]): void {
    for (const { mean, covariance } of this.empty ? [] : beliefs) {
      this.field.distance(mean[0], mean[1], mean[2]);
      covariance.diagonalCover(this.sigmas);
      if (this.pyramid?.levelFor(this.sigmas)) continue;
      const [x, y, z] = mean.map((value) => this.lattice.indexOf(value) >> 5);
      this.lattice.rows(x, y, z);
    }
  }

  /** The gap between the body and the nearest obstacle, or a lower bound on a wide one; negative if they overlap. */
  clearance(x: number, y: number, z: number): number {
    if (this.empty) return Infinity;
    const { field } = this;
    const outside = distanceToBox(x, y, z, field.obstacles.extent);
    return (outside > field.reach ? outside : field.distance(x, y, z)) - this.radius;
  }

  /** The boxes that a body within `error` metres of `mean` could touch; undefined if that is beyond the field's reach. */
  nearby(mean: Vec3, error: number): Obstacle[] | undefined {
    const reach = this.radius + error;
    if (reach > this.field.reach) return undefined;
    const [x, y, z] = mean;
    const found: Obstacle[] = [];
    for (const box of this.field.around(x, y, z, reach)) if (distanceToBox(x, y, z, box) <= reach) found.push(box);
    return found;
  }

  /** Every box that is within `gap` of the body at a point, and within `exactWithin`, among some that are further. */
  around(x: number, y: number, z: number, gap: number): readonly Obstacle[] {
    return this.field.around(x, y, z, Math.min(this.field.reach, this.radius + gap));
  }

  /** As `nearby`, for any `error`, but slower and with some boxes that are further. */
  within(mean: Vec3, error: number): Obstacle[] {
    return this.field.obstacles.within(growBox({ min: mean, max: mean }, this.radius + error));
  }

  /** Whether the risk is at most `limit`. Quicker than `risk`, since it stops at the first bound that says so. */
  allows(mean: Vec3, covariance: Covariance, limit: number): boolean {
    return this.bound(mean, covariance, this.clearance(mean[0], mean[1], mean[2]), limit) <= limit;
  }

  /** The tightest bound to be had. */
  risk(mean: Vec3, covariance: Covariance): number {
    const quick = this.bound(
      mean,
      covariance,
      this.clearance(mean[0], mean[1], mean[2]),
      this.tolerance / QUICK_DIVISOR,
    );
    if (quick <= this.tolerance || covariance.diagonalCover(this.sigmas) < NEARLY_DIAGONAL) return quick;
    return Math.min(quick, ROUNDING * slicedMass(this.lattice, mean, covariance, this.window));
  }

  /**
   * A bound that is not refined once it is down to `enough`. If the true covariance may be narrower than the one given,
   * `peak` is the most by which its density may exceed that of the one given.
   */
  bound(mean: Vec3, covariance: Covariance, clearance: number, enough: number, peak: number = 1): number {
    if (this.empty) return 0;
    const sigma = covariance.widestSigma();
    let best = radialTail(clearance, sigma);
    if (best <= enough || sigma === 0) return best;
    const cover = peak * covariance.diagonalCover(this.sigmas);
    const error = this.errorSigmas * sigma;
    const boxes = this.nearby(mean, error);
    if (boxes && boxes.length <= FEW_BOXES) {
      best = Math.min(best, this.sumOverBoxes(boxes, mean, covariance, cover) + radialTail(error, sigma));
      if (best <= enough) return best;
    }
    if (cover < Infinity) {
      const blurred = this.pyramid?.mass(mean, this.sigmas, this.window) ?? NaN;
      const mass = Number.isNaN(blurred) ? kernelMass(this.lattice, mean, this.sigmas, this.window) : blurred;
      if (mass < 1 || boxes) return Math.min(best, ROUNDING * cover * mass);
    }
    if (boxes) return best;
    return Math.min(
      best,
      this.sumOverBoxes(this.within(mean, error), mean, covariance, cover) + radialTail(error, sigma),
    );
  }

  /** As `bound`, against one box alone. */
  boundForBox(box: Box, mean: Vec3, covariance: Covariance, peak: number): number {
    return this.sumOverBoxes([box], mean, covariance, peak * covariance.diagonalCover(this.sigmas));
  }

  /** Each grown box lies beyond its nearest tangent plane, and inside a slightly larger box. */
  private sumOverBoxes(boxes: readonly Box[], mean: Vec3, covariance: Covariance, cover: number): number {
    const { radius, sigmas } = this;
    let sum = 0;
    for (const { min, max } of boxes) {
      const dx = clamp(mean[0], min[0], max[0]) - mean[0];
      const dy = clamp(mean[1], min[1], max[1]) - mean[1];
      const dz = clamp(mean[2], min[2], max[2]) - mean[2];
      const away = norm(dx, dy, dz);
      const beyondPlane =
        away > radius ? exceedance(away - radius, Math.sqrt(covariance.along(dx / away, dy / away, dz / away))) : 1;
      let inside = cover;
      for (let axis = 0; axis < 3 && cover < Infinity; axis++)
        inside *= intervalMass(min[axis] - radius - mean[axis], max[axis] + radius - mean[axis], sigmas[axis]);
      sum += Math.min(beyondPlane, inside);
    }
    return ROUNDING * sum;
  }
}
