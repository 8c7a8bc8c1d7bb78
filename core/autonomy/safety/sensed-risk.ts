import type { WayAhead } from '../geometry/bias.ts';
import { BlockTable } from '../geometry/block-table.ts';
import { Covariance } from '../geometry/covariance.ts';
import type { Drift } from '../geometry/drift.ts';
import { radialTail } from '../geometry/gaussian.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacle } from '../mapping/obstacles.ts';
import { halfSpaceBound } from './half-spaces.ts';
import type { HullRisk } from './hull-risk.ts';
import type { LastSeen } from './last-seen.ts';
import type { ObstacleRisk } from './obstacle-risk.ts';

/** Neighbourhoods are cached for cubes of this many cells, and for this many times the error that was asked about. */
const [NEIGHBOURHOOD_CELLS, SPARE_REACH] = [8, 1.3];
/** Submaps whose kernels' peaks differ by less than this are treated as one group. */
const LIKE_PEAKS = 2;

interface Neighbourhood {
  /** Infinity if there is no box. */
  oldest: number;
  reach: number;
}

/** The sensed map, and the variance of an echo's place, m^2. */
export interface Sensed {
  map: CumulativeMap;
  obstacles: ObstacleRisk;
  noiseVariance: number;
  lastSeen?: LastSeen;
}

/**
 * The risk against the cumulative map. Each box is as uncertain as the drift since its submap was made, or since the space
 * round the belief was `LastSeen`, if that is less.
 */
export class SensedRisk {
  /** Effort since it was last reset, in the risk check's units. */
  work = 0;
  /** Only the quick bounds are tried, as for a picture. */
  isRough = false;
  private readonly map: CumulativeMap;
  private readonly obstacles: ObstacleRisk;
  private readonly lastSeen: LastSeen | undefined;
  /** For the belief in hand, older submaps count as this one. */
  private since = 0;
  private readonly drifts: (Drift | undefined)[] = [];
  private readonly randomDrifts: (Drift | undefined)[] = [];
  private readonly neighbourhoods = new BlockTable<Neighbourhood>();
  private readonly widest = new Covariance();
  private readonly narrowest = new Covariance();

  /** Set its yaw to that of the belief that is to be judged. */
  readonly ahead: WayAhead;

  /** Against the map, a bias counts for up to `biasAhead` metres beyond the present pose. */
  constructor({ map, obstacles, lastSeen }: Sensed, biasAhead: number = Infinity) {
    this.ahead = { metres: biasAhead, yaw: undefined };
    this.map = map;
    this.obstacles = obstacles;
    this.lastSeen = lastSeen;
  }

  /** `fresh` is the belief's covariance relative to a submap made just now. See `ObstacleRisk.bound`. */
  bound(mean: Vec3, fresh: Covariance, clearance: number, enough: number): number {
    const worstSigma = this.worstSigmaAt(mean, fresh, (sigma) => radialTail(clearance, sigma) <= enough);
    const quick = radialTail(clearance, worstSigma);
    if (quick <= enough) return quick;
    // Late in a mission the oldest submap is very uncertain, but seldom near.
    const { oldest, reach } = this.neighbourhood(mean, this.obstacles.errorSigmas * worstSigma);
    const far = oldest > this.since ? radialTail(reach, worstSigma) : 0;
    return Math.min(quick, far + (oldest < Infinity ? this.boundSince(oldest, mean, fresh, clearance, enough) : 0));
  }

  /** As `bound`, for a hull that is placed at `mean`. `turn` is the variance that its heading gains on the way there. */
  hullBound(hull: HullRisk, mean: Vec3, fresh: Covariance, turn: number, clearance: number, enough: number): number {
    const { obstacles, widest } = this;
    const relativeTo = (submap: number): Covariance => this.relativeTo(submap, mean, fresh, widest);
    const worstSigma = this.worstSigmaAt(mean, fresh, (sigma) => clearance > 2 * hull.capOf(obstacles) * sigma);
    const { oldest, reach } = this.neighbourhood(mean, hull.capOf(obstacles) * worstSigma);
    const far = radialTail(reach, worstSigma);
    if (oldest === Infinity) return far;
    const sigma = relativeTo(oldest).widestSigma();
    const turnVariance = turn + this.driftOf(oldest).turnVariance;
    return far + hull.bound(obstacles, mean, { relativeTo, sigma, turnVariance }, clearance, enough);
  }

  /** Sets `since`, and returns the widest sigma of any box. Unless that `isSmall` as it is, `lastSeen` is asked. */
  private worstSigmaAt(mean: Vec3, fresh: Covariance, isSmall: (sigma: number) => boolean): number {
    const sigmaSince = (submap: number): number =>
      this.relativeTo((this.since = submap), mean, fresh, this.widest).widestSigma();
    const sigma = sigmaSince(this.map.firstSubmap);
    return this.lastSeen && !isSmall(sigma) ? sigmaSince(this.lastSeen.around(mean)) : sigma;
  }

