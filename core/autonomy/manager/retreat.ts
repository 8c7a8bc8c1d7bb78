import type { Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { findWayOut, type WayOut } from '../planning/way-out.ts';
import type { Frame } from '../planning/frame.ts';
import type { Visibility } from '../safety/visibility.ts';
import type { Views } from '../planning/map-views.ts';
import type { RiskBudget } from './risk-budget.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { StandingPlan } from '../planning/standing-plan.ts';

/** Times that the vehicle may back out to clear water on its way to one target, before that counts as having no plan. */
const MAX_RETREATS = 5;
/** Ways out are compared by risks refined to this share of clear water's. */
const PRECISION = 0.01;

/** The way out is watched once the way in has cost this share of what is left. */
const NOTICEABLE_SHARE = 0.02;
/** It is taken while the budget is still this many times its risk, which grows with each cycle and as walls are seen again. */
const WAY_OUT_MARGIN = 2.5;
/** A way out whose end has not been seen is charged all that is left, and this many times the way in. */
const UNSEEN_FACTOR = 3;
/** Steps between the states of a plan that are tried as its way out. */
const EXIT_STRIDE = 5;
/** A retreat is given up after this many times what it was to take, and this many seconds for looking round. */
const TIME_FACTOR = 3;
const TIME_SLACK = 60;

/** A vehicle with no plan does not wait where waiting is risky. It makes for clear water, whatever the limits say. */
export class Retreat {
  isUnderWay = false;
  /** One was needed, and none was found. */
  isImpossible = false;
  private count = 0;
  private deadline = Infinity;
  private readonly context: PlanningContext;
  private readonly visibility: Visibility;

  constructor(context: PlanningContext, visibility: Visibility) {
    this.context = context;
    this.visibility = visibility;
  }

  get isTooFrequent(): boolean {
    return this.count >= MAX_RETREATS;
  }

  reset(): void {
    [this.isUnderWay, this.isImpossible, this.count] = [false, false, 0];
  }

  /**
   * Whether the vehicle is at risk at the frame, or on the way that it is committed to from there. Waiting spends
   * p_mission's budget. Without one, it need only keep to p_safe.
   */
  isNeeded({ belief, beyond }: Frame, { guarding }: Views): boolean {
    const { task, clearRisk } = this.context;
    const limit = task.pMission === undefined ? 1 - task.pSafe : clearRisk;
    return beyond.some((state) => !guarding.isWithin(limit, state, belief.drift));
  }

  /**
   * Whether `plan` leads on through a narrow way whose far end has not been seen, when the budget only just covers the
   * least risky way out that has been. `paths` are as in `RetreatTerms`.
   */
  isLastChance(frame: Frame, views: Views, plan: MotionState[], paths: Vec3[][], budget: RiskBudget): boolean {
    const { guarding } = views;
    if (budget.wayIn <= NOTICEABLE_SHARE * budget.left) return false;
    const isExit = (state: MotionState, i: number): boolean =>
      (i === plan.length - 1 || (i % EXIT_STRIDE === 0 && guarding.isWithin(this.context.clearRisk, state))) &&
      this.visibility.unseenAt(state, plan[0]).length === 0;
    if (plan.some(isExit)) return false;
    const way = this.find(frame, views, paths, budget);
    return way !== undefined && WAY_OUT_MARGIN * way.risk > budget.left;
  }

  /** Begins a retreat, or renews the one under way. */
  plan(frame: Frame, views: Views, paths: Vec3[][], budget: RiskBudget): StandingPlan | undefined {
    const way = this.isUnderWay && frame.time > this.deadline ? undefined : this.find(frame, views, paths, budget);
    if (way && !this.isUnderWay) {
      this.count++;
      this.deadline = frame.time + TIME_FACTOR * way.states.length * STEP + TIME_SLACK;
    }
    [this.isUnderWay, this.isImpossible] = [way !== undefined, way === undefined];
    return way && new StandingPlan(frame, way.states);
  }

  private find(frame: Frame, { planning, guarding }: Views, paths: Vec3[][], budget: RiskBudget): WayOut | undefined {
    const { context, visibility } = this;
    const { clearRisk, scale } = context;
    const { state, drift } = frame.belief;
    const propagator = context.propagator(
      { ...guarding.check.surroundings, blind: planning.check.surroundings.blind },
      { riskBudget: Infinity, retreating: true, escape: guarding.rules.escape, ...visibility.rules },
    );
    const maxSlope = Math.min(visibility.maxSlope, context.dynamics.model.maxSlope);
    const left = budget.left < Infinity ? budget.left : 0;
    const unseenCost = left + UNSEEN_FACTOR * budget.wayIn;
    const isSeen = (states: MotionState[]): boolean => visibility.unseenAt(states.at(-1)!, state).length === 0;
    return propagator.refinedTo(PRECISION * clearRisk, () =>
      findWayOut(
        { start: propagator.begin(state, drift), propagator, scale, maxSlope },
        { clearRisk, budget: left, unseenCost, paths, isSeen },
      ),
    );
  }
}
