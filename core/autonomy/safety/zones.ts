import type { Covariance } from '../geometry/covariance.ts';
import { exceedance, intervalMass, radialTail } from '../geometry/gaussian.ts';
import { nearestOnSegment, signedDistanceToPolygon, type Vec2 } from '../geometry/polygon.ts';
import type { Box, Vec3 } from '../geometry/vector.ts';

export interface KeepOut {
  polygon: Vec2[];
  z: Vec2;
}

/** The geofence and the keep-out zones. Both are fixed in the world and bind the vehicle's centre. */
export class Zones {
  readonly fence: Box;
  private readonly keepOut: readonly KeepOut[];
  /** A vehicle that holds its z cannot be steered off the fence's floor or ceiling, so those are not checked. */
  private readonly fencedAxes: number;

  constructor(fence: Box, keepOut: readonly KeepOut[], holdsZ: boolean) {
    this.fence = fence;
    this.keepOut = keepOut;
    this.fencedAxes = holdsZ ? 2 : 3;
  }

  /** The distance to forbidden space, negative within it. Floors and ceilings count as `spareHeight` further off. */
  clearance(x: number, y: number, z: number, spareHeight: number = 0): number {
    const { min, max } = this.fence;
    let least = Math.min(x - min[0], max[0] - x, y - min[1], max[1] - y);
    if (this.fencedAxes === 3) least = Math.min(least, z - min[2] + spareHeight, max[2] - z + spareHeight);
    for (const zone of this.keepOut) {
      const across = signedDistanceToPolygon(x, y, zone.polygon);
      const above = Math.max(zone.z[0] - z, z - zone.z[1]) + spareHeight;
      least = Math.min(least, across > 0 && above > 0 ? Math.hypot(across, above) : Math.max(across, above));
    }
    return least;
  }

  /** An upper bound on the chance of being outside the fence or inside a zone. */
  risk(mean: Vec3, covariance: Covariance): number {
    const sigmas = [covariance.xx, covariance.yy, covariance.zz].map((variance) => Math.sqrt(Math.max(0, variance)));
    let sum = 0;
    for (let axis = 0; axis < this.fencedAxes; axis++)
      sum += 1 - intervalMass(this.fence.min[axis] - mean[axis], this.fence.max[axis] - mean[axis], sigmas[axis]);
    for (const { polygon, z } of this.keepOut)
      sum += Math.min(intervalMass(z[0] - mean[2], z[1] - mean[2], sigmas[2]), polygonRisk(mean, covariance, polygon));
    return Math.min(1, sum);
  }
}

/** To end up inside, the error must cross an edge that faces the mean, and so pass that edge's nearest tangent. */
function polygonRisk([x, y]: Vec3, covariance: Covariance, polygon: Vec2[]): number {
  const away = signedDistanceToPolygon(x, y, polygon);
  if (away <= 0) return 1;
  let sum = 0;
  for (let i = 0, a = polygon[polygon.length - 1]; i < polygon.length; a = polygon[i++]) {
    const [footX, footY] = nearestOnSegment(x, y, a, polygon[i]);
    const reach = Math.hypot(footX - x, footY - y);
    sum += exceedance(reach, Math.sqrt(covariance.along((footX - x) / reach, (footY - y) / reach, 0)));
  }
  return Math.min(sum, radialTail(away, covariance.widestSigma()));
}
