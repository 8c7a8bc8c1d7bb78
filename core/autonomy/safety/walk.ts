import { norm, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';
import type { Belief } from '../planning/belief.ts';
import { Propagator } from '../planning/propagator.ts';
import { STAY_SECONDS } from './budget.ts';
import type { Obstruction, Snapshot, Start } from './certificate.ts';
import { coastFrom } from './coast.ts';
import { contactRisk } from './mission-risk.ts';

/** A step may exceed the limits of speed and turn by this factor, and those of acceleration by that. Tracking takes it up. */
const [RATE_SLACK, ACCELERATION_SLACK] = [1.05, 2];
/** In a current, the turn that a Hold would make is tried from every so many states. */
const STEMMING_STRIDE = 5;

/** One state of a motion, and the way to it. */
export interface Step {
  belief: Belief;
  before?: Step;
  index: number;
  /** The most that it costs to come this far, or to coast from any state on the way. */
  worst: number;
}

/** The unseen cells that bar the body from a state. `undefined` lets it pass, and an empty list bars it all the same. */
export type SightTest = (state: MotionState, isCoasting: boolean) => Vec3[] | undefined;

/** Carries a belief along states, and puts every test of a single step to each. The verifier is its only user. */
export class Walk {
  readonly root: Step;
  readonly propagator: Propagator;
  private readonly snapshot: Snapshot;
  private readonly budget: number;

  /** With `ignoresPSafe`, the chance of collision bars no step. It is priced all the same. */
  constructor(snapshot: Snapshot, start: Start, budget: number, ignoresPSafe: boolean) {
    const { dynamics, check, rules } = snapshot.obstacles;
    this.snapshot = snapshot;
    this.budget = budget;
    this.propagator = new Propagator(dynamics, check, { ...rules, retreating: ignoresPSafe });
    const belief = this.propagator.begin(start.state, start.drift);
    belief.totalRisk = Math.max(0, belief.risk - start.paidRisk);
    this.root = { belief, index: 0, worst: belief.totalRisk };
  }

  /** Goes on from `from` through `states` until something bars one. `isChecked` is unset for states that were flyable when they were sent. */
  along(
    from: Step,
    states: readonly MotionState[],
    sight: SightTest,
    isChecked: boolean = true,
  ): { end: Step; obstruction?: Obstruction } {
    const { model } = this.propagator.dynamics;
    let end = from;
    for (const state of states) {
      const isFlyable = !isChecked || canStep(end.belief.state, state, model);
      const next = isFlyable ? this.step(end, state, sight) : { cause: 'limits' as const };
      if ('cause' in next) return { end, obstruction: { at: state, unseen: [], ...next } };
      end = next;
    }
    return { end };
  }

  /** As `along`, whatever bars the way. */
  regardless(from: Step, states: readonly MotionState[]): Step {
    let end = from;
    for (const state of states) {
      const belief = end.belief.clone();
      this.propagator.moveTo(belief, state);
      end = { belief, before: end, index: end.index + 1, worst: belief.totalRisk };
    }
    return end;
  }

  /** The cost of coming to `end` and staying there: at rest, or on the circle that it has just flown. */
  costOfStaying(end: Step): number {
    const { limits } = this.propagator.dynamics.model;
    const lap = limits.minSpeed > 0 ? Math.ceil((2 * Math.PI) / (limits.maxTurnRate * STEP)) : 0;
    const { totalRisk } = end.belief;
    const staying = lap
      ? ((totalRisk - stepAt(end, end.index - lap).belief.totalRisk) * STAY_SECONDS) / (lap * STEP)
      : this.propagator.costOfWaiting(end.belief, STAY_SECONDS);
    return Math.max(end.worst, totalRisk + staying);
  }

  private step(
    from: Step,
    state: MotionState,
    sight: SightTest,
  ): Step | (Partial<Obstruction> & Pick<Obstruction, 'cause'>) {
    const { propagator, snapshot, budget } = this;
    const [belief, index] = [from.belief.clone(), from.index + 1];
    const isValid = propagator.moveTo(belief, state);
    const unseen = sight(state, false);
    // What has not been seen is taken for solid behind a surface, so a look may clear an obstacle too.
    if (unseen)
      return {
        cause: snapshot.visibility.isBlindClimb(state, this.root.belief.state) ? 'unseen-level' : 'unseen',
        unseen,
      };
    if (!isValid) return { cause: 'obstacle' };
    if (belief.totalRisk > budget) return { cause: 'budget' };
    if (propagator.dynamics.model.current && index % STEMMING_STRIDE === 0 && !propagator.end(belief.clone(), 0))
      return { cause: 'no-backup' };
    const { points, seconds } = coastFrom(snapshot.context, from.belief.state, state);
    const ghost = points.length > 0 ? belief.clone() : belief;
    let cost = belief.totalRisk;
    for (const point of points) {
      const before = ghost.risk;
      if (!propagator.moveTo(ghost, point)) return { cause: 'obstacle', isOnCoast: true };
      cost += contactRisk(before, ghost.risk, propagator.dynamics.tracking.bandwidth, seconds);
      if (cost > budget) return { cause: 'budget', isOnCoast: true };
      const hidden = sight(point, true);
      if (hidden) return { cause: 'unseen', unseen: hidden, isOnCoast: true };
    }
    return { belief, before: from, index, worst: Math.max(from.worst, cost) };
  }
}

/** The step on the way to `end` that has this index, or else the first. */
export function stepAt(end: Step, index: number): Step {
  let step = end;
  while (step.before && step.index > index) step = step.before;
  return step;
}

/** Every step from the first to `end`. */
export function stepsTo(end: Step): Step[] {
  const steps = new Array<Step>(end.index + 1);
  for (let step: Step | undefined = end; step; step = step.before) steps[step.index] = step;
  return steps;
}

/** Whether the vehicle can go from one state to the other in a step. No bound holds for one that is left behind. */
function canStep(from: MotionState, to: MotionState, { limits, current, holdsZ }: MotionModel): boolean {
  const { maxSpeed, maxAcceleration, maxTurnRate, maxPitchRate } = limits;
  const flow = current ? norm(...current) : 0;
  const change = ACCELERATION_SLACK * (maxAcceleration + maxSpeed * (maxTurnRate + maxPitchRate)) * STEP + flow;
  const [vx, vy, vz] = [(to.x - from.x) / STEP, (to.y - from.y) / STEP, (to.z - from.z) / STEP];
  return (
    Math.max(to.speed, norm(vx, vy, vz)) <= RATE_SLACK * maxSpeed + flow &&
    Math.abs(to.speed - norm(to.vx, to.vy, to.vz)) <= 1e-6 &&
    norm(to.vx - from.vx, to.vy - from.vy, to.vz - from.vz) <= change &&
    norm(to.vx - vx, to.vy - vy, to.vz - vz) <= change / 2 &&
    Math.abs(wrapAngle(to.yaw - from.yaw)) <= RATE_SLACK * maxTurnRate * STEP &&
    Math.abs(to.pitch) <= RATE_SLACK * limits.maxPitch &&
    (!holdsZ || to.vz === 0)
  );
}
