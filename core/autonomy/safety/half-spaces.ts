import type { Covariance } from '../geometry/covariance.ts';
import { exceedance, radialTail } from '../geometry/gaussian.ts';
import { clamp, distanceToBox, type Vec3 } from '../geometry/vector.ts';
import type { Obstacle } from '../mapping/obstacles.ts';

/** With more planes than this, the surroundings are too rough for the bound to beat a kernel. */
const MAX_PLANES = 12;
/** The boxes that are left are bounded all together, once that adds less than this share. */
export const NEGLIGIBLE_SHARE = 0.05;
/** Metres. Keeps rounding from leaving out a box that lies in the plane itself. */
export const TOUCH = 1e-9;
/**
 * Boxes of several submaps are off by successive totals of one random walk. By Lévy's inequality, the chance that any of
 * those totals passes a plane is at most twice the chance that the last does.
 */
export const MIXED_AGES = 2;

/**
 * A bound on the chance that a ball touches any of `boxes`. The plane that touches the nearest box stands for every box
 * beyond it, then the nearest of the rest gives the next plane, and so on. So a wall of many cells costs little more than
 * a flat one. `relativeTo` gives the belief's covariance against a submap, and `worstSigma` is the widest of them.
 */
export function halfSpaceBound(
  boxes: readonly Obstacle[],
  radius: number,
  [x, y, z]: Vec3,
  relativeTo: (submap: number) => Covariance,
  worstSigma: number,
): number {
  const left = boxes.slice();
  const away = left.map((box) => distanceToBox(x, y, z, box));
  let sum = 0;
  for (let count = left.length, planes = 0; count > 0; planes++) {
    let nearest = 0;
    for (let i = 1; i < count; i++) if (away[i] < away[nearest]) nearest = i;
    const [{ min, max, submap: oldest }, reach] = [left[nearest], away[nearest]];
    const rest = MIXED_AGES * radialTail(reach - radius, worstSigma);
    if (reach <= radius || planes === MAX_PLANES || rest < NEGLIGIBLE_SHARE * sum) return sum + rest;
    const nx = (clamp(x, min[0], max[0]) - x) / reach;
    const ny = (clamp(y, min[1], max[1]) - y) / reach;
    const nz = (clamp(z, min[2], max[2]) - z) / reach;
    let [kept, newest] = [0, oldest];
    for (let i = 0; i < count; i++) {
      const box = left[i];
      const depth =
        nx * ((nx > 0 ? box.min : box.max)[0] - x) +
        ny * ((ny > 0 ? box.min : box.max)[1] - y) +
        nz * ((nz > 0 ? box.min : box.max)[2] - z);
      if (box.submap >= oldest && depth > reach - TOUCH) newest = Math.max(newest, box.submap);
      else {
        left[kept] = box;
        away[kept++] = away[i];
      }
    }
    count = kept;
    const beyond = exceedance(reach - radius - TOUCH, Math.sqrt(relativeTo(oldest).along(nx, ny, nz)));
    sum += newest > oldest ? MIXED_AGES * beyond : beyond;
  }
  return sum;
}
