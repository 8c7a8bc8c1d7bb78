import type { Covariance } from '../geometry/covariance.ts';
import { intervalMass, normalTail } from '../geometry/gaussian.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { BlockedLattice } from './blocked-lattice.ts';

const SLICES = 64;
/** Row words to read before the sum is declined. */
const MAX_WORK = 4e6;

/**
 * The blocked mass of a Gaussian with any covariance, singular ones too. The errors in z and y are cut into thin slices;
 * for each pair, whatever is blocked anywhere in the slices is counted against the error left in x.
 */
export function slicedMass(lattice: BlockedLattice, mean: Vec3, covariance: Covariance, window: number): number {
  const f = covariance.factor();
  const half = window / SLICES;
  const slack: Vec3 = [(Math.abs(f.xz) + Math.abs(f.xy)) * half, (Math.abs(f.yz) + f.yy) * half, f.zz * half];
  const cells = (length: number): number => lattice.indexOf(length) - lattice.indexOf(-length) + 1;
  const reach = window * f.xx + slack[0];
  if (SLICES ** 2 * cells(slack[1]) * cells(slack[2]) * (cells(reach) / 32 + 1) > MAX_WORK) return 1;
  let mass = 6 * normalTail(window);
  for (let u = half - window; u < window; u += 2 * half) {
    let layer = 0;
    for (let v = half - window; v < window; v += 2 * half) {
      const centre: Vec3 = [mean[0] + f.xz * u + f.xy * v, mean[1] + f.yz * u + f.yy * v, mean[2] + f.zz * u];
      layer += intervalMass(v - half, v + half, 1) * lineMass(lattice, centre, slack, f.xx, reach);
    }
    mass += intervalMass(u - half, u + half, 1) * layer;
  }
  return mass;
}

/** The chance of being blocked along x, for a mean anywhere within `slack` of `centre`. */
function lineMass(lattice: BlockedLattice, centre: Vec3, slack: Vec3, sigma: number, reach: number): number {
  const lowY = lattice.indexOf(centre[1] - slack[1]);
  const highY = lattice.indexOf(centre[1] + slack[1]);
  const lowZ = lattice.indexOf(centre[2] - slack[2]);
  const highZ = lattice.indexOf(centre[2] + slack[2]);
  let mass = 0;
  let covered = -Infinity;
  for (let x = lattice.indexOf(centre[0] - reach) >> 5; x <= lattice.indexOf(centre[0] + reach) >> 5; x++) {
    let bits = 0;
    for (let z = lowZ; z <= highZ; z++)
      for (let y = lowY; y <= highY; y++) {
        const rows = lattice.rows(x, y >> 5, z >> 5);
        if (rows.length > 0) bits |= rows[(y & 31) + 32 * (z & 31)];
      }
    while (bits !== 0) {
      const lowest = bits & -bits;
      const run = bits & ~(bits + lowest);
      const from = Math.max(covered, lattice.edge(32 * x + 31 - Math.clz32(lowest)) - slack[0] - centre[0]);
      covered = lattice.edge(32 * x + 32 - Math.clz32(run)) + slack[0] - centre[0];
      mass += intervalMass(from, covered, sigma);
      bits ^= run;
    }
  }
  return Math.min(1, mass);
}
