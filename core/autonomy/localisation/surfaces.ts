import type { Vec3 } from '../geometry/vector.ts';

/** An echo, or the mean of several, and the way from the sensor to it. */
export interface Echo {
  x: number;
  y: number;
  z: number;
  view: Vec3;
}

/** The piece of a surface round an echo. */
export interface Surfel {
  centre: Vec3;
  /** It faces the sensor. A post has none: it is too small to show a face, and stands alone. */
  normal?: Vec3;
  /** How far the piece reaches from its centre, m. */
  reach: number;
  /** Of an echo about it, m^2, and of its normal, rad^2. */
  variance: number;
  normalVariance: number;
  /** The way from the sensor to it. */
  view: Vec3;
}

/** What echoes can be matched to. */
export interface Surfaces {
  /** The piece that is nearest to an echo and within `reach` of it, of those that could have given it. */
  nearest(echo: Echo, reach: number): Surfel | undefined;
}

/** How fine a sensor's echoes are. Lengths are in metres. */
export interface Grain {
  /** It scans one level, so its echoes have no height. */
  isLevel: boolean;
  noise: number;
  /** Half the width of a beam, rad. Its echo comes from whichever part is nearest. */
  halfBeam: number;
  /** Echoes nearer together than this are merged. */
  spacing: number;
  /** A match is found from a guess that is this far out. */
  basin: number;
  /** The error that no number of echoes takes from a match. */
  floor: number;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Of two layers, the first if it has a piece within `close` metres, and otherwise the second. */
export function layered(first: Surfaces, second: Surfaces, close: number): Surfaces {
  return {
    nearest: (echo, reach) =>
      first.nearest(echo, Math.min(close, reach)) ?? second.nearest(echo, reach) ?? first.nearest(echo, reach),
  };
}

/** At most `count` of `items`, spread evenly but not in step with a lidar's rows. */
export function sample<Item>(items: readonly Item[], count: number): Item[] {
  const stride = Math.max(1, items.length / count);
  return Array.from(
    { length: Math.min(count, items.length) },
    (_, i) => items[Math.floor(stride > 1 ? (i + ((i * GOLDEN) % 1)) * stride : i)],
  );
}
