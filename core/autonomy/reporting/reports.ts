import type { Coverage, Miss } from '../coverage/coverage.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import type { PilotReport } from '../piloting/sticks.ts';
import type { Route } from './describe.ts';
import type { Encounter } from './encounters.ts';
import type { RiskSlice } from './risk-slice.ts';

export type Phase = 'flying' | 'holding' | 'returning';
export type Verdict = 'reached' | 'partial' | 'returned' | 'stopped' | 'timeout';

/** A trajectory for the vehicle. It always ends in a stop or a loiter circle. */
export interface Dispatch extends Trajectory {
  id: number;
  /** It leaves the one before at this time, so it is of no use later. Infinity for a stop, which is never too late. */
  validUntil: number;
}

/** What a cycle knew and intended, in the world frame. */
export interface CycleReport {
  lead: Vec3[];
  /** Pairs of points. */
  tree: Vec3[];
  /** Absent if there is no plan. */
  route?: Route;
  /** Set while the vehicle turns or stands off to see the way, and so has no route. */
  looking?: true;
  /** Seconds that the vehicle has still to wait at its goal. */
  waiting?: number;
  /** Set on the one paused cycle that shows what the vehicle would fly if it went on, after its orders have changed. */
  foreseen?: true;
  /** The time up to which the vehicle is committed to the route. */
  committedUntil: number;
  /** A bound on the chance of collision at the measured position, and the gap to the nearest known obstacle (null if none is near). */
  risk: number;
  clearance: number | null;
  /** The bound on the chance of collision over all that has been committed so far. */
  spentRisk: number;
  /** The part of that which piloting has taken, if any. */
  pilotRisk?: number;
  /** Set if the cycle answered a pilot's sticks. */
  pilot?: PilotReport;
  /** Set if the cycle only judged a vehicle that is not flying its mission. */
  paused?: true;
  /** Seconds until the vehicle touches something, if it is not under way and goes on drifting as it is. */
  contactIn?: number;
  /** Set while a vehicle that cannot keep its place makes for open water. */
  evading?: true;
  /** What has been found to move. Absent if nothing has. */
  encounters?: Encounter[];
  /** Submaps made so far, and the first that is not forgotten. */
  submaps: number;
  firstSubmap: number;
  /**
   * For display: how uncertain submaps are as seen from the vehicle, as sigmas in metres. They are spread evenly from
   * `firstSubmap` to the newest, one each while there are few. Absent from older logs.
   */
  submapSigmas?: number[];
  /** Dear, so it is worked out only on demand, and only before the map next changes. */
  slice(): RiskSlice;
}

export type DecisionKind =
  | 'planned'
  | 'replanned'
  | 'no-plan'
  | 'braked'
  | 'looking'
  | 'goal'
  | 'diversion-ended'
  | 'blocked'
  | 'contingency'
  | 'strayed'
  | 'current'
  | 'traffic'
  | 'giving-way'
  | 'held-back'
  | 'promise-broken'
  | 'guard';

/** How the manager acts on the world. */
export interface ManagerPorts {
  send(dispatch: Dispatch): void;
  /** Radians to the left. It is called only if a cycle's input has said that the sector turns. */
  turnSector?(angle: number): void;
  decide(kind: DecisionKind, text: string): void;
  /** The vehicle is now making for this goal, or for home. Laps count from 0. */
  progress(phase: Phase, goal: number, lap?: number): void;
  cover?(coverage: Coverage): void;
  miss?(miss: Miss): void;
  finish(verdict: Verdict, reason: string): void;
  /** Absent where nobody is watching, which saves making the report. */
  report?(report: CycleReport): void;
}
