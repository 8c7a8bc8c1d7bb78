import { exceedance } from '../geometry/gaussian.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { bitSpan, type BlockedLattice } from './blocked-lattice.ts';

/** A window wider than this many lattice cells, or holding more than the cube of a third of it, is declined. */
const MAX_WINDOW = 2048;

/** One axis of the kernel: the Gaussian's mass below each lattice line of its window. */
class Axis {
  low = 0;
  high = 0;
  /** The mass outside the window, on the sides where anything could be blocked. */
  outside = 0;
  readonly below = new Float64Array(MAX_WINDOW + 2);

  /** Returns the window's width in cells. */
  place(lattice: BlockedLattice, axis: number, mean: number, sigma: number, window: number): number {
    const { min, max } = lattice.extent;
    const from = mean - window * sigma;
    const to = mean + window * sigma;
    this.low = lattice.indexOf(Math.max(from, min[axis]));
    this.high = lattice.indexOf(Math.min(to, max[axis]));
    const width = this.high - this.low + 1;
    if (width <= 0) this.outside = exceedance(window * sigma, sigma);
    if (width <= 0 || width > MAX_WINDOW) return Math.max(0, width);
    for (let i = 0; i <= width; i++) this.below[i] = exceedance(mean - lattice.edge(this.low + i), sigma);
    this.outside = (from > min[axis] ? this.below[0] : 0) + (to < max[axis] ? 1 - this.below[width] : 0);
    return width;
  }
}

const [xs, ys, zs] = [new Axis(), new Axis(), new Axis()];

/**
 * The blocked mass of an uncorrelated Gaussian: integrated over each cell about the exact mean, within `window` sigmas,
 * plus all the mass outside. Returns 1 for a window too large to sum.
 */
export function kernelMass(lattice: BlockedLattice, mean: Vec3, sigmas: Vec3, window: number): number {
  const width = xs.place(lattice, 0, mean[0], sigmas[0], window);
  const depth = ys.place(lattice, 1, mean[1], sigmas[1], window);
  const height = zs.place(lattice, 2, mean[2], sigmas[2], window);
  if (Math.max(width, depth, height) > MAX_WINDOW || width * depth * height > (MAX_WINDOW / 3) ** 3) return 1;
  let mass = xs.outside + ys.outside + zs.outside;
  if (width * depth * height === 0) return mass;
  for (let z = zs.low >> 5; z <= zs.high >> 5; z++)
    for (let y = ys.low >> 5; y <= ys.high >> 5; y++)
      for (let x = xs.low >> 5; x <= xs.high >> 5; x++) {
        const rows = lattice.rows(x, y, z, ys, zs);
        if (rows.length > 0) mass += blockMass(rows, x << 5, y << 5, z << 5);
      }
  return mass;
}

function blockMass(rows: Int32Array, i: number, j: number, k: number): number {
  const span = bitSpan(xs.low - i, xs.high - i);
  const lowY = Math.max(ys.low, j);
  const highY = Math.min(ys.high, j + 31);
  const highZ = Math.min(zs.high, k + 31);
  const belowY = ys.below;
  let mass = 0;
  let lastBits = 0;
  let lastMass = 0;
  for (let z = Math.max(zs.low, k); z <= highZ; z++) {
    let layer = 0;
    for (let y = lowY, row = lowY - j + 32 * (z - k); y <= highY; y++, row++) {
      const bits = rows[row] & span;
      if (bits === 0) continue;
      if (bits !== lastBits) lastMass = rowMass((lastBits = bits), xs.below, i - xs.low);
      layer += lastMass * (belowY[y - ys.low + 1] - belowY[y - ys.low]);
    }
    mass += layer * (zs.below[z - zs.low + 1] - zs.below[z - zs.low]);
  }
  return mass;
}

/** Sums a row run by run, where `below[offset + n]` is the mass below bit n. */
export function rowMass(bits: number, below: Float64Array, offset: number): number {
  let mass = 0;
  while (bits !== 0) {
    const lowest = bits & -bits;
    const run = bits & ~(bits + lowest);
    mass += below[offset + 32 - Math.clz32(run)] - below[offset + 31 - Math.clz32(lowest)];
    bits ^= run;
  }
  return mass;
}
