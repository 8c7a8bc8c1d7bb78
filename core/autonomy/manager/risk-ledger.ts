import { STEP } from '../motion/model.ts';
import { indexAt, type Trajectory } from '../motion/trajectory.ts';
import type { Propagator } from '../planning/propagator.ts';

/** Risks below this are booked at a quick bound. */
const NEGLIGIBLE = 1e-7;

/** The account behind p_mission. Each stretch of the flight is booked once, when no later cycle can change it. */
export class RiskLedger {
  /** An upper bound on the chance of collision over all that has been booked. */
  spent = 0;
  private until = -Infinity;
  private lastRisk = 0;

  /** Books what is new in the first `seconds` of `ahead`, which starts now. */
  book(ahead: Trajectory, seconds: number, propagator: Propagator): void {
    const to = Math.round(seconds / STEP);
    const from = Math.max(0, indexAt(ahead, this.until));
    if (from >= to) return;
    propagator.refinedTo(NEGLIGIBLE, () => {
      const belief = propagator.begin(ahead.states[0]);
      for (let i = 1; i <= from; i++) propagator.moveTo(belief, ahead.states[i]);
      // If the map now shows more risk than was booked here, that rise is booked too.
      [belief.totalRisk, belief.risk] = [0, Math.min(belief.risk, this.lastRisk)];
      for (let i = from + 1; i <= to; i++) propagator.moveTo(belief, ahead.states[i]);
      this.spent = Math.min(1, this.spent + belief.totalRisk);
      this.lastRisk = belief.risk;
    });
    this.until = ahead.start + to * STEP;
  }
}
