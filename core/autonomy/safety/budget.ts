import { normalTail, tailQuantile } from '../geometry/gaussian.ts';
import type { Belief } from '../planning/belief.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';

/** A place where the vehicle can stay is one where the budget pays for this many seconds of waiting. */
export const STAY_SECONDS = 60;
/** A way out leads to where that costs only this share of the budget, so that the next echo does not undo it. */
const REFUGE_SHARE = 0.05;

/**
 * Walls prove nearer as more of them is seen, so a motion must still fit what is left if they come this many sigmas nearer.
 * Of a budget of 0.1% that leaves it a quarter, a half and 60%. A loose budget is less touchy, and may be used more fully.
 */
const HEADROOM = { outward: 0.4, homeward: 0.2, flown: 0.15 };

/**
 * What a motion may cost, once `spent` of 1 - p_mission is gone. On the way out, as much again is kept for the way home.
 * Nothing is granted anew: when there is no more, the vehicle makes only moves that cost less than an instant in clear water.
 */
export function allowanceFor(use: keyof typeof HEADROOM, spent: number, { task, clearRisk }: PlanningContext): number {
  const left = task.pMission === undefined ? Infinity : 1 - task.pMission - spent;
  if (left < 0) return clearRisk;
  const spare = use === 'outward' ? left - spent : left;
  if (left === Infinity) return left;
  const share = left > 0 ? normalTail(tailQuantile(left) + HEADROOM[use]) / left : 0;
  return Math.max(share * spare, Math.min(clearRisk, share * left));
}

/** Whether `belief` is at a place that is worth retreating to. */
export function isRefuge(propagator: Propagator, belief: Belief, budget: number): boolean {
  return propagator.costOfWaiting(belief, STAY_SECONDS) <= REFUGE_SHARE * budget;
}
