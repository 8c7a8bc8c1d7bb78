import { Drift } from '../geometry/drift.ts';
import { norm } from '../geometry/vector.ts';
import { MotionState, STEP, type Control } from '../motion/model.ts';
import type { Dynamics } from '../motion/vehicle.ts';
import { contactRisk } from '../safety/mission-risk.ts';
import { NO_MARGINS, type RiskCheck } from '../safety/risk-check.ts';
import { Belief } from './belief.ts';

export interface SafetyRules {
  /** 1 - p_safe. */
  riskLimit: number;
  /** What is left of 1 - p_mission; Infinity without one. */
  riskBudget: number;
  /** Passing obstacles nearer than `COMFORT_SIGMAS` and this many metres costs extra. Without it, only length counts. */
  berth?: number;
  /** Metres after which position fixes are expected to stop drift from growing. */
  driftHorizon: number;
  /** Metres within which a start that breaks the limits must be left. */
  escapeLength: number;
}

export const COMFORT_SIGMAS = 5;
/** The cost of a second, as a share of the distance that it covers at full speed. It breaks ties against dawdling. */
const TIME_COST = 0.03;
/** The extra cost of a metre flown touching an obstacle. */
const CLOSENESS_COST = 1.5;
/** On the way out of a bad start, risk may waver this far above its lowest so far. */
const WAVER = 1.1;

/** Carries beliefs forward a step at a time and says whether they stay valid. */
export class Propagator {
  readonly dynamics: Dynamics;
  readonly check: RiskCheck;
  readonly rules: SafetyRules;
  /** Risks are refined until they are below this. */
  private enough: number;
  /** The mean square distance that tracking error adds to a step. It drifts like any other. */
  private readonly jitter: number;
  private readonly next = new MotionState();
  private readonly trial = new Belief();

  constructor(dynamics: Dynamics, check: RiskCheck, rules: SafetyRules) {
    this.dynamics = dynamics;
    this.check = check;
    this.rules = rules;
    this.enough = Math.min(rules.riskLimit, rules.riskBudget * 1e-5);
    this.jitter = 3 * dynamics.tracking.steady[2] * STEP * STEP;
  }

  /** Runs `task` with risks refined down to `enough`, as for figures that are reported and not only compared. */
  refinedTo<T>(enough: number, task: () => T): T {
    const usual = this.enough;
    this.enough = Math.min(usual, enough);
    const result = task();
    this.enough = usual;
    return result;
  }

  begin(state: MotionState, drift: Drift = new Drift()): Belief {
    const { check, rules } = this;
    const belief = new Belief();
    belief.state.copy(state);
    belief.drift.copy(drift);
    belief.lever.x = state.x;
    belief.lever.y = state.y;
    check.assess(state, drift, this.enough);
    belief.risk = check.collision;
    belief.room = check.room;
    belief.allowedRisk = belief.allowedTrespass = Infinity;
    belief.leastRoom = -Infinity;
    this.tighten(belief);
    if (rules.escapeLength === 0) this.endEscape(belief);
    return belief;
  }

  steer(belief: Belief, control: Control): boolean {
    this.dynamics.model.steer(this.next.copy(belief.state), control);
    return this.moveTo(belief, this.next);
  }

  /** Advances `belief` to `state`, one step on, even if that is invalid. */
  moveTo(belief: Belief, state: MotionState): boolean {
    const { check, rules, dynamics } = this;
    const from = belief.state;
    const step = norm(state.x - from.x, state.y - from.y, state.z - from.z);
    if (belief.length < rules.driftHorizon) {
      belief.drift.advance(state.x, state.y, Math.sqrt(step * step + this.jitter), dynamics.rates);
      belief.lever.x = state.x;
      belief.lever.y = state.y;
    }
    check.assess(state, belief.drift, this.enough, belief.lever);
    const swept = belief.leastRoom < 0 || belief.room + check.room >= step || this.sweepsClear(from, state);
    from.copy(state);
    belief.length += step;
    belief.cost += step * (1 + this.closeness()) + TIME_COST * STEP * dynamics.model.limits.maxSpeed;
    belief.totalRisk += contactRisk(belief.risk, check.collision, dynamics.tracking.bandwidth, STEP);
    belief.risk = check.collision;
    belief.room = check.room;
    if (belief.length > rules.escapeLength) this.endEscape(belief);
    const valid =
      swept &&
      check.collision <= belief.allowedRisk &&
      check.trespass <= belief.allowedTrespass &&
      check.room >= belief.leastRoom &&
      belief.totalRisk <= rules.riskBudget;
    this.tighten(belief);
    return valid;
  }

  /** Advances `belief` through an ending while it stays valid and `visit` agrees. */
  end(belief: Belief, ending: number, visit?: (state: MotionState) => boolean): boolean {
    const { model } = this.dynamics;
    for (let steps = model.endingSteps(belief.state); steps > 0; steps--) {
      model.end(this.next.copy(belief.state), ending);
      if (!this.moveTo(belief, this.next) || visit?.(belief.state) === false) return false;
    }
    return true;
  }

  /** Whether some ending from `belief` is valid. Endings well clear of everything are not rolled out. */
  canEnd(belief: Belief): boolean {
    const { limits, endings } = this.dynamics.model;
    const { speed } = belief.state;
    const reach = (speed * speed) / (2 * limits.maxAcceleration) + (2 * limits.minSpeed) / limits.maxTurnRate;
    if (belief.room - reach > 6 * this.check.worldCovariance(belief.lever, belief.drift).widestSigma()) return true;
    return endings.some((ending) => this.end(this.trial.copy(belief), ending));
  }

  private closeness(): number {
    const { berth } = this.rules;
    if (berth === undefined) return 0;
    const shortfall = 1 - this.check.clearance / (COMFORT_SIGMAS * this.check.sigma + berth);
    return shortfall > 0 ? CLOSENESS_COST * shortfall * shortfall : 0;
  }

  private tighten(belief: Belief): void {
    const { check, rules } = this;
    belief.allowedRisk = Math.max(rules.riskLimit, Math.min(belief.allowedRisk, check.collision * WAVER));
    belief.allowedTrespass = Math.max(rules.riskLimit, Math.min(belief.allowedTrespass, check.trespass * WAVER));
    belief.leastRoom = Math.min(0, Math.max(belief.leastRoom, check.room * WAVER));
  }

  private endEscape(belief: Belief): void {
    belief.allowedRisk = belief.allowedTrespass = this.rules.riskLimit;
    belief.leastRoom = 0;
  }

  /** Whether the body clears everything between two states, so that no step hops a thin wall. */
  private sweepsClear(from: MotionState, to: MotionState): boolean {
    const length = norm(to.x - from.x, to.y - from.y, to.z - from.z);
    for (let share = 0, tries = 0; share < 1; tries++) {
      const x = from.x + (to.x - from.x) * share;
      const y = from.y + (to.y - from.y) * share;
      const room = this.check.roomAt(x, y, from.z + (to.z - from.z) * share, NO_MARGINS);
      if (room < 0 || tries > 50) return false;
      share += Math.max(room, 1e-4) / length;
    }
    return true;
  }
}
