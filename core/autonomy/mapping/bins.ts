import { norm, RADIANS_PER_DEGREE } from '../geometry/vector.ts';
import { raysAcross, type Scan } from './scan.ts';

/** A bin any wider than this holds too much for its echo to be compared with its neighbours'. */
export const WIDEST_BIN = 12 * RADIANS_PER_DEGREE;

/** How many of a scan's points stand for one bin; 1 if it is not of bins that can be told apart. */
function raysPerBin({ beamWidth = 0 }: Scan): number {
  return beamWidth > WIDEST_BIN ? 1 : raysAcross(beamWidth);
}

/** One beam for each bin, at its middle, and as short as the shortest of its rays. Those would otherwise bear each other out. */
export function oneRayPerBin(scan: Scan): Scan {
  const [rays, { points }] = [raysPerBin(scan), scan];
  if (rays === 1) return scan;
  const middles = new Float32Array(3 * Math.floor(points.length / 3 / rays));
  for (let at = 0; at < middles.length; at += 3) {
    let [x, y, shortest] = [0, 0, Infinity];
    for (let from = at * rays; from < (at + 3) * rays; from += 3) {
      const length = norm(points[from], points[from + 1], 0);
      [x, y, shortest] = [x + points[from] / length, y + points[from + 1] / length, Math.min(shortest, length)];
    }
    middles.set(
      [x, y].map((part) => (part * shortest) / norm(x, y, 0)),
      at,
    );
  }
  return { ...scan, points: middles };
}

/** The reverse of `oneRayPerBin`. */
export function acrossBins(scan: Scan): Scan {
  const [rays, { points, beamWidth = 0 }] = [raysPerBin(scan), scan];
  if (rays === 1) return scan;
  const fanned = new Float32Array(points.length * rays);
  for (let ray = 0; ray < rays; ray++) {
    const off = ((ray + 0.5) / rays - 0.5) * beamWidth;
    const [cos, sin] = [Math.cos(off), Math.sin(off)];
    for (let at = 0; at < points.length; at += 3)
      fanned.set(
        [cos * points[at] - sin * points[at + 1], sin * points[at] + cos * points[at + 1]],
        at * rays + 3 * ray,
      );
  }
  return { ...scan, points: fanned };
}
