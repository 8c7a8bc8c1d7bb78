import { halfSizeOf } from '../geometry/hull.ts';
import { norm, RADIANS_PER_DEGREE, type Point, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';

/** The width of a sounder's beam, rad. */
export const SOUNDER_WIDTH = 25 * RADIANS_PER_DEGREE;
/** A level scanner climbs or dives only where it has seen this many sigmas of tracking error beyond its body. */
export const CLIMB_SIGMAS = 2;

/** Where the vehicle was when its sounder found nothing nearer than `altitude`. */
export interface Sounding {
  position: Vec3;
  altitude?: number;
}

/**
 * Whether a level scanner may rise or sink straight to `point` from height `from`. Its beam does not lead the way, so the whole
 * layer that its body is entering must have been seen before, or have lain in the sounder's beam.
 */
export function isShaftSeen(
  map: CumulativeMap,
  vehicle: VehicleSpec,
  { x, y, z }: Point,
  from: number,
  soundings: readonly Sounding[],
): boolean {
  const [size, margin] = [map.tree.resolution, CLIMB_SIGMAS * vehicle.trackingSigma];
  const [reach, cellOf] = [vehicle.radius + margin, (metres: number): number => Math.floor(metres / size)];
  const k = cellOf(z + Math.sign(z - from) * (halfSizeOf(vehicle)[2] + margin));
  const shaft = { x, y, radius: vehicle.radius };
  for (let j = cellOf(y - reach); j <= cellOf(y + reach); j++)
    for (let i = cellOf(x - reach); i <= cellOf(x + reach); i++) {
      const state = map.stateOf(i, j, k);
      if (state === 'free' || state === 'occupied' || norm((i + 0.5) * size - x, (j + 0.5) * size - y, 0) > reach)
        continue;
      // A tall beam is traced in sheets, which leave layers between them.
      const isFreeWithin = (side: number): boolean =>
        [1, 2].some((layers) => map.stateOf(i, j, k + side * layers) === 'free');
      const isSeen =
        (isFreeWithin(-1) && isFreeWithin(1)) || soundings.some((each) => isSounded([i, j, k], size, shaft, each));
      if (state === 'shadow' || !isSeen) return false;
    }
  return true;
}

/** Whether all of a cell that lies within the body's `shaft` lay in the sounder's beam. A ledge may reach into the part that did not. */
function isSounded(
  [i, j, k]: Vec3,
  size: number,
  shaft: Record<'x' | 'y' | 'radius', number>,
  { position: [x, y, z], altitude = 0 }: Sounding,
): boolean {
  const depth = z - k * size;
  const far = (value: number, index: number): number => Math.abs(value - (index + 0.5) * size) + size / 2;
  const aside = Math.min(norm(far(x, i), far(y, j), 0), norm(shaft.x - x, shaft.y - y, 0) + shaft.radius);
  return depth < altitude && aside < depth * Math.tan(SOUNDER_WIDTH / 2);
}
