import { norm } from '../geometry/vector.ts';

/** In cells. Each band runs from the last of these to the next. */
const BAND_ENDS = [8, 16, 32];
/** In cells: two rays that stay this close together cross nearly the same cells, and pass the same echoes. */
const ALIKE = 0.5;

/**
 * A fine scanner's rays share their first cells. So within each band of range, a ray is left to the last one that was
 * walked there, if that lies close beside it. What is not walked is not freed, so this errs toward unknown space.
 */
export class RayBundles {
  /** For each band, the last ray that was walked in it: its unit direction and its length. */
  private readonly walked = new Float64Array(4 * BAND_ENDS.length);

  /** Call this before each set of rays from one place. */
  reset(): void {
    this.walked.fill(0);
  }

  /** How far out the walk of the next ray must start, in cells. */
  startOf(x: number, y: number, z: number, length: number): number {
    const { walked } = this;
    let start = 0;
    let band = 0;
    for (; band < BAND_ENDS.length; band++) {
      const end = Math.min(length, BAND_ENDS[band]);
      const at = 4 * band;
      if (end * norm(x - walked[at], y - walked[at + 1], z - walked[at + 2]) >= ALIKE) break;
      start = Math.max(start, Math.min(end, walked[at + 3] - 1));
      if (start < BAND_ENDS[band]) break;
    }
    // One that only adds its last cell or two stands for no other.
    for (; band < BAND_ENDS.length && length - start > 2; band++) {
      walked[4 * band] = x;
      walked[4 * band + 1] = y;
      walked[4 * band + 2] = z;
      walked[4 * band + 3] = length;
    }
    return start;
  }
}
