import type { Drift } from '../geometry/drift.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import type { Trail } from '../motion/trail.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { TrafficRisk } from './traffic-risk.ts';
import type { Visibility } from './visibility.ts';

/** What is known at one moment. It holds until the next report or scan. */
export interface Snapshot {
  /** The vehicle, its limits of risk, and its link's coast. */
  readonly context: PlanningContext;
  /** Prices beliefs against the prior, the zones, and the map with its guessed solids. */
  readonly obstacles: Propagator;
  readonly visibility: Visibility;
  readonly traffic?: TrafficRisk;
  /** Seconds from one cycle to the next. */
  readonly lookAhead: number;
  /** The velocity at which the vehicle is being carried off, if it cannot keep its place. */
  readonly set?: Vec3;
}

/** Where a motion begins. */
export interface Start {
  /** On the vehicle's clock, s. */
  time: number;
  state: MotionState;
  /** Gathered on the way there from the present pose. */
  drift: Drift;
  /** The risk at that instant that has been paid for already. */
  paidRisk: number;
  trail: Trail;
}

/** Every way in which a rule may be set aside. docs/guarantee.md gives the bounds of each. */
export type Waiver = 'launch' | 'own-track' | 'no-worse-than-staying' | 'least-risk';

/** A motion that someone would like the vehicle to make. Nothing in it is trusted. */
export interface Candidate {
  /** One step apart. The first stands for the start. */
  states: readonly MotionState[];
  /** How many steps are wanted, if not all. The rest may serve as the backup. */
  wanted?: number;
  /** The least that is worth having, if it is cut short: some metres, to which a hull's swing adds, or all that is wanted. */
  least?: number | 'all';
  /** It is not wanted if its backup is to come back. */
  isOneWay?: boolean;
  waiver?: Exclude<Waiver, 'least-risk'>;
}

/** Bounds on the chance of collision at one state, and of a first collision in the step that leads to it. */
export interface Price {
  risk: number;
  cost: number;
}

/** Why a motion may go no further. */
export interface Obstruction {
  /**
   * `limits` is a step that the vehicle cannot make, and `obstacle` one that breaks p_safe. `unseen-level` is a climb or
   * dive into a layer that a level scanner has not seen.
   */
  cause: 'limits' | 'obstacle' | 'budget' | 'traffic' | 'unseen' | 'unseen-level' | 'no-backup';
  at: MotionState;
  /** The cells that would have to be seen. */
  unseen: Vec3[];
  /** It is the coast from there that is barred, so a slower vehicle might pass. */
  isOnCoast?: boolean;
}

/** The causes that a wider berth, or a sharper map, would mend. */
export const TOO_RISKY: Obstruction['cause'][] = ['budget', 'obstacle', 'no-backup'];

export interface Rejection extends Obstruction {
  candidate: Candidate;
}

/** Leave to fly `states`. Only the verifier can issue one. */
export interface Certificate {
  readonly start: number;
  /** As much of the candidate as is safe, and then the backup. They end where the vehicle can stay. */
  readonly states: readonly MotionState[];
  readonly prices: readonly Price[];
  /** Up to this index they are the candidate's own. */
  readonly branch: number;
  /** If the backup stops and then goes back along the trail, the indices at which it stops and sets off again. */
  readonly retreat?: { stopsAt: number; leavesAt: number };
  /** A bound on the chance of collision in flying them and staying at their end, or in a coast from any of them. */
  readonly cost: number;
  readonly waiver?: Waiver;
  /** Why they keep to less of the candidate than was wanted. */
  readonly cut?: Obstruction;
}
