import type { PlanningContext } from '../planning/planning-context.ts';

/** The way back is taken to need this many times as long as it would at top speed, and this many seconds more. */
const [SLOWNESS, SPARE_SECONDS] = [1.6, 30];
/** A task ends once this share of p_mission's budget is spent, so that the way back may cost as much again. */
const RISK_SHARE = 0.45;
/** A battery's drain is known once it has fallen by this many percent. */
const LEAST_FALL = 2;

/** The charge, and that below which the vehicle is recalled, in percent. */
export interface Battery {
  charge: number;
  low: number;
}

export interface Means {
  t: number;
  /** Until the mission's time limit. */
  secondsLeft: number;
  spentRisk: number;
  battery?: Battery;
}

/** Keeps enough time, battery and risk for the way back. */
export class Reserve {
  private readonly context: PlanningContext;
  private first: { t: number; charge: number } | undefined;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  /** Why a vehicle that is `metres` from home, by the map, must turn back now, if it must. */
  whyTurnBack(metres: number, { t, secondsLeft, spentRisk, battery }: Means): string | undefined {
    const { vehicle, pMission } = this.context.task;
    const { maxSpeed, maxTurnRate } = vehicle.limits;
    const needed =
      SPARE_SECONDS + SLOWNESS * (metres / maxSpeed + Math.PI / maxTurnRate + 2 * vehicle.sensor.sweepTime);
    const way = `the ${Math.round(metres)} m back`;
    if (secondsLeft < needed) return `the time that is left is needed for ${way}`;
    if (pMission !== undefined && spentRisk > RISK_SHARE * (1 - pMission))
      return `the risk that is left is needed for ${way}`;
    if (!battery) return undefined;
    if (!this.first || battery.charge > this.first.charge + LEAST_FALL) this.first = { t, charge: battery.charge };
    const fall = this.first.charge - battery.charge;
    const isShort = fall >= LEAST_FALL && (fall / (t - this.first.t)) * needed > battery.charge - battery.low;
    return isShort ? `the battery that is left is needed for ${way}` : undefined;
  }
}
