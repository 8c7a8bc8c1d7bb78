import type { Vec3 } from './vector.ts';

/** A 3x3 position covariance in square metres. Mutable, so that hot loops allocate nothing. */
export class Covariance {
  xx = 0;
  xy = 0;
  xz = 0;
  yy = 0;
  yz = 0;
  zz = 0;

  /** From nine numbers by rows. */
  static fromRows(rows: readonly number[]): Covariance {
    const result = new Covariance();
    [result.xx, result.xy, result.xz, , result.yy, result.yz, , , result.zz] = rows;
    return result;
  }

  toRows(): number[] {
    return [this.xx, this.xy, this.xz, this.xy, this.yy, this.yz, this.xz, this.yz, this.zz];
  }

  setIsotropic(variance: number): this {
    this.xx = this.yy = this.zz = variance;
    this.xy = this.xz = this.yz = 0;
    return this;
  }

  /** Adds `variance` on each axis. */
  widen(variance: number): this {
    this.xx += variance;
    this.yy += variance;
    this.zz += variance;
    return this;
  }

  scale(factor: number): this {
    this.xx *= factor;
    this.xy *= factor;
    this.xz *= factor;
    this.yy *= factor;
    this.yz *= factor;
    this.zz *= factor;
    return this;
  }

  copy(other: Covariance): this {
    this.xx = other.xx;
    this.xy = other.xy;
    this.xz = other.xz;
    this.yy = other.yy;
    this.yz = other.yz;
    this.zz = other.zz;
    return this;
  }

  /** Turns it anticlockwise about the vertical, by the angle with this cosine and sine. */
  turn(cos: number, sin: number): this {
    const { xx, xy, xz, yy, yz } = this;
    this.xx = cos * cos * xx - 2 * cos * sin * xy + sin * sin * yy;
    this.xy = cos * sin * (xx - yy) + (cos * cos - sin * sin) * xy;
    this.yy = sin * sin * xx + 2 * cos * sin * xy + cos * cos * yy;
    this.xz = cos * xz - sin * yz;
    this.yz = sin * xz + cos * yz;
    return this;
  }

  /** The variance along a unit vector. */
  along(x: number, y: number, z: number): number {
    const diagonal = this.xx * x * x + this.yy * y * y + this.zz * z * z;
    return Math.max(0, diagonal + 2 * (this.xy * x * y + this.xz * x * z + this.yz * y * z));
  }

  /** No direction has a larger standard deviation. Exact when z is uncorrelated with x and y. */
  widestSigma(): number {
    const half = (this.xx - this.yy) / 2;
    const horizontal = this.yy + half + Math.sqrt(half * half + this.xy * this.xy);
    return Math.sqrt(Math.max(horizontal, this.zz, 0) + Math.abs(this.xz) + Math.abs(this.yz));
  }

  narrowestLevelSigma(): number {
    return Math.sqrt(Math.max(0, (this.xx + this.yy) / 2 - Math.hypot((this.xx - this.yy) / 2, this.xy)));
  }

  determinant(): number {
    const { xx, xy, xz, yy, yz, zz } = this;
    return xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  }

  /**
   * Writes to `sigmas` an uncorrelated Gaussian that is at least as wide in every direction, and returns the factor by
   * which its density must be multiplied to lie above this one's everywhere (Infinity if none does).
   */
  diagonalCover(sigmas: Vec3): number {
    const xy = correlation(this.xy, this.xx, this.yy);
    const xz = correlation(this.xz, this.xx, this.zz);
    const yz = correlation(this.yz, this.yy, this.zz);
    const x = 1 + Math.abs(xy) + Math.abs(xz);
    const y = 1 + Math.abs(xy) + Math.abs(yz);
    const z = 1 + Math.abs(xz) + Math.abs(yz);
    sigmas[0] = Math.sqrt(Math.max(0, this.xx * x));
    sigmas[1] = Math.sqrt(Math.max(0, this.yy * y));
    sigmas[2] = Math.sqrt(Math.max(0, this.zz * z));
    const determinant = 1 + 2 * xy * xz * yz - xy * xy - xz * xz - yz * yz;
    return determinant > 1e-12 ? Math.sqrt((x * y * z) / determinant) : Infinity;
  }

  /** The Cholesky factor in the order z, y, x: error = (xz u + xy v + xx w, yz u + yy v, zz u) for unit normals. */
  factor(): Record<'xx' | 'xy' | 'xz' | 'yy' | 'yz' | 'zz', number> {
    const zz = Math.sqrt(Math.max(0, this.zz));
    const yz = zz > 0 ? this.yz / zz : 0;
    const xz = zz > 0 ? this.xz / zz : 0;
    const left = this.yy - yz * yz;
    const yy = left > 1e-12 * this.yy ? Math.sqrt(left) : 0;
    const xy = yy > 0 ? (this.xy - xz * yz) / yy : 0;
    return { zz, yz, xz, yy, xy, xx: Math.sqrt(Math.max(0, this.xx - xz * xz - xy * xy)) };
  }
}

function correlation(covariance: number, a: number, b: number): number {
  return covariance === 0 || a <= 0 || b <= 0 ? 0 : covariance / Math.sqrt(a * b);
}
