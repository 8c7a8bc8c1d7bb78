import { exceedance, normalTail } from '../geometry/gaussian.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { BlockedLattice } from './blocked-lattice.ts';
import { rowMass } from './kernel.ts';

/** In sample spacings: a level's own blur, and the least that a query adds to it. */
const BLUR = 0.8;
const MIN_REST = 0.8;
/** Sigmas at which a level's blur is cut off, and the mass that this loses over three axes. */
const CUT = 6;
const LOST = 6 * normalTail(CUT);
const LEVEL_RATIO = 2 ** (1 / 3);
const MAX_SAMPLES = 4e6;
const MAX_LATTICE_CELLS = 1e8;
/** The finest level's spacing, in cells, and the index of the coarsest. */
const [FINEST_CELLS, MAX_LEVEL] = [1.25, 60];
/** Samples each side of the mean that the buffers of weights can hold. */
const MAX_HALF_WINDOW = 120;
/** The sampling error has two leading terms. The excess covers all the others. */
const RIPPLE_TERMS = 2.001;

interface Level {
  spacing: number;
  origin: Vec3;
  size: Vec3;
  /** The blocked set, blurred and sampled; x varies fastest. */
  values: Float32Array;
}

/**
 * Wide kernels at the cost of narrow ones. A Gaussian is the convolution of two narrower ones, so the blocked set is
 * blurred by one of them once, sampled coarsely, and summed against the other at each query. By Poisson summation the
 * sampling is off by a factor of at most 1 + 2 exp(-2 pi^2 s^2) an axis, where 1 / s^2 sums the two inverse variances in
 * spacings; that factor is put back, so the result stays an upper bound.
 */
export class BlurPyramid {
  private readonly lattice: BlockedLattice;
  private readonly finest: number;
  private readonly levels: (Level | null | undefined)[] = [];
  private readonly weights = [0, 1, 2].map(() => new Float64Array(256));
  private readonly low = new Int32Array(3);
  private readonly count = new Int32Array(3);

  constructor(lattice: BlockedLattice, resolution: number) {
    this.lattice = lattice;
    this.finest = FINEST_CELLS * resolution;
  }

  /** As `kernelMass`, or NaN where no level suits: a narrow or very stretched kernel, or too large a map. */
  mass(mean: Vec3, sigmas: Vec3, window: number): number {
    const level = this.levelFor(sigmas);
    if (!level) return NaN;
    let outside = 0;
    let ripple = 1;
    for (let axis = 0; axis < 3; axis++) {
      const rest = Math.sqrt((sigmas[axis] / level.spacing) ** 2 - BLUR * BLUR);
      if (window * rest > MAX_HALF_WINDOW) return NaN;
      outside += this.weigh(axis, (mean[axis] - level.origin[axis]) / level.spacing, rest, window, level.size[axis]);
      ripple *= 1 - RIPPLE_TERMS * Math.exp((-2 * Math.PI ** 2) / (1 / (BLUR * BLUR) + 1 / (rest * rest)));
    }
    return (this.sum(level) + outside + LOST) / ripple;
  }

  /** Fills one axis's weights and returns a bound on the weight left outside the window. */
  private weigh(axis: number, centre: number, sigma: number, window: number, size: number): number {
    const low = Math.max(0, Math.ceil(centre - window * sigma));
    const high = Math.min(size - 1, Math.floor(centre + window * sigma));
    this.low[axis] = low;
    this.count[axis] = Math.max(0, high - low + 1);
    if (high < low) return 2 * normalTail(window - 1 / sigma);
    // Successive Gaussian weights differ by a ratio that itself shrinks by a constant, which saves the exponentials.
    const curve = 1 / (sigma * sigma);
    const shrink = Math.exp(-curve);
    let ratio = Math.exp(-curve * (low - centre + 0.5));
    let weight = Math.exp(-0.5 * curve * (low - centre) ** 2) / (sigma * Math.sqrt(2 * Math.PI));
    const backward = shrink / ratio;
    const before = low > 0 ? (weight * backward) / (1 - backward) : 0;
    const weights = this.weights[axis];
    for (let i = 0; i <= high - low; i++) {
      weights[i] = weight;
      weight *= ratio;
      ratio *= shrink;
    }
    return before + (high < size - 1 ? weight / (1 - ratio) : 0);
  }

