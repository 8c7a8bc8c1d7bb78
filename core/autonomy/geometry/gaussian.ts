const TABLE_STEPS = 64;
/** Beyond this many sigmas the tail, under 1e-44, is taken as zero. */
const TABLE_END = 14;

function normalDensity(z: number): number {
  return Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
}

/** The upper tail for z >= 0 to machine precision: a series near the mean, Laplace's continued fraction beyond. */
function exactTail(z: number): number {
  let sum = 0;
  if (z < 2.5) {
    for (let term = z, n = 1; n < 120; n += 2, term *= (z * z) / n) sum += term;
    return 0.5 - normalDensity(z) * sum;
  }
  for (let n = 150; n > 0; n--) sum = n / (z + sum);
  return normalDensity(z) / (z + sum);
}

/** A function's value and its rise over one step, in turn, at each step of the table. */
function tabulate(valueAt: (z: number) => number, slopeAt: (z: number) => number): Float64Array {
  const rows = Array.from({ length: TABLE_END * TABLE_STEPS + 1 }, (_, i) => i / TABLE_STEPS);
  return Float64Array.from(rows.flatMap((z) => [valueAt(z), slopeAt(z) / TABLE_STEPS]));
}

/** Cubic, for z from 0 up to the table's end. The relative error is under 1e-6 within 8 sigmas. */
function interpolate(table: Float64Array, z: number): number {
  const scaled = z * TABLE_STEPS;
  const i = scaled | 0;
  const t = scaled - i;
  const rise = table[2 * i + 2] - table[2 * i];
  const a = table[2 * i + 1];
  const b = table[2 * i + 3];
  return table[2 * i] + t * (a + t * (3 * rise - 2 * a - b + t * (a + b - 2 * rise)));
}

const normalTails = tabulate(exactTail, (z) => -normalDensity(z));
const radialTails = tabulate(
  (z) => 2 * (exactTail(z) + z * normalDensity(z)),
  (z) => -2 * z * z * normalDensity(z),
);

/** P(Z > z) for a standard normal. */
export function normalTail(z: number): number {
  const tail = Math.abs(z) >= TABLE_END ? 0 : interpolate(normalTails, Math.abs(z));
  return z > 0 ? tail : 1 - tail;
}

/** P(error > margin) along one axis. With no error, touching counts. */
export function exceedance(margin: number, sigma: number): number {
  return sigma > 0 ? normalTail(margin / sigma) : margin > 0 ? 0 : 1;
}

/** P(low <= error <= high) along one axis, taken from the nearer tail to keep small values accurate. */
export function intervalMass(low: number, high: number, sigma: number): number {
  if (sigma <= 0) return low <= 0 && high >= 0 ? 1 : 0;
  return low + high > 0
    ? normalTail(low / sigma) - normalTail(high / sigma)
    : normalTail(-high / sigma) - normalTail(-low / sigma);
}

/** P(|error| > margin) in three dimensions: a bound for any covariance whose widest axis is `sigma`. */
export function radialTail(margin: number, sigma: number): number {
  if (margin <= 0) return 1;
  if (margin >= TABLE_END * sigma) return 0;
  const z = margin / sigma;
  return z >= TABLE_END ? 0 : interpolate(radialTails, z);
}

/** The z for which P(Z > z) = `tail`. */
export function tailQuantile(tail: number): number {
  if (tail >= 0.5) return tail === 0.5 ? 0 : -tailQuantile(1 - tail);
  if (tail < 1e-40) return TABLE_END;
  let z = Math.sqrt(-2 * Math.log(2 * tail));
  for (let i = 0; i < 5; i++) {
    const current = normalTail(z);
    z += (Math.log(current / tail) * current) / normalDensity(z);
  }
  return z;
}

/** The Mahalanobis radius that holds 95% of a Gaussian in three dimensions. */
export const FUNNEL_SIGMAS = 2.7955;
