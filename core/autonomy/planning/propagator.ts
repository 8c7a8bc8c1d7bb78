import { Drift } from '../geometry/drift.ts';
import type { Placement } from '../geometry/hull.ts';
import { clamp, norm, wrapAngle } from '../geometry/vector.ts';
import { MotionState, STEP, type Control } from '../motion/model.ts';
import { afterMotion, motionBetween } from '../motion/motion-noise.ts';
import type { ErrorCovariance } from '../motion/tracking.ts';
import type { Dynamics } from '../motion/vehicle.ts';
import { contactRisk } from '../safety/mission-risk.ts';
import type { RiskCheck } from '../safety/risk-check.ts';
import { Belief } from './belief.ts';

/** Risks are refined to this share of the budget, since a trajectory sums thousands of them. */
const BUDGET_PRECISION = 1e-4;
/** A step is swept in strides of at least this many metres, or in this many parts where it starts in contact. */
const [MIN_STRIDE, CONTACT_STRIDES] = [1e-4, 16];
/** A step that needs more strides than this grazes something, and is refused. */
const MAX_STRIDES = 50;

/** The most that a start which breaks the limits is allowed, and the metres within which it must be left. */
export interface EscapeBounds {
  risk: number;
  trespass: number;
  room: number;
  length: number;
}

export interface SafetyRules {
  /** 1 - p_safe. */
  riskLimit: number;
  /** What is left of 1 - p_mission; Infinity without one. */
  riskBudget: number;
  /** Risks are refined until they are below this, if that is finer than the limits need. */
  precision?: number;
  /** The whole of 1 - p_mission, for explaining a failure. */
  promisedRisk?: number;
  /** Passing obstacles nearer than `COMFORT_SIGMAS` and this many metres costs extra. Without it, only length counts. */
  berth?: number;
  /** Metres of cost for each unit of a plan's whole risk. Without it, a plan may take all of its budget for nothing. */
  riskCost?: number;
  /**
   * For a plan that is only a forecast beyond its first `from` metres. There, a negligible risk is assessed again only once the
   * vehicle has gone far enough to matter, or `stride` metres. What is sent or shown is always assessed at every step.
   */
  coarse?: { from: number; stride: number };
  /** Metres after which position fixes are expected to stop drift from growing. */
  driftHorizon: number;
  /** Metres within which a start that breaks the limits must be left. */
  escapeLength: number;
  /** What is left of an escape that is under way. Without it, one begins at each start. */
  escape?: EscapeBounds;
  /** In a retreat, every way is over the limit and the least risky is wanted, so the chance of collision bars none. */
  retreating?: boolean;
  /** Metres for which the vehicle must fly level. */
  levelRun?: number;
  /** The steepest that it may be steered after that, as rise over run. */
  maxSlope?: number;
  /** The vehicle's tracking error now, where that is less than the profile's worst. */
  tracking?: ErrorCovariance;
}

export const COMFORT_SIGMAS = 5;
/** The cost of a second, as a share of the distance that it covers at full speed. It breaks ties against dawdling. */
const TIME_COST = 0.03;
/** The extra cost of a metre flown touching an obstacle. */
const CLOSENESS_COST = 1.5;
/** On the way out of a bad start, the odds of collision may rise by this factor above their lowest so far. */
const WAVER = 1.1;
/** Above this, risk is no guide to the way out: the bound may be saturated. Only a retreat leaves such a place. */
const MAX_ESCAPE_RISK = 0.5;
/** The search takes an ending this many sigmas clear of everything to be valid. What is sent has its ending checked. */
const CLEAR_ENDING_SIGMAS = 6;
/** A search tries a stop at this many places along it. */
const STOP_SAMPLES = 3;
/** Risks are never refined below this, however little is left of the budget. */
const FINEST = 1e-15;

const wavered = (risk: number): number => (WAVER * risk) / (1 + (WAVER - 1) * risk);

const turnBetween = (a: MotionState, b: MotionState): number =>
  Math.abs(wrapAngle(b.yaw - a.yaw)) + Math.abs(b.pitch - a.pitch);

