import { signedDistanceToPolygon } from '../autonomy/geometry/polygon.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Mission } from './schema.ts';

/** The index of the first keep-out zone that holds a place, or -1. */
export function zoneAt(zones: Mission['keep_out'], [x, y, height]: Vec3): number {
  return zones.findIndex(
    ({ polygon, z: [low, high] }) => height >= low && height <= high && signedDistanceToPolygon(x, y, polygon) < 0,
  );
}
