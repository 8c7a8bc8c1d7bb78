import type { Coverage, Miss } from '../autonomy/coverage/coverage.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { LoopClosed } from '../autonomy/localisation/loop-news.ts';
import type { CycleReport, DecisionKind, Phase } from '../autonomy/reporting/reports.ts';
import type { RiskSlice } from '../autonomy/reporting/risk-slice.ts';
import type { SonarPicture } from '../link/sonar-picture.ts';
import type { VehicleStatus } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import type { Outcome } from '../store/records.ts';

export const COMMAND_NAMES = ['hold', 'resume', 'return', 'rejoin', 'skip', 'abort', 'handover'] as const;
export type CommandName = (typeof COMMAND_NAMES)[number];

export interface CommandOptions {
  /**
   * Whether Resume or Return may take control of a vehicle that Searoom does not command, which can change its mode and
   * arm it. Unless this is true, the command fails instead.
   */
  mayTakeControl?: boolean;
}

/** Where the vehicle believes it is, in the world frame. */
export interface NavigationEvent {
  type: 'navigation';
  t: number;
  position: Vec3;
  /** From a simulator only. */
  truth?: Vec3;
  heading: number;
  /** Degrees nose up; absent while it is level. */
  pitch?: number;
  speed: number;
  /** Of the position, nine numbers by rows. */
  covariance: number[];
  /** The map's cells are in the odometry frame. Turn them `turn` degrees anticlockwise about its origin, and add this. */
  offset: Vec3;
  turn?: number;
  /** Set with `turn`, while the position is corrected on the map: the same keys as the vehicle itself gave them. */
  reported?: Pick<NavigationEvent, 'offset' | 'covariance'>;
  /** Set with `turn` too: one sigma of the corrected heading, in degrees. */
  headingSigma?: number;
  /** The distance from where the trajectory says it should be; absent while it flies none. */
  trackingError?: number;
  /** The part of that which is upward. */
  verticalError?: number;
  /** Degrees by which it points to the left of its trajectory's heading. */
  headingError?: number;
  /** What its trajectory asks of it: speed in m/s, turn in degrees a second, and climb or dive in m/s. */
  motion?: Vec3;
  /** The vehicle gave no covariance, so it is from the profile's drift model. */
  modelled?: boolean;
  /** The water's velocity, once the vehicle's motion has shown one. */
  current?: Vec3;
}

/** Some of a scan's beams, for display: the world position of each end, and 1 for an echo or 0 for none. */
export interface ScanEvent {
  type: 'scan';
  t: number;
  origin: Vec3;
  ends: [number, number, number, number][];
  /** One for each scan since the last event: its stamp on the vehicle's own clock, and the body's pose in the odometry frame. */
  poses?: [stamp: number, x: number, y: number, z: number, yaw: number, pitch: number, roll: number][];
}

/** A time, and the `offset` and `turn` that the odometry frame is now thought to have had then. */
export type LoggedFrame = [t: number, x: number, y: number, z: number, turn: number];

/** The track has been corrected. A frame takes the place of any earlier one of its time. The last is that of now, and holds only until the next event. */
export interface TrackEvent {
  type: 'track';
  t: number;
  frames: LoggedFrame[];
}

export type LoopEvent = { type: 'loop'; t: number } & LoopClosed;

export type SonarEvent = { type: 'sonar'; t: number } & SonarPicture;

/** The whole new content of one 16^3 leaf of the map. */
export interface LeafPicture {
  key: Vec3;
  /**
   * Occupied boxes, two numbers each. The first packs, from its low end, the low and high x, y and z in four bits apiece
   * and the low cell's log-odds in steps of 0.05. The second is the newest submap.
   */
  boxes: number[];
  /** Which 4^3 bricks are mostly seen free: bit x + 4 y of entry z. */
  free: number[];
}

/** All the free cells of the leaves that have these keys: a bit a cell, leaf after leaf, deflated and in base 64. */
export interface FreeCells {
  keys: Vec3[];
  cells: string;
}

/** What the operator may change under way. A geofence or zones that are left out stay as they are. */
export type Amendment = Pick<Mission, 'goals' | 'p_safe'> & Partial<Pick<Mission, 'bounds' | 'keep_out'>>;

/** A goal of a run has an id, which is at first its index in the mission. One with none, or that has been moved, is a new goal. */
export type OrderedGoal = Mission['goals'][number] & { id?: number };

/** What the operator sends. Goals that have been reached may be left in or out, and are not visited again. */
export type NewOrders = Omit<Amendment, 'goals'> & { goals: OrderedGoal[] };

/** Where the operator sends the vehicle in place of its mission. */
export type Diversion = Pick<Mission['goals'][number], 'position' | 'radius'>;