/** Quick bounds of this size, added up over a whole plan, take little of its budget. */
const enoughFor = ({ riskLimit, riskBudget, precision = 1 }: SafetyRules): number =>
  Math.min(riskLimit, precision, Math.max(FINEST, riskBudget * BUDGET_PRECISION));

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
  /** The index of the ending that was last valid, which is tried first. */
  private lastEnding = 0;

  constructor(dynamics: Dynamics, check: RiskCheck, rules: SafetyRules) {
    this.dynamics = dynamics;
    this.check = check;
    this.rules = rules;
    this.enough = enoughFor(rules);
    this.jitter = 3 * dynamics.tracking.steady[2] * STEP * STEP;
  }

  limitBudgetTo(riskBudget: number): void {
    this.rules.riskBudget = riskBudget;
    this.enough = enoughFor(this.rules);
  }

  /** Runs `task` with risks refined down to `enough`, as for figures that are reported and not only compared. */
  refinedTo<T>(enough: number, task: () => T): T {
    const usual = this.enough;
    const { coarse } = this.rules;
    [this.enough, this.rules.coarse] = [Math.min(usual, enough), undefined];
    const result = task();
    [this.enough, this.rules.coarse] = [usual, coarse];
    return result;
  }

  /** Without a `drift`, the belief is one of now. */
  begin(state: MotionState, drift: Drift = this.presentDrift()): Belief {
    const { check, rules } = this;
    const belief = new Belief();
    belief.state.copy(state);
    belief.drift.copy(drift);
    belief.lever.x = state.x;
    belief.lever.y = state.y;
    check.time = 0;
    check.assess(state, drift, this.enough);
    belief.risk = check.collision;
    belief.room = check.room;
    // New evidence may have put the start beyond the escape's bounds. It may then go no further beyond them.
    const { risk = Infinity, trespass = Infinity, room = -Infinity } = rules.escape ?? {};
    belief.allowedRisk = Math.min(MAX_ESCAPE_RISK, Math.max(risk, check.collision));
    belief.allowedTrespass = Math.max(trespass, check.trespass);
    belief.leastRoom = Math.min(room, check.room);
    this.tighten(belief);
    if (this.escapeLength === 0) this.endEscape(belief);
    return belief;
  }

  /** Whether the risk at `state` is at most `limit`, however loose the rules are. */
  isWithin(limit: number, state: Placement, drift: Drift = new Drift()): boolean {
    this.check.assess(state, drift, limit);
    return this.check.collision <= limit;
  }

  /** `control`, made no steeper than `belief` may climb or dive. */
  permitted({ length, state }: Belief, control: Control): Control {
    const slope = length < (this.rules.levelRun ?? 0) ? 0 : this.rules.maxSlope;
    if (slope === undefined) return control;
    const rise = slope * norm(control.x - state.x, control.y - state.y, 0);
    return { ...control, z: clamp(control.z, state.z - rise, state.z + rise) };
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
    if (dynamics.motionNoise) {
      const motion = motionBetween(from, state);
      belief.drift.tracking = afterMotion(dynamics.tracking, dynamics.motionNoise, motion, belief.drift.tracking);
    }
    check.time = belief.time += STEP;
    const sweep = check.lever === 0 ? step : step + check.lever * turnBetween(from, state);
    if (sweep < belief.leeway) {
      check.work++;
      belief.leeway -= sweep;
      belief.room -= sweep;
      this.charge(belief, state, step, belief.risk);
      return belief.totalRisk <= rules.riskBudget;
    }
    check.assess(state, belief.drift, this.enough, belief.lever);
    const floor = belief.leastRoom;
    const swept = belief.room + check.room - 2 * floor >= sweep || this.sweepsClear(from, state, sweep, floor);
    belief.closeness = this.closeness();
    belief.room = check.room;
    belief.leeway = this.leewayOf(belief);
    this.charge(belief, state, step, check.collision);
    if (belief.length > this.escapeLength) this.endEscape(belief);
    const valid =
      swept &&
      (check.collision <= belief.allowedRisk || rules.retreating === true) &&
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
    const { check, rules, trial } = this;
    const margin = CLEAR_ENDING_SIGMAS * check.sigmaWithin(reach, belief.state, belief.lever, belief.drift);
    if (belief.room - reach - check.slack > margin) return true;
    const isRough = rules.coarse && limits.minSpeed === 0 && belief.length > rules.coarse.from;
    for (let tries = 0; tries < endings.length; tries++, this.lastEnding = (this.lastEnding + 1) % endings.length)
      if (this.tryEnding(trial.copy(belief), endings[this.lastEnding], margin, isRough ? STOP_SAMPLES : Infinity))
        return true;
    return false;
  }

  /** A bound on the chance of a first collision while the vehicle rests at `belief`. It drifts as it keeps its place. */
  costOfWaiting({ state, drift, risk }: Belief, seconds: number): number {
    const { check, dynamics } = this;
    const later = drift.clone();
    later.advance(state.x, state.y, (Math.sqrt(this.jitter) * seconds) / STEP, dynamics.rates);
    check.assess(state, later, this.enough);
    return contactRisk(risk, check.collision, dynamics.tracking.bandwidth, seconds);
  }

  /** That of a belief of now. */
  presentDrift(): Drift {
    const drift = new Drift();
    drift.tracking = this.rules.tracking;
    return drift;
  }

  private get escapeLength(): number {
    return this.rules.escape?.length ?? this.rules.escapeLength;
  }

  /** Puts `belief` at `state`, where its risk is `risk`, and adds what the step costs. */
  private charge(belief: Belief, state: MotionState, step: number, risk: number): void {
    const { tracking, model } = this.dynamics;
    const contact = contactRisk(belief.risk, risk, tracking.bandwidth, STEP);
    belief.state.copy(state);
    belief.length += step;
    belief.cost += step * (1 + belief.closeness) + TIME_COST * STEP * model.limits.maxSpeed;
    belief.cost += contact * (this.rules.riskCost ?? 0);
    belief.totalRisk += contact;
    belief.risk = risk;
  }

  /** For the belief that has just been assessed. One sigma nearer, a negligible risk is still a small one. */
  private leewayOf({ length }: Belief): number {
    const { check, rules } = this;
    if (!rules.coarse || length < rules.coarse.from || check.collision + check.trespass > this.enough) return 0;
    const spare = Math.max(check.sigma, check.room - CLEAR_ENDING_SIGMAS * check.sigma);
    return Math.min(rules.coarse.stride, check.room, spare);
  }

  /** As `end`, at no more than so many `samples`, and at none that must have `margin` metres of room. */
  private tryEnding(belief: Belief, ending: number, margin: number, samples: number): boolean {
    const { model } = this.dynamics;
    const state = this.next.copy(belief.state);
    const steps = model.endingSteps(state);
    const stride = Math.ceil(steps / samples) || 1;
    for (let left = steps - 1, gone = 0; left >= 0; left--) {
      model.end(state, ending);
      gone += state.speed * STEP;
      if (left % stride !== 0 || (left > 0 && belief.room - gone - this.check.slack > margin)) continue;
      if (!this.moveTo(belief, state)) return false;
      gone = 0;
    }
    return true;
  }

  private closeness(): number {
    const { berth } = this.rules;
    if (berth === undefined) return 0;
    const shortfall = 1 - this.check.clearance / (COMFORT_SIGMAS * this.check.sigma + berth);
    return shortfall > 0 ? CLOSENESS_COST * shortfall * shortfall : 0;
  }

  private tighten(belief: Belief): void {
    const { check, rules } = this;
    belief.allowedRisk = Math.max(rules.riskLimit, Math.min(belief.allowedRisk, wavered(check.collision)));
    belief.allowedTrespass = Math.max(rules.riskLimit, Math.min(belief.allowedTrespass, wavered(check.trespass)));
    belief.leastRoom = Math.min(0, Math.max(belief.leastRoom, check.room * WAVER));
  }

  private endEscape(belief: Belief): void {
    belief.allowedRisk = belief.allowedTrespass = this.rules.riskLimit;
    belief.leastRoom = 0;
  }

  /** Whether the body keeps `floor` metres of room while its parts move by up to `length`, so that no step hops a thin wall. */
  private sweepsClear(from: MotionState, to: MotionState, length: number, floor: number): boolean {
    // An escape may slide along its floor, where the room left would give strides too short to finish.
    const leastStride = floor < 0 ? length / CONTACT_STRIDES : MIN_STRIDE;
    for (let share = 0, tries = 0; share < 1 && length > 0; tries++) {
      const x = from.x + (to.x - from.x) * share;
      const y = from.y + (to.y - from.y) * share;
      const z = from.z + (to.z - from.z) * share;
      const yaw = from.yaw + wrapAngle(to.yaw - from.yaw) * share;
      const room = this.check.roomOf({ x, y, z, yaw, pitch: from.pitch + (to.pitch - from.pitch) * share });
      if (room < floor || tries > MAX_STRIDES) return false;
      share += Math.max(room - floor, leastStride) / length;
    }
    return true;
  }
}
