import type { Belief } from '../planning/belief.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';

/** A place where the vehicle can stay is one where the budget pays for this many seconds of waiting. */
export const STAY_SECONDS = 60;
/** A way out leads to where that costs only this share of the budget, so that the next echo does not undo it. */
const REFUGE_SHARE = 0.05;

/**
 * Of what is left, the share that one route or certificate may cost. Walls prove thicker as more of them is seen, so none
 * takes all, and what is being flown may grow dearer before it is cut short.
 */
const SHARES = { outward: 0.25, final: 0.25, homeward: 0.5, flown: 0.6 };

/**
 * What a motion may cost, once `spent` of 1 - p_mission is gone. On the way out, as much again is kept for the way home.
 * On the final leg at most half of what is left is kept, since arriving ends the need for it.
 * Nothing is granted anew: when there is no more, the vehicle makes only moves that cost less than an instant in clear water.
 */
export function allowanceFor(use: keyof typeof SHARES, spent: number, { task, clearRisk }: PlanningContext): number {
  const left = task.pMission === undefined ? Infinity : 1 - task.pMission - spent;
  if (left < 0) return clearRisk;
  const spare = left - (use === 'outward' ? spent : use === 'final' ? Math.min(spent, left / 2) : 0);
  return Math.max(SHARES[use] * spare, Math.min(clearRisk, SHARES[use] * left));
}

/** Seconds of piloting for which p_pilot is the promise. */
export const PILOT_PERIOD = 600;

/** As `allowanceFor`, for a motion that the sticks ask for, once they have `spent` so much within the period. */
export function pilotAllowanceFor(use: keyof typeof SHARES, spent: number, context: PlanningContext): number {
  const left = 1 - context.pPilot - spent;
  return left < 0 ? context.clearRisk : SHARES[use === 'flown' ? use : 'outward'] * left;
}

/** Whether `belief` is at a place that is worth retreating to. */
export function isRefuge(propagator: Propagator, belief: Belief, budget: number): boolean {
  return propagator.costOfWaiting(belief, STAY_SECONDS) <= REFUGE_SHARE * budget;
}
