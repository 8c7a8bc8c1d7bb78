import { exceedance, intervalMass, tailQuantile } from '../../core/autonomy/geometry/gaussian.ts';

/** How far a mean lies outside a cube's furthest face. Chance constraints ask only that one face be cleared. */
function margin(mean, corners, at) {
  let most = -Infinity;
  for (let axis = 0; axis < 3; axis++)
    most = Math.max(most, corners[at + axis] - mean[axis], mean[axis] - corners[at + 3 + axis]);
  return most;
}

const cornersOf = (cubes) => Float64Array.from(cubes.flatMap(({ min, max }) => [...min, ...max]));

/** Blackmore 2011: each obstacle gets an equal share of the risk. */
export function blackmore(cubes, sigma, limit) {
  const [corners, least] = [
    cornersOf(cubes),
    sigma === 0 ? 0 : limit === 0 ? Infinity : sigma * tailQuantile(limit / cubes.length),
  ];
  return (mean) => {
    for (let at = 0; at < corners.length; at += 6) if (margin(mean, corners, at) <= least) return false;
    return true;
  };
}

/** Luders 2013: the risks of the obstacles are summed. */
export function luders(cubes, sigma, limit) {
  const corners = cornersOf(cubes);
  return (mean) => {
    let risk = sigma > 0 && cubes.length > 0 ? Number.MIN_VALUE : 0;
    for (let at = 0; at < corners.length; at += 6)
      if ((risk += exceedance(margin(mean, corners, at), sigma)) > limit) return false;
    return true;
  };
}

/** The paper's check with its kernel integrated over cells: every cell of a window of mass 0.999, summed against the grid. */
export function denseKernel(cubes, sigma, limit, size, resolution) {
  const n = size / resolution;
  const grid = new Float32Array(n ** 3);
  for (const { min, max } of cubes)
    for (let z = min[2] / resolution; z < max[2] / resolution; z++)
      for (let y = min[1] / resolution; y < max[1] / resolution; y++)
        grid.fill(1, min[0] / resolution + n * (y + n * z), max[0] / resolution + n * (y + n * z));
  const [reach, weights] = [sigma * tailQuantile(0.001 / 6), [0, 1, 2].map(() => new Float64Array(n))];
  const [wx, wy, wz] = weights;
  return (mean) => {
    const low = mean.map((value) => Math.max(0, Math.floor((value - reach) / resolution)));
    const high = mean.map((value) => Math.min(n - 1, Math.floor((value + reach) / resolution)));
    for (let axis = 0; axis < 3; axis++)
      for (let i = low[axis]; i <= high[axis]; i++)
        weights[axis][i] = intervalMass(i * resolution - mean[axis], (i + 1) * resolution - mean[axis], sigma);
    let risk = sigma > 0 ? 0.001 : 0;
    const [from, to] = [low[0], high[0]];
    for (let z = low[2]; z <= high[2]; z++)
      for (let y = low[1]; y <= high[1]; y++) {
        let row = 0;
        for (let x = from, at = n * (y + n * z); x <= to; x++) row += wx[x] * grid[at + x];
        risk += row * wy[y] * wz[z];
      }
    return risk <= limit;
  };
}
