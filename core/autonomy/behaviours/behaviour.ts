import type { Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { PilotLimit, Sticks } from '../piloting/sticks.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { Nearby } from '../planning/nearby.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { DecisionKind } from '../reporting/reports.ts';
import type { Candidate, Rejection, Snapshot } from '../safety/certificate.ts';
import type { Goal } from '../tasks/task.ts';

/** The vehicle is committed this many look-aheads past the plan’s start, so one late cycle does not slow it. */
const COMMITTED_CYCLES = 2.2;
/** A move shorter than this share of the map's scale is not setting off. */
export const MIN_MOVE = 0.25;

/** All that a behaviour may go by. */
export interface Situation {
  snapshot: Snapshot;
  planStart: PlanStart;
  /** The map as the search sees it. */
  search: Propagator;
  target: Goal;
  /** The plan's states from the plan’s start, if there is a plan that the vehicle is on. */
  route?: readonly MotionState[];
  /** The way on to the target, as far as that is known. */
  path: Vec3[];
  /** What lies round a vehicle that cannot keep its place. */
  nearby?: Nearby;
  pilot?: {
    sticks: Sticks;
    /** How many steps are to be sent. */
    steps: number;
    /** One more look is worth making for these sticks. */
    mayLook: boolean;
    /** The sensor can look round by itself, which leaves the camera where it is. */
    turnsSector: boolean;
    /** The yaw that the pilot had before a look that has been given up. */
    lookedFrom?: number;
  };
  /** What a certificate may cost. */
  budget: number;
  /** The vehicle has no trajectory, so nothing steers it back to its place. */
  isWaiting: boolean;
  /** It is bound for a stop where the budget does not pay for staying. */
  mustLeave: boolean;
  /** What it is flying is certified, and goes back to where it can stay. So staying here is not the worst that it need do. */
  hasWayBack: boolean;
  /** Cycles in a row in which it has not been sent on toward its target. */
  stalls: number;
}

export interface Proposal extends Candidate {
  /** It is wanted only if it costs no more than this. */
  atMost?: number;
  /** Nothing is planned until it has been flown. */
  runsToEnd?: boolean;
  /** The cells that it is to show. Those that stay hidden are avoided. */
  shows?: Vec3[];
  /** Radians to the left to which a scanning sonar's sector is turned for it. */
  sectorTurn?: number;
  /** How it differs from what a pilot asked for. */
  limit?: PilotLimit;
  /** What the operator is told, and what else is to be done, if it is sent. */
  says?: [DecisionKind, string];
  onSent?(): void;
}

/** One way of moving. It sends nothing, and nothing depends on its being right. */
export interface Behaviour {
  /** Yields candidates from the plan’s start, best first. `rejection` is the last of another behaviour's in this cycle. */
  propose(situation: Situation, rejection?: Rejection): Iterable<Proposal>;
}

/** The start of a long motion, which the next cycles will renew. */
export function startOf(states: readonly MotionState[], { lookAhead, context }: Snapshot): Candidate {
  return { states, wanted: Math.ceil((COMMITTED_CYCLES * lookAhead) / STEP), least: MIN_MOVE * context.scale };
}
