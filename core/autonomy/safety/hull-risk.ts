import type { Covariance } from '../geometry/covariance.ts';
import { exceedance, normalTail, radialTail } from '../geometry/gaussian.ts';
import { PlacedHull, type HullShape } from '../geometry/hull.ts';
import { distanceToBox, norm, type Vec3 } from '../geometry/vector.ts';
import { MIXED_AGES, NEGLIGIBLE_SHARE, TOUCH } from './half-spaces.ts';
import type { ObstacleRisk } from './obstacle-risk.ts';

/** After this many planes, the boxes that are left are bounded all together. */
const MAX_PLANES = 24;
/** Errors are followed this much further than for a ball, so that what lies beyond adds little over a long passage. */
const SPARE_SIGMAS = 1;
/** Covers the interpolated normal tail. */
const ROUNDING = 1 + 1e-4;

/** How uncertain a pose is against some obstacles. */
export interface PoseSpread {
  /** Of the centre, against a submap. */
  relativeTo(submap: number): Covariance;
  /** The widest sigma of any of those. */
  sigma: number;
  /** Of navigation's error in heading, rad^2. It may be tied to the error in position in any way. */
  turnVariance: number;
}

/**
 * Upper bounds on the chance that a hull touches an obstacle, when both its position and its heading are Gaussian. A plane
 * is laid between the hull and the nearest box, and stands for every box beyond it. To reach those, one of the hull's four
 * upright edges must cross the plane. The nearest of the other boxes gives the next plane, and so on.
 */
export class HullRisk {
  readonly placed: PlacedHull;
  /** Effort since it was last reset, in the risk check's units. */
  work = 0;
  private readonly headingSigma: number;
  /** The furthest that any part lies from the axis about which it turns, m. */
  private readonly lever: number;

  constructor({ half, headingSigma }: HullShape) {
    this.placed = new PlacedHull(half);
    this.headingSigma = headingSigma;
    this.lever = norm(...half);
  }

  /** Sigmas of error beyond which a collision is simply assumed. */
  capOf(obstacles: ObstacleRisk): number {
    return obstacles.errorSigmas + SPARE_SIGMAS;
  }

  /** A lower bound on the gap to `obstacles`, for the hull as it is placed at `mean`. `ball` is that of the ball round it. */
  clearance(obstacles: ObstacleRisk, [x, y, z]: Vec3, ball: number): number {
    let least = obstacles.exactWithin;
    if (ball >= least) return ball;
    // The nearest box is no further than this from some part of the hull.
    const nearest = ball + obstacles.radius;
    for (const box of obstacles.around(x, y, z, nearest)) {
      if (distanceToBox(x, y, z, box) - obstacles.radius >= Math.min(least, nearest)) continue;
      least = Math.min(least, this.placed.gapTo(box));
      this.work += 0.5;
    }
    return Math.max(ball, Math.min(least, nearest));
  }

