import type { Coverage, Miss } from '../coverage/coverage.ts';
import type { RegularFixes } from '../estimation/regular-fixes.ts';
import type { Ball } from '../geometry/ball.ts';
import type { Vec2 } from '../geometry/polygon.ts';
import type { Box, Vec3 } from '../geometry/vector.ts';
import type { MapSettings } from '../mapping/cumulative-map.ts';
import type { Lags } from '../motion/lag.ts';
import type { MotionLimits } from '../motion/model.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import type { TubeSettings } from '../planning/tube.ts';
import type { KeepOut } from '../safety/zones.ts';

/** The part of a task that the operator may change under way. */
export type Orders = Pick<Task, 'goals' | 'pSafe' | 'timeLimit'> & Partial<Pick<Task, 'bounds' | 'keepOut'>>;

/** A place to reach, and how. */
export interface Goal extends Ball {
  /** It stays the same when the list is changed. By default it is the goal's index. */
  id?: number;
  name?: string;
  /** The top speed on the leg to it, m/s. */
  speed?: number;
  /** Seconds to stay, and the yaw to face meanwhile. */
  wait?: number;
  yaw?: number;
  /** Go through it without stopping. */
  pass?: boolean;
  /** Keep to the line from the goal before. */
  straight?: boolean;
  /** Keep this many metres above the bottom on the leg to it. That takes the place of its z. */
  altitude?: number;
  /** It lies where the run was launched, wherever that proves to be. */
  home?: boolean;
  /** What is done if no safe route to it is found. By default the vehicle returns, and a survey goes on. */
  ifBlocked?: 'skip' | 'hold' | 'return';
  /** It is the end of a lane of this one of the task's `surveys`. */
  survey?: number;
  /** With either of these, it is a task that begins near its place. */
  inspect?: Inspection;
  explore?: Exploration;
}

export function ifBlockedOf({ ifBlocked, survey, inspect, explore }: Goal): NonNullable<Goal['ifBlocked']> {
  return ifBlocked ?? (survey !== undefined || inspect || explore ? 'skip' : 'return');
}

/** `covered` has the runs of an earlier picture of its coverage. */
export interface SurveyArea {
  polygon: Vec2[];
  spacing: number;
  /** Of its lanes. */
  yaw: number;
  z: number;
  covered?: string;
}

export interface Inspection {
  line: Vec2[];
  closed: boolean;
  distance: number;
  z: Vec2;
  spacing: number;
  covered?: string;
}

/** Its limits: a region, seconds, and metres gone. */
export interface Exploration {
  bounds?: Box;
  time?: number;
  distance?: number;
}

/** All that the autonomy is told, in the world frame. It holds nothing of the simulator's world. */
export interface Task {
  bounds: Box;
  keepOut: KeepOut[];
  start: { position: Vec3; yaw: number };
  goals: Goal[];
  surveys?: SurveyArea[];
  /** Times that the goals are flown; once by default. */
  repeat?: number;
  /** Whether to correct the position on the vehicle's own map, and whether the profile says how its odometry drifts. */
  localise?: 'by-profile' | 'unprofiled';
  pSafe: number;
  pGoal: number;
  pMission: number | undefined;
  /** For each ten minutes of piloting, if the mission gives its own. */
  pPilot?: number;
  vehicle: VehicleSpec;
  map: MapSettings;
  planner: TubeSettings & {
    /** Seconds. */
    period: number;
    /** The most that one search may do, in the risk check's units. */
    work: number;
    guided: boolean;
  };
  /** Failed cycles in a row before the next step of the contingency ladder. */
  failedCycles: number;
  /** Seconds. */
  timeLimit: number;
  /** The limit is only our own bound on a search, so it stands still while the operator sends the vehicle elsewhere. */
  isTimeLimitOurs?: boolean;
  regularFixes: RegularFixes | undefined;
  /** The vehicle has fixes from outside, if only now and then. */
  hasFixes?: boolean;
  /** How far the prior may lie from the truth, on each axis, m. */
  priorSigma?: number;
  /** For a vehicle that is steered by streamed setpoints. */
  coast?: Coast;
}

/** What a vehicle does when its setpoints cease: it keeps to the last one for `seconds`, and then brakes. */
export interface Coast {
  seconds: number;
  /** A setpoint holds a rate of turn, so the vehicle goes on round a curve and not along its tangent. */
  turning?: boolean;
  /** In those seconds, it goes this many times as far as the setpoint's velocity would take it. */
  overrun?: number;
  /** The vehicle itself has that time-out, so a mission can only lengthen it. */
  isKnown?: boolean;
  /** How slowly a vehicle on velocities has been found to follow them. */
  lags?: Lags;
  /** What its autopilot will follow, where that is less than the profile's. */
  limits?: Pick<MotionLimits, 'maxAcceleration' | 'maxTurnRate'>;
}

/** How far a run had come, for a manager that takes it over. */
export interface Handover {
  goal: number;
  lap?: number;
  home: Vec3;
  /** Why the vehicle is returning, if it is. */
  returning?: string;
  spentRisk: number;
  /** The part of that which piloting took. */
  pilotRisk?: number;
  /** What each task had covered, and the reasons for what had been missed. */
  coverage?: Coverage[];
  misses?: Miss[];
  /** When the run began, on the vehicle's clock; by default zero. */
  launchTime?: number;
}
