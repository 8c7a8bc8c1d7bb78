import { transform, untransform, type Transform } from '../geometry/transform.ts';
import { growBox, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';

/** A sensed point of a face, in the world, and how far along the guide line it lies. */
export interface FacePoint {
  x: number;
  y: number;
  along: number;
}

/** How far a face is from a place, and the bearing to it as a yaw. */
export interface FaceSight {
  range: number;
  bearing: number;
}

/** A face is made of submaps that drift has moved by less than this many cells. Older ones show it where it is not. */
const FRESH_CELLS = 1;

/** The middle of the echoes in each column of cells within `reach` of `place`, and `height` above or below it. In the world. */
export function echoesAround(
  map: CumulativeMap,
  frame: Transform,
  place: Vec3,
  { reach, height }: Record<'reach' | 'height', number>,
): Vec3[] {
  const [middle, size] = [untransform(place, frame), map.tree.resolution];
  const region = growBox({ min: middle, max: middle }, reach);
  [region.min[2], region.max[2]] = [middle[2] - height, middle[2] + height];
  const first = map.chain.firstWithin(FRESH_CELLS * size);
  const columns = new Map<string, Vec3>();
  for (const { min, max, submap } of map.echoed.within(region))
    for (let j = Math.floor(min[1] / size + 1e-6); submap >= first && (j + 1e-6) * size < max[1]; j++)
      for (let i = Math.floor(min[0] / size + 1e-6); (i + 1e-6) * size < max[0]; i++) {
        const centre = (index: number, axis: number): number =>
          (Math.max(min[axis], index * size) + Math.min(max[axis], (index + 1) * size)) / 2;
        columns.set(`${i} ${j}`, [centre(i, 0), centre(j, 1), middle[2]]);
      }
  return [...columns.values()].map((point) => transform(point, frame));
}

/**
 * The face as seen from (x, y). Each point counts by exp(-range / `softness`), so a corner is rounded and a thin pile is passed a
 * little closer than a wall. The mean range to a flat wall is then half of `softness` too long, which is taken off.
 */
export function sightOf(points: readonly FacePoint[], x: number, y: number, softness: number): FaceSight | undefined {
  let nearest = Infinity;
  for (const point of points) nearest = Math.min(nearest, (point.x - x) ** 2 + (point.y - y) ** 2);
  if (nearest === Infinity) return undefined;
  let [weights, ranges, east, north] = [0, 0, 0, 0];
  for (const point of points) {
    const range = Math.sqrt((point.x - x) ** 2 + (point.y - y) ** 2) || 1e-9;
    const weight = Math.exp((Math.sqrt(nearest) - range) / softness);
    weights += weight;
    ranges += weight * range;
    east += (weight * (point.x - x)) / range;
    north += (weight * (point.y - y)) / range;
  }
  return { range: ranges / weights - softness / 2, bearing: Math.atan2(north, east) };
}