  /** For the hull as it is placed at `mean`, with the gap that `clearance` gave. It is not refined below `enough`. */
  bound(obstacles: ObstacleRisk, mean: Vec3, spread: PoseSpread, clearance: number, enough: number): number {
    const { placed } = this;
    const quick = this.inAnyDirection(clearance, spread);
    if (quick <= enough || clearance <= 0) return quick;
    const capSigmas = this.capOf(obstacles);
    const error = capSigmas * spread.sigma;
    const left = obstacles.nearby(mean, error) ?? obstacles.within(mean, error);
    const gaps = left.map((box) => placed.gapTo(box));
    this.work += 5 + left.length;
    // Beyond its cap, an error in heading counts as a collision.
    let sum = radialTail(error, spread.sigma) + 2 * normalTail(capSigmas);
    for (let count = left.length, planes = 0; count > 0; planes++) {
      let nearest = 0;
      for (let i = 1; i < count; i++) if (gaps[i] < gaps[nearest]) nearest = i;
      const rest = MIXED_AGES * this.inAnyDirection(gaps[nearest], spread);
      if (gaps[nearest] <= 0 || planes === MAX_PLANES || rest < NEGLIGIBLE_SHARE * Math.max(sum, enough)) {
        sum += rest;
        break;
      }
      const oldest = left[nearest].submap;
      placed.gapTo(left[nearest]);
      const [nx, ny, nz] = placed.normal;
      const depth = placed.depthOf(left[nearest], nx, ny, nz) - TOUCH;
      let [kept, newest] = [0, oldest];
      for (let i = 0; i < count; i++)
        if (left[i].submap >= oldest && placed.depthOf(left[i], nx, ny, nz) >= depth)
          newest = Math.max(newest, left[i].submap);
        else {
          left[kept] = left[i];
          gaps[kept++] = gaps[i];
        }
      count = kept;
      const sigma = Math.sqrt(spread.relativeTo(oldest).along(nx, ny, nz));
      sum += (newest > oldest ? MIXED_AGES : 1) * this.crossing(depth, sigma, spread.turnVariance, capSigmas);
    }
    return Math.min(quick, ROUNDING * sum);
  }

  /** The chance that an upright edge passes the plane that lies `depth` along `placed.normal`. */
  private crossing(depth: number, sigma: number, turnVariance: number, capSigmas: number): number {
    const { placed, headingSigma } = this;
    const { half, normal, axes } = placed;
    const [nx, ny, nz] = normal;
    const turn = headingSigma * headingSigma + turnVariance;
    const cap = capSigmas * Math.sqrt(turn);
    // Pitched, an edge leans, and its ends swing a little more or less than its middle.
    const upright = half[2] * (Math.abs(placed.along(2, nx, ny, nz)) + Math.abs(axes[2]) * cap);
    let sum = 0;
    for (let edge = 0; edge < 4; edge++) {
      const [ahead, left] = [edge & 1 ? half[0] : -half[0], edge & 2 ? half[1] : -half[1]];
      const [x, y] = [ahead * axes[0] + left * axes[3], ahead * axes[1] + left * axes[4]];
      // Turned by d, it reaches out cos d + swing sin d. Up to the cap, the first term is at most `most`.
      const [out, swing] = [nx * x + ny * y, Math.abs(ny * x - nx * y)];
      const most = out < 0 ? out * Math.cos(Math.min(Math.PI, cap)) : out;
      const margin = depth - most - nz * ahead * axes[2] - upright;
      const spread = Math.sqrt(sigma * sigma + swing * swing * turn + 2 * sigma * swing * Math.sqrt(turnVariance));
      // The second is at most swing (d + cap^3 / 6). It is also at most swing d or 0, which is tighter for wide angles.
      const linear = exceedance(margin - (swing * cap * cap * cap) / 6, spread);
      sum += cap > Math.PI ? linear : Math.min(linear, exceedance(margin, spread) + exceedance(margin, sigma));
    }
    // However it turns, it stays within the upright cylinder round it.
    const radius = norm(half[0] * axes[8] + half[2] * Math.abs(axes[2]), half[1], 0) * norm(nx, ny, 0);
    return Math.min(sum, exceedance(depth - radius - Math.abs(nz) * placed.reachAlong(0, 0, 1), sigma));
  }

  /** The chance that the centre's error and the swing together exceed `margin`: a chi-squared tail of four degrees. */
  private inAnyDirection(margin: number, { sigma, turnVariance }: PoseSpread): number {
    if (margin <= 0) return 1;
    const turn = this.headingSigma ** 2 + turnVariance;
    const correlation = turnVariance > 0 ? Math.sqrt(turnVariance / turn) : 0;
    const half = (margin * margin) / (2 * (1 + correlation) * (sigma * sigma + this.lever ** 2 * turn));
    return half < Infinity ? (1 + half) * Math.exp(-half) : 0;
  }
}