  /** The oldest submap with a box that an error of up to `reach` metres could touch; `reach` is at least `error`. */
  private neighbourhood(mean: Vec3, error: number): Neighbourhood {
    const size = NEIGHBOURHOOD_CELLS * this.map.tree.resolution;
    const [i, j, k] = [Math.floor(mean[0] / size), Math.floor(mean[1] / size), Math.floor(mean[2] / size)];
    const known = this.neighbourhoods.get(i, j, k) ?? this.neighbourhoods.add(i, j, k, { oldest: Infinity, reach: -1 });
    if (known.reach >= error) return known;
    known.reach = SPARE_REACH * error;
    const boxes = this.obstacles.within([(i + 0.5) * size, (j + 0.5) * size, (k + 0.5) * size], known.reach + size / 2);
    known.oldest = boxes.reduce((least, box) => Math.min(least, box.submap), Infinity);
    return known;
  }

  /** As `bound`, given that no box older than submap `first` matters. */
  private boundSince(first: number, mean: Vec3, fresh: Covariance, clearance: number, enough: number): number {
    const { map, obstacles, widest } = this;
    const worstSigma = this.relativeTo(first, mean, fresh, widest).widestSigma();
    const quick = radialTail(clearance, worstSigma);
    if (quick <= enough) return quick;
    this.work += 20;
    const error = obstacles.errorSigmas * worstSigma;
    const boxes = obstacles.nearby(mean, error);
    const beyond = boxes ? radialTail(error, worstSigma) : 0;
    if (boxes?.length === 0) return beyond;
    const against = (submap: number): Covariance => this.relativeTo(submap, mean, fresh, widest);
    const planes = boxes ? beyond + halfSpaceBound(boxes, obstacles.radius, mean, against, worstSigma) : 1;
    if (planes <= enough || this.isRough) return Math.min(quick, planes);
    let [oldest, newest] = boxes ? [map.submaps.length, 0] : [first, map.submaps.length];
    for (const box of boxes ?? []) [oldest, newest] = [Math.min(oldest, box.submap), Math.max(newest, box.submap)];
    const peak = this.span(oldest, newest, mean, fresh);
    const together = Math.min(quick, planes, beyond + obstacles.bound(mean, widest, clearance, enough, peak));
    if (together <= enough || peak < LIKE_PEAKS) return together;
    const all = boxes ?? obstacles.within(mean, error);
    return Math.min(together, radialTail(error, worstSigma) + this.boundByAge(all, mean, fresh, clearance, together));
  }

  /** One kernel for the young boxes, and a bound for each old one, so that a few stale cells do not blur a fresh wall. */
  private boundByAge(boxes: Obstacle[], mean: Vec3, fresh: Covariance, clearance: number, toBeat: number): number {
    const newest = boxes.reduce((most, box) => Math.max(most, box.submap), 0);
    let young = newest;
    while (young > this.since && this.span(young - 1, newest, mean, fresh) < LIKE_PEAKS) young--;
    const peak = this.span(young, newest, mean, fresh);
    let sum = this.obstacles.bound(mean, this.widest, clearance, toBeat / 1000, peak);
    for (let i = 0; i < boxes.length && sum < toBeat; i++, this.work++) {
      const box = boxes[i];
      if (Math.max(box.submap, this.since) >= young) continue;
      const own = this.span(box.submap, box.submap, mean, fresh);
      sum += this.obstacles.boundForBox(box, mean, this.widest, own);
    }
    return sum;
  }

  /** Sets `widest` for the oldest of a span of submaps, and returns by how much the newest one's density may exceed its. */
  private span(oldest: number, newest: number, mean: Vec3, fresh: Covariance): number {
    const widest = this.relativeTo(oldest, mean, fresh, this.widest).determinant();
    // A bias is allowed for in every direction, and may truly act in none.
    const last = Math.max(newest, this.since);
    const least = (this.randomDrifts[last - this.map.firstSubmap] ??= this.map.chain.randomDriftSince(last));
    const narrowest = least.addAt(mean[0], mean[1], this.narrowest.copy(fresh)).determinant();
    return widest <= narrowest ? 1 : narrowest > 0 ? Math.sqrt(widest / narrowest) : Infinity;
  }

  private relativeTo(submap: number, mean: Vec3, fresh: Covariance, result: Covariance): Covariance {
    return this.driftOf(submap).addAt(mean[0], mean[1], result.copy(fresh));
  }

  private driftOf(submap: number): Drift {
    const counted = Math.max(submap, this.since);
    return (this.drifts[counted - this.map.firstSubmap] ??= this.map.chain.driftSince(counted, this.ahead));
  }
}
