import type { PlanningContext } from '../planning/planning-context.ts';

/**
 * The share of what is left that each may cost: a whole route, a new certificate, and one that is checked again. Walls
 * prove thicker as more of them is seen, so each leaves the next some room, and none takes all.
 */
const SHARES = { route: +(process.env.SR ?? 0.25), certificate: +(process.env.SC ?? 0.25), recheck: 0.5 };

/**
 * What may be spent on one thing, once `spent` of 1 - p_mission is gone. If evidence has broken the promise, nothing is
 * granted again: the vehicle then makes only moves that cost no more than an instant in clear water.
 */
export function allowanceFor(use: keyof typeof SHARES, spent: number, { task, clearRisk }: PlanningContext): number {
  const left = task.pMission === undefined ? Infinity : 1 - task.pMission - spent;
  return left < 0 ? clearRisk : SHARES[use] * left;
}
