import { intervalMass } from '../geometry/gaussian.ts';
import type { Box, Vec3 } from '../geometry/vector.ts';

/** Solid space that one submap has seen. */
export interface SubmapBox extends Box {
  submap: number;
}

/** How uncertain a submap is at a point: a sigma for each axis, and the factor that covers their correlation. */
export interface Blur {
  sigmas: Vec3;
  cover: number;
}

/** The chance that a point is solid, and the submaps that it comes from, the largest part first. */
export interface PointOccupancy {
  occupancy: number;
  submaps: { submap: number; sigma: number; occupancy: number }[];
}

/** Boxes further off than this many sigmas add under a millionth. */
export const QUERY_SIGMAS = 5;
/** A submap that adds less than this is not listed. */
const MIN_LISTED = 1e-4;

/** Each box is blurred by its own submap's uncertainty. */
export function occupancyOf(point: Vec3, boxes: Iterable<SubmapBox>, blurOf: (submap: number) => Blur): PointOccupancy {
  const parts = new Map<number, Blur & { occupancy: number }>();
  for (const { min, max, submap } of boxes) {
    const part = parts.get(submap) ?? { ...blurOf(submap), occupancy: 0 };
    const mass = point.reduce(
      (product, at, axis) => product * intervalMass(min[axis] - at, max[axis] - at, part.sigmas[axis]),
      1,
    );
    if (mass > 0) part.occupancy += part.cover * mass;
    parts.set(submap, part);
  }
  const submaps = [...parts]
    .map(([submap, { sigmas, occupancy }]) => ({
      submap,
      sigma: Math.max(...sigmas),
      occupancy: Math.min(1, occupancy),
    }))
    .sort((a, b) => b.occupancy - a.occupancy);
  return {
    occupancy: Math.min(
      1,
      submaps.reduce((sum, { occupancy }) => sum + occupancy, 0),
    ),
    submaps: submaps.filter(({ occupancy }) => occupancy >= MIN_LISTED),
  };
}
