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

const tails = Float64Array.from({ length: TABLE_END * TABLE_STEPS + 1 }, (_, i) => exactTail(i / TABLE_STEPS));
const slopes = tails.map((_, i) => -normalDensity(i / TABLE_STEPS) / TABLE_STEPS);

/** P(Z > z) for a standard normal, by cubic interpolation; relative error under 1e-6 within 8 sigmas. */
export function normalTail(z: number): number {
  const scaled = Math.abs(z) * TABLE_STEPS;
  if (scaled >= TABLE_END * TABLE_STEPS) return z > 0 ? 0 : 1;
  const i = scaled | 0;
  const t = scaled - i;
  const rise = tails[i + 1] - tails[i];
  const a = slopes[i];
  const b = slopes[i + 1];
  const tail = tails[i] + t * (a + t * (3 * rise - 2 * a - b + t * (a + b - 2 * rise)));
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
  return 2 * (normalTail(z) + z * normalDensity(z));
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
