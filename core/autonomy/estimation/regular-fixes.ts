import type { VehicleSpec } from '../motion/vehicle.ts';

/** Position fixes that are to be had throughout: the seconds between them, and one sigma of each, m. */
export interface RegularFixes {
  period: number;
  sigma: number;
}

/**
 * The variance at which the position settles, just before each fix, m^2. It is the Kalman filter's steady state
 * (q + sqrt(q^2 + 4 q r)) / 2, where q is what drift and bias add between two fixes at top speed, and r is a fix's variance.
 */
export function settledVariance({ period, sigma }: RegularFixes, { limits, drift, bias }: VehicleSpec): number {
  const stride = period * limits.maxSpeed;
  const added = drift ** 2 * stride + (Math.max(bias?.scale ?? 0, bias?.heading ?? 0) * stride) ** 2;
  return (added + Math.sqrt(added * added + 4 * added * sigma * sigma)) / 2;
}
