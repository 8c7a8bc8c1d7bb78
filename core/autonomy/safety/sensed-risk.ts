import { Covariance } from '../geometry/covariance.ts';
import type { Drift } from '../geometry/drift.ts';
import { radialTail } from '../geometry/gaussian.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacle } from '../mapping/obstacles.ts';
import type { ObstacleRisk } from './obstacle-risk.ts';

/** Submaps whose kernels' peaks differ by less than this are treated as one group. */
const LIKE_PEAKS = 2;

/** The risk against the cumulative map, in which each box is as uncertain as the drift since its submap was made. */
export class SensedRisk {
  /** Effort since it was last reset, in the risk check's units. */
  work = 0;
  private readonly map: CumulativeMap;
  private readonly obstacles: ObstacleRisk;
  private readonly drifts: (Drift | undefined)[] = [];
  private readonly widest = new Covariance();
  private readonly narrowest = new Covariance();

  constructor(map: CumulativeMap, obstacles: ObstacleRisk) {
    this.map = map;
    this.obstacles = obstacles;
  }

  /** `fresh` is the belief's covariance relative to a submap made just now. See `ObstacleRisk.bound`. */
  bound(mean: Vec3, fresh: Covariance, clearance: number, enough: number): number {
    const { map, obstacles, widest } = this;
    const worstSigma = this.relativeTo(map.firstSubmap, mean, fresh, widest).widestSigma();
    const quick = radialTail(clearance, worstSigma);
    if (quick <= enough) return quick;
    this.work += 20;
    const error = (obstacles.window + 0.6) * worstSigma;
    const boxes = obstacles.nearby(mean, error);
    const beyond = boxes ? radialTail(error, worstSigma) : 0;
    if (boxes?.length === 0) return beyond;
    let [oldest, newest] = boxes ? [map.submaps.length, 0] : [map.firstSubmap, map.submaps.length];
    for (const box of boxes ?? []) [oldest, newest] = [Math.min(oldest, box.oldest), Math.max(newest, box.newest)];
    const peak = this.span(oldest, newest, mean, fresh);
    const together = Math.min(quick, beyond + obstacles.bound(mean, widest, clearance, enough, peak));
    if (together <= enough || peak < LIKE_PEAKS) return together;
    const all = boxes ?? obstacles.within(mean, error);
    return Math.min(together, radialTail(error, worstSigma) + this.boundByAge(all, mean, fresh, clearance, together));
  }

  /** One kernel for the young boxes, and a bound for each old one, so that a few stale cells do not blur a fresh wall. */
  private boundByAge(boxes: Obstacle[], mean: Vec3, fresh: Covariance, clearance: number, toBeat: number): number {
    const newest = boxes.reduce((most, box) => Math.max(most, box.newest), 0);
    let young = newest;
    while (young > this.map.firstSubmap && this.span(young - 1, newest, mean, fresh) < LIKE_PEAKS) young--;
    const peak = this.span(young, newest, mean, fresh);
    let sum = this.obstacles.bound(mean, this.widest, clearance, toBeat / 1000, peak);
    for (let i = 0; i < boxes.length && sum < toBeat; i++, this.work++) {
      const box = boxes[i];
      if (box.oldest >= young) continue;
      const own = this.span(box.oldest, box.newest, mean, fresh);
      sum += this.obstacles.boundForBox(box, mean, this.widest, own);
    }
    return sum;
  }

  /** Sets `widest` for the oldest of a span of submaps, and returns by how much the newest one's density may exceed its. */
  private span(oldest: number, newest: number, mean: Vec3, fresh: Covariance): number {
    const widest = this.relativeTo(oldest, mean, fresh, this.widest).determinant();
    const narrowest = this.relativeTo(newest, mean, fresh, this.narrowest).determinant();
    return oldest === newest ? 1 : narrowest > 0 ? Math.sqrt(Math.max(1, widest / narrowest)) : Infinity;
  }

  private relativeTo(submap: number, mean: Vec3, fresh: Covariance, result: Covariance): Covariance {
    const drift = (this.drifts[submap - this.map.firstSubmap] ??= this.map.driftSince(submap));
    return drift.addAt(mean[0], mean[1], result.copy(fresh));
  }
}
