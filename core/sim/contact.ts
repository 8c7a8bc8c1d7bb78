import { rotate } from '../autonomy/geometry/pose.ts';
import { cross, dot, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';

/** The true hull: a box of `half` its length, width and height, turned about its centre. */
export interface TrueHull {
  half: Vec3;
  yaw: number;
  pitch: number;
}

const WORLD_AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Whether two boxes meet. They do unless one of fifteen axes separates them. */
export function hullMeets(centre: Vec3, { half, yaw, pitch }: TrueHull, { min, max }: Box): boolean {
  const own = WORLD_AXES.map((axis) => [...rotate(axis, { yaw, pitch, roll: 0 })] as Vec3);
  const between = centre.map((value, axis) => (min[axis] + max[axis]) / 2 - value) as Vec3;
  const separates = (way: Vec3): boolean =>
    Math.abs(dot(between, way)) >
    own.reduce(
      (sum, axis, i) => sum + half[i] * Math.abs(dot(axis, way)) + ((max[i] - min[i]) / 2) * Math.abs(way[i]),
      0,
    );
  return ![...WORLD_AXES, ...own, ...own.flatMap((a) => WORLD_AXES.map((b) => cross(a, b)))].some(separates);
}