export interface CycleEvent extends Omit<CycleReport, 'slice'> {
  type: 'cycle';
  t: number;
  /** Wall-clock seconds that the cycle took. */
  seconds: number;
  /** Why the risk is not known. `risk` is then 1, the only bound that holds, and `riskByProfile` is what it would be. */
  unknown?: string;
  riskByProfile?: number;
}

export interface CommandEvent {
  type: 'command';
  t: number;
  name: CommandName;
  status: 'sent' | 'acknowledged' | 'failed';
  /** Why it failed or, if it is acknowledged, why the vehicle was not told. */
  detail?: string;
  /** It failed, and is being sent again until the vehicle confirms it. */
  repeating?: true;
}

/** `run/states.ts` has the transitions between these, and docs/architecture.md says what each means. */
export const STATE_NAMES = [
  'watching',
  'launching',
  'engaging',
  'flying',
  'holding',
  'adrift',
  'piloted',
  'stopping',
  'ending',
  'releasing',
] as const;
export type StateName = (typeof STATE_NAMES)[number];

export interface StateEvent {
  type: 'state';
  t: number;
  state: StateName;
  /** The vehicle has yet to confirm the order that goes with this state. Once `overdue`, the order is being repeated. */
  order?: 'sent' | 'overdue';
  /** For a watch that follows a mission on the same connection, how that ended. */
  after?: { run: number; outcome: Outcome; reason: string };
}

/** Each assumption that is broken, with its cause. While there is one, the risk is unknown. */
export type BrokenAssumptions = Partial<Record<'navigation' | 'ranges' | 'coverage' | 'tracking' | 'drift', string>>;

// prettier-ignore
export type ConditionName =
  | 'navigation' | 'sensor' | 'estimate' | 'uplink' | 'link' | 'unconfirmed' | 'battery' | 'vehicle' | 'log' | 'planner'
  | 'coverage' | 'drift' | 'tracking' | 'current' | 'adrift' | 'contact' | 'at-risk' | 'stuck' | 'idle'
  | 'waiting' | 'ending' | 'orders' | 'promise' | 'no-route' | 'guard' | 'traffic' | 'manoeuvre' | 'sticks' | 'video';

/** Each warning that is true at a moment, in the operator's words. */
export type Conditions = Partial<Record<ConditionName, string>>;

export interface LinkEvent {
  type: 'link';
  t: number;
  /** Seconds since the last navigation came, and for a message to get there and back. */
  age: number;
  roundTrip: number;
}

export interface PhaseEvent {
  type: 'phase';
  t: number;
  phase: Phase;
  goal: number;
  /** Of a mission that repeats, counted from 0. */
  lap?: number;
  /** Searoom does not command the vehicle, so to go on it must take control. */
  needsControl?: boolean;
  /** It is held, and will go on toward home. */
  homeward?: boolean;
}

/** The sticks have been given the vehicle, or no longer have it. */
export interface PilotEvent {
  type: 'pilot';
  t: number;
  isOn: boolean;
  /** The run was launched for the sticks, so its mission's goals are not flown. */
  isWholeRun?: boolean;
}

/** A run is the list of these. `t` is seconds on the vehicle's clock since the run began, and on ours while it is silent. */
export type RunEvent =
  | NavigationEvent
  | ScanEvent
  | TrackEvent
  | LoopEvent
  | SonarEvent
  | CycleEvent
  | CommandEvent
  | PhaseEvent
  | StateEvent
  | LinkEvent
  | { type: 'assumptions'; t: number; broken: BrokenAssumptions }
  | { type: 'conditions'; t: number; raised: Conditions }
  | { type: 'map'; t: number; leaves: LeafPicture[]; cleared?: boolean }
  | ({ type: 'free'; t: number } & FreeCells)
  | ({ type: 'vehicle'; t: number } & VehicleStatus)
  | { type: 'decision'; t: number; kind: DecisionKind; text: string }
  | { type: 'alert' | 'note' | 'message'; t: number; text: string }
  | { type: 'coverage'; t: number; coverage: Coverage }
  | ({ type: 'missed'; t: number } & Miss)
  | { type: 'slice'; t: number; slice: RiskSlice }
  | { type: 'amend'; t: number; amendment: Amendment; goalIds?: number[]; changes?: string }
  /** Without a place, the diversion is over. */
  | { type: 'divert'; t: number; to?: Diversion }
  | PilotEvent
  /** Where video is being taken from, if anywhere, and why none comes. */
  | { type: 'video'; t: number; source?: string; problem?: string }
  | { type: 'end'; t: number; outcome: Outcome; reason: string };

/** The events that are put in words for the operator. */
export type FeedEvent = Extract<
  RunEvent,
  {
    type:
      'decision' | 'alert' | 'note' | 'message' | 'amend' | 'divert' | 'pilot' | 'command' | 'loop' | 'missed' | 'end';
  }
>;
