import { BlockTable } from '../geometry/block-table.ts';
import { Covariance } from '../geometry/covariance.ts';
import { distanceToBox, type Box, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { ObstacleRisk } from './obstacle-risk.ts';

/** No margin is wider than this many sigmas. */
const MAX_SIGMAS = 5;
const BLOCK_CELLS = 8;

type StaleBox = Box & { sigma: number };

/**
 * Lets a path keep further from what was seen long ago than from what was seen just now, as the risk check will demand.
 * It only guides the search, and so need not be a bound.
 */
export class StaleMargins {
  /** Effort since it was last reset, in the risk check's units. */
  work = 0;
  private readonly map: CumulativeMap;
  private readonly obstacles: ObstacleRisk;
  private readonly blocks = new BlockTable<StaleBox[]>();
  private readonly scratch = new Covariance();

  private readonly biasAhead: number;

  constructor(map: CumulativeMap, obstacles: ObstacleRisk, biasAhead: number = Infinity) {
    this.biasAhead = biasAhead;
    this.map = map;
    this.obstacles = obstacles;
  }

  /** `clearance`, less what `sigmas` of each old box's drift adds to a margin of that many times `fresh`. */
  clearance(x: number, y: number, z: number, clearance: number, sigmas: number, fresh: number): number {
    const size = BLOCK_CELLS * this.map.tree.resolution;
    const [i, j, k] = [Math.floor(x / size), Math.floor(y / size), Math.floor(z / size)];
    const boxes =
      this.blocks.get(i, j, k) ??
      this.blocks.add(i, j, k, this.staleNear([(i + 0.5) * size, (j + 0.5) * size, (k + 0.5) * size], size));
    let least = clearance;
    for (const box of boxes) {
      const extra = sigmas * (Math.sqrt(box.sigma * box.sigma + fresh * fresh) - fresh);
      // The boxes are in falling order of sigma, and none is nearer than `clearance`.
      if (clearance - extra >= least) break;
      least = Math.min(least, distanceToBox(x, y, z, box) - this.obstacles.radius - extra);
      this.work += 0.1;
    }
    return least;
  }

  /** Drift of under half a cell is within what the search tries anyway. It makes no forecast of a bias. */
  private staleNear(centre: Vec3, size: number): StaleBox[] {
    const { map } = this;
    const sigmas: number[] = [];
    const sigmaOf = (submap: number): number =>
      (sigmas[submap - map.firstSubmap] ??= map
        .driftSince(submap, { metres: this.biasAhead })
        .addAt(centre[0], centre[1], this.scratch.setIsotropic(0))
        .widestSigma());
    const least = map.isBiased ? 0 : Math.max(map.tree.resolution, this.obstacles.radius / 2) / 2;
    if (sigmaOf(map.firstSubmap) < least) return [];
    const near = this.obstacles.within(centre, size + MAX_SIGMAS * sigmaOf(map.firstSubmap));
    this.work += near.length / 4;
    return near
      .map(({ min, max, submap }) => ({ min, max, sigma: sigmaOf(Math.max(submap, map.firstSubmap)) }))
      .filter(
        (box) =>
          box.sigma >= least && distanceToBox(...centre, box) < size + this.obstacles.radius + MAX_SIGMAS * box.sigma,
      )
      .sort((a, b) => b.sigma - a.sigma);
  }
}
