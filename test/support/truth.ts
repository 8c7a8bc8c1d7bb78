// Independent truth: nothing here uses the product's geometry or probability code.
import { Random } from '../../core/autonomy/geometry/random.ts';

export function gapToBox(point, { min, max }) {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += Math.max(min[axis] - point[axis], 0, point[axis] - max[axis]) ** 2;
  return Math.sqrt(sum);
}

/** A hull's forward, left and up. */
const axesOf = ({ yaw, pitch = 0 }) => [
  [Math.cos(yaw) * Math.cos(pitch), Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch)],
  [-Math.sin(yaw), Math.cos(yaw), 0],
  [-Math.cos(yaw) * Math.sin(pitch), -Math.sin(yaw) * Math.sin(pitch), Math.cos(pitch)],
];

/** The point of a hull that is nearest to `point`. `size` is its length, width and height. */
function nearestOnHull(point, centre, size, attitude) {
  const nearest = [...centre];
  axesOf(attitude).forEach((axis, i) => {
    const along =
      axis[0] * (point[0] - centre[0]) + axis[1] * (point[1] - centre[1]) + axis[2] * (point[2] - centre[2]);
    for (let n = 0; n < 3; n++) nearest[n] += axis[n] * Math.max(-size[i] / 2, Math.min(size[i] / 2, along));
  });
  return nearest;
}

const EDGES = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((from) =>
  [1, 2, 4].filter((bit) => !(from & bit)).map((bit) => [from, from | bit]),
);
const cornersOf = (min, max) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((n) => min.map((low, axis) => ((n >> axis) & 1 ? max[axis] : low)));

function edgeEnters(corners, min, max) {
  return EDGES.some(([from, to]) => {
    let [enter, leave] = [0, 1];
    for (let axis = 0; axis < 3 && enter <= leave; axis++) {
      const [start, step] = [corners[from][axis], corners[to][axis] - corners[from][axis] || 1e-300];
      const [a, b] = [(min[axis] - start) / step, (max[axis] - start) / step];
      [enter, leave] = [Math.max(enter, Math.min(a, b)), Math.min(leave, Math.max(a, b))];
    }
    return enter <= leave;
  });
}

/** Two boxes meet if an edge of either has a point in the other. */
export function hullTouches(centre, size, attitude, { min, max }) {
  if (gapToBox(centre, { min, max }) > Math.hypot(...size) / 2) return false;
  const [[a, b, c], high] = [axesOf(attitude), size.map((side) => side / 2)];
  const low = high.map((half) => -half);
  const outer = cornersOf(low, high).map(([x, y, z]) =>
    centre.map((value, n) => value + x * a[n] + y * b[n] + z * c[n]),
  );
  if (edgeEnters(outer, min, max)) return true;
  const inOwnFrame = (point) =>
    [a, b, c].map((axis) => axis.reduce((sum, value, n) => sum + value * (point[n] - centre[n]), 0));
  return edgeEnters(cornersOf(min, max).map(inOwnFrame), low, high);
}

/** The gap between a hull and a box, by projecting each on the other until that settles. It is 0 within a micrometre. */
export function gapOfHull(centre, size, attitude, box) {
  let [point, gap] = [centre, Infinity];
  for (let round = 0; round < 2000; round++) {
    const onBox = point.map((value, axis) => Math.max(box.min[axis], Math.min(box.max[axis], value)));
    point = nearestOnHull(onBox, centre, size, attitude);
    const next = gapToBox(point, box);
    if (next < 1e-6) return 0;
    if (next > gap * (1 - 1e-6)) break;
    gap = next;
  }
  return gap;
}

/** A A^T as nine numbers, for a 3x3 matrix A given by rows. */
export const covarianceOf = (a) =>
  a.flatMap((row) => a.map((other) => row[0] * other[0] + row[1] * other[1] + row[2] * other[2]));

export const diagonal = (x, y = x, z = x) => [
  [x, 0, 0],
  [0, y, 0],
  [0, 0, z],
];

/** The share of points mean + A n, for unit normals n, at which `test` holds. */
export function monteCarlo(mean, a, test, samples, random = new Random(99)) {
  const point = [0, 0, 0];
  let count = 0;
  for (let i = 0; i < samples; i++) {
    const [u, v, w] = [random.normal(), random.normal(), random.normal()];
    for (let axis = 0; axis < 3; axis++) point[axis] = mean[axis] + a[axis][0] * u + a[axis][1] * v + a[axis][2] * w;
    if (test(point)) count++;
  }
  return count / samples;
}

export const touchesAny = (boxes, radius) => (point) => boxes.some((box) => gapToBox(point, box) <= radius);

/** Whether seeing `observed` in `samples` trials rules out a chance of `bound` or less, by Chernoff's bound at 1e-7. */
export function refutes(observed, bound, samples) {
  if (observed <= bound) return false;
  const divergence =
    observed * Math.log(observed / bound) +
    (observed < 1 ? (1 - observed) * Math.log((1 - observed) / (1 - bound)) : 0);
  return samples * divergence > Math.log(1e7);
}

/** P(Z > z) by Simpson's rule. */
export function upperTail(z) {
  const steps = 20_000;
  const h = 16 / steps;
  let sum = 0;
  for (let i = 0; i <= steps; i++)
    sum += (i === 0 || i === steps ? 1 : i % 2 ? 4 : 2) * Math.exp(-0.5 * (z + i * h) ** 2);
  return (sum * h) / 3 / Math.sqrt(2 * Math.PI);
}
