/** Metres: x east, y north, z up. */
export type Vec3 = [number, number, number];

export interface Point {
  x: number;
  y: number;
  z: number;
}

export interface Box {
  min: Vec3;
  max: Vec3;
}

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** Several times quicker than `Math.hypot`, whose overflow guard no distance here needs. */
export function norm(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

export function distance(a: Vec3, b: Vec3): number {
  return norm(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

export function add(a: Vec3, b: Vec3): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scaled(vector: Vec3, factor: number): Vec3 {
  return [vector[0] * factor, vector[1] * factor, vector[2] * factor];
}

export function lerp(a: Vec3, b: Vec3, share: number): Vec3 {
  return [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share];
}

/** The point of the line from `a` to `b` that is abreast of `point`, or else its nearer end. */
export function abreast(point: Vec3, a: Vec3, b: Vec3): Vec3 {
  const [way, to] = [subtract(b, a), subtract(point, a)];
  const along = way.reduce((sum, value, axis) => sum + value * to[axis], 0);
  return lerp(a, b, clamp(along / (distance(a, b) ** 2 || 1), 0, 1));
}

export function toVec3(point: Point): Vec3 {
  return [point.x, point.y, point.z];
}

export function pathLength(path: readonly Vec3[]): number {
  let length = 0;
  for (let i = 1; i < path.length; i++) length += distance(path[i - 1], path[i]);
  return length;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** The same angle in [-pi, pi]. */
export function wrapAngle(angle: number): number {
  return angle > Math.PI || angle < -Math.PI ? angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI)) : angle;
}

/** How far `value` lies outside [low, high]; 0 inside. */
export function gap(value: number, low: number, high: number): number {
  return value < low ? low - value : value > high ? value - high : 0;
}

export function distanceToBox(x: number, y: number, z: number, { min, max }: Box): number {
  return norm(gap(x, min[0], max[0]), gap(y, min[1], max[1]), gap(z, min[2], max[2]));
}

export function growBox({ min, max }: Box, margin: number): Box {
  return { min: subtract(min, [margin, margin, margin]), max: add(max, [margin, margin, margin]) };
}

export function emptyBox(): Box {
  return { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
}

/** Widens `box` in place until it holds `other`. */
export function enclose(box: Box, other: Box): Box {
  for (let axis = 0; axis < 3; axis++) {
    box.min[axis] = Math.min(box.min[axis], other.min[axis]);
    box.max[axis] = Math.max(box.max[axis], other.max[axis]);
  }
  return box;
}

export function boxesOverlap(a: Box, b: Box): boolean {
  for (let axis = 0; axis < 3; axis++) if (a.min[axis] > b.max[axis] || a.max[axis] < b.min[axis]) return false;
  return true;
}

/** A place as the operator reads it, such as "(4, -7, 1.5)". */
export function formatPlace(place: Vec3): string {
  return `(${place.map((value) => Math.round(value * 10) / 10 + 0).join(', ')})`;
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