  private sum({ size, values }: Level): number {
    const [wx, wy, wz] = this.weights;
    const { low, count } = this;
    const width = count[0];
    let total = 0;
    for (let k = 0; k < count[2]; k++) {
      let layer = 0;
      for (let j = 0; j < count[1]; j++) {
        const at = low[0] + size[0] * (low[1] + j + size[1] * (low[2] + k));
        let row = 0;
        for (let i = 0; i < width; i++) row += wx[i] * values[at + i];
        layer += wy[j] * row;
      }
      total += wz[k] * layer;
    }
    return total;
  }

  /** The coarsest level that can serve a kernel, built if need be. */
  levelFor(sigmas: Vec3): Level | null {
    const spacing = Math.min(sigmas[0], sigmas[1], sigmas[2]) / Math.sqrt(BLUR * BLUR + MIN_REST * MIN_REST);
    const index = Math.floor(Math.log(spacing / this.finest) / Math.log(LEVEL_RATIO));
    if (index < 0 || index > MAX_LEVEL) return null;
    if (this.levels[index] === undefined) this.levels[index] = this.build(this.finest * LEVEL_RATIO ** index);
    return this.levels[index];
  }

  private build(spacing: number): Level | null {
    const { lattice } = this;
    const { min, max } = lattice.extent;
    const margin = CUT * BLUR * spacing;
    const origin = min.map((value) => value - margin) as Vec3;
    const size = max.map((value, axis) => Math.ceil((value + margin - origin[axis]) / spacing) + 1) as Vec3;
    const low = min.map((value) => lattice.indexOf(value) & ~31);
    const cells = max.map((value, axis) => (lattice.indexOf(value) | 31) + 1 - low[axis]);
    if (size[0] * size[1] * size[2] > MAX_SAMPLES || cells[0] * cells[1] * cells[2] > MAX_LATTICE_CELLS) return null;
    // below[axis][sample][line]: the mass that a sample's blur has below a lattice line.
    const below = size.map((samples, axis) =>
      Array.from({ length: samples }, (_, sample) =>
        new Float64Array(cells[axis] + 1).map((_, line) =>
          exceedance(origin[axis] + sample * spacing - lattice.edge(low[axis] + line), BLUR * spacing),
        ),
      ),
    );
    const values = new Float32Array(size[0] * size[1] * size[2]);
    const row = new Float64Array(size[0]);
    const layer = new Float64Array(size[0] * size[1]);
    for (let z = 0; z < cells[2]; z++) {
      layer.fill(0);
      for (let y = 0; y < cells[1]; y++) {
        let blocked = false;
        for (let x = 0; x < cells[0]; x += 32) {
          const rows = lattice.rows((low[0] + x) >> 5, (low[1] + y) >> 5, (low[2] + z) >> 5);
          const bits = rows.length > 0 ? rows[(y & 31) + 32 * (z & 31)] : 0;
          if (bits === 0) continue;
          if (!blocked) row.fill(0);
          blocked = true;
          for (let i = 0; i < size[0]; i++)
            if (below[0][i][x] !== below[0][i][x + 32]) row[i] += rowMass(bits, below[0][i], x);
        }
        if (blocked) spread(row, below[1], y, layer);
      }
      spread(layer, below[2], z, values);
    }
    return { spacing, origin, size, values };
  }
}

/** Adds `slice`, which fills lattice cell `cell` of the next axis, to every sample of that axis that it reaches. */
function spread(slice: Float64Array, below: Float64Array[], cell: number, target: Float32Array | Float64Array): void {
  for (let sample = 0; sample < below.length; sample++) {
    const weight = below[sample][cell + 1] - below[sample][cell];
    if (weight < 1e-12) continue;
    for (let i = 0, at = sample * slice.length; i < slice.length; i++) target[at + i] += weight * slice[i];
  }
}
