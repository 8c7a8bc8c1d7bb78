import type { AnchoredBias } from '../geometry/bias.ts';
import type { DriftRates } from '../geometry/drift.ts';
import { distance, lerp, type Vec3 } from '../geometry/vector.ts';
import type { Navigation } from './navigation.ts';

/** Places of the variances of x and y in a pose covariance. */
const LEVEL_AXES = [0, 7];

/**
 * Follows the place from which a bias has been displacing the vehicle. That is where it was first heard, until a fix
 * takes away a share of the error, and so draws the place that share of the way to the vehicle.
 */
export class BiasAnchor {
  private readonly rates: DriftRates;
  private readonly hasFixes: boolean;
  private last: (Navigation & { anchor: Vec3 }) | undefined;

  /** With `hasFixes`, the mission promises fixes throughout, so a covariance that fails to grow is their doing. */
  constructor(rates: DriftRates, hasFixes: boolean) {
    this.rates = rates;
    this.hasFixes = hasFixes;
  }

  follow(navigation: Navigation): AnchoredBias | undefined {
    if (!this.rates.bias) return undefined;
    const { last = { ...navigation, anchor: navigation.position } } = this;
    const isFixed = !navigation.modelled && (this.hasFixes || distance(last.offset, navigation.offset) > 0);
    const grown = this.rates.horizontal * distance(last.position, navigation.position);
    const shares = LEVEL_AXES.map((at) => navigation.covariance[at] / (last.covariance[at] + grown));
    const kept = isFixed && shares.every(Number.isFinite) ? Math.min(1, Math.max(...shares)) : 1;
    const anchor = lerp(navigation.position, last.anchor, kept);
    this.last = { ...navigation, anchor };
    return { ...this.rates.bias, anchor };
  }
}
