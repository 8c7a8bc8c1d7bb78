import { distance, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import type { EscapeBounds, Propagator } from '../planning/propagator.ts';

/**
 * The way out of a place that already breaks the limits, as when an obstacle is first seen close by. Its bounds are set
 * once, as it begins, so that no later cycle can grant itself more.
 */
export class Escape {
  private bounds: EscapeBounds | undefined;
  private last: Vec3 | undefined;

  /** Gives `propagator` what is left of the escape, for a vehicle that has come to `state`. */
  bind(propagator: Propagator, state: MotionState): void {
    const metres = distance(this.last ?? toVec3(state), (this.last = toVec3(state)));
    const { rules } = propagator;
    const { allowedRisk: risk, allowedTrespass: trespass, leastRoom: room } = propagator.begin(state);
    const { collision, trespass: outside, clearance } = propagator.check;
    const fresh = { risk, trespass, room, length: rules.escapeLength };
    if (Math.max(collision, outside) <= rules.riskLimit && clearance >= 0) this.bounds = undefined;
    else this.bounds = this.bounds ? { ...this.bounds, length: Math.max(0, this.bounds.length - metres) } : fresh;
    rules.escape = this.bounds ?? fresh;
  }
}
