import type { Geographic } from '../../mission/local-frame.ts';
import type { MapFileKeys } from '../../mission/map-keys.ts';

export const LARGEST_MAP_FILE = 256 * 2 ** 20;
export const MAX_POINTS = 10_000_000;
export const MAX_TRIANGLES = 5_000_000;

/** How to read a map file: a mission's keys beside `file`, and what else it may need. */
export interface MapOptions extends MapFileKeys {
  /** Where (0, 0) is, for soundings in latitude and longitude. */
  origin?: Geographic;
  /** Nothing else fixes the frame, so data that lies far from (0, 0) may be brought to it. */
  mayRecentre?: boolean;
  /** Told of whatever was assumed or left out. */
  warn?: (text: string) => void;
}

/** What a cloud, a mesh or soundings hold, in the file's own unit and axes. */
export interface Shape {
  /** x, y, z in turn. */
  points: ArrayLike<number>;
  /** Three of the points for each triangle; absent for a cloud. */
  triangles?: ArrayLike<number>;
  /** What the file says of itself: metres in its unit, and its up axis. */
  metres?: number;
  up?: MapFileKeys['up'];
  /** It is solid beneath its triangles. */
  isGround?: boolean;
}
