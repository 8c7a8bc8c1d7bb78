import type { Coverage } from '../autonomy/coverage/coverage.ts';
import { countUpTo } from '../autonomy/geometry/in-time.ts';
import type { Phase } from '../autonomy/reporting/reports.ts';
import type { RiskSlice } from '../autonomy/reporting/risk-slice.ts';
import { causeOf } from './describe-event.ts';
import type {
  Amendment,
  CommandEvent,
  Conditions,
  CycleEvent,
  Diversion,
  FeedEvent,
  LeafPicture,
  LinkEvent,
  NavigationEvent,
  PilotEvent,
  RunEvent,
  ScanEvent,
  StateEvent,
  TrackEvent,
} from './events.ts';
import { withPicture, type SonarView } from './sonar-view.ts';
import { withCoverage } from './work-done.ts';

/** The map at one moment: a keyframe's leaves, then the changes since, in order. */
export interface MapState {
  base: ReadonlyMap<string, LeafPicture>;
  changes: readonly LeafPicture[][];
}

/** What was known and intended at one moment. It never changes once made, so it is cheap to keep. */
export interface RunState {
  t: number;
  phase: Phase;
  goal: number;
  /** Counted from 0. */
  lap?: number;
  needsControl?: boolean;
  /** It is on its way home, or will be once it is no longer held. */
  isHomeward?: boolean;
  conditions?: Conditions;
  /** Absent until a launch has its first news, and from some runs stored in format 1. */
  control?: StateEvent;
  /** Why the risk is unknown, while it is. */
  unknown?: string;
  link?: LinkEvent;
  /** Seconds by which the navigation is known to be out of date. */
  silence?: number;
  navigation?: NavigationEvent;
  scan?: ScanEvent;
  sonar?: SonarView;
  cycle?: CycleEvent;
  /** The last cycle that planned. Its route stays in view through a hold, unless the vehicle has to leave it or its orders change. */
  plan?: CycleEvent;
  slice?: RiskSlice;
  command?: CommandEvent;
  vehicle?: Extract<RunEvent, { type: 'vehicle' }>;
  /** What is in force in place of the mission's own goals, zones and p_safe. */
  amendment?: Amendment;
  goalIds?: number[];
  diversion?: Diversion;
  pilot?: PilotEvent;
  video?: Extract<RunEvent, { type: 'video' }>;
  /** One for each task, in the mission's order. */
  coverage?: Coverage[];
  end?: Extract<RunEvent, { type: 'end' }>;
  map: MapState;
  /** How much of the timeline's `track`, `corrections` and `feed` has happened. */
  trackLength: number;
  correctionCount: number;
  feedLength: number;
}

const KEYFRAME_EVENTS = 256;
const BEGINNING: RunState = {
  t: 0,
  phase: 'flying',
  goal: 0,
  map: { base: new Map(), changes: [] },
  trackLength: 0,
  correctionCount: 0,
  feedLength: 0,
};

export function leavesOf({ base, changes }: MapState): Map<string, LeafPicture> {
  const leaves = new Map(base);
  for (const change of changes) for (const leaf of change) leaves.set(leaf.key.join(), leaf);
  return leaves;
}

export function isFeedEvent(event: RunEvent): event is FeedEvent {
  return [
    'decision',
    'alert',
    'note',
    'message',
    'amend',
    'divert',
    'pilot',
    'command',
    'loop',
    'missed',
    'end',
  ].includes(event.type);
}

function fold(state: RunState, event: RunEvent): RunState {
  const next = { ...state, t: event.t };
  if (isFeedEvent(event)) next.feedLength++;
  if (event.type === 'navigation')
    [next.navigation, next.trackLength, next.silence] = [event, state.trackLength + 1, 0];
  else if (event.type === 'track') next.correctionCount++;
  else if (event.type === 'state') next.control = event;
  else if (event.type === 'link') [next.link, next.silence] = [event, event.age];
  else if (event.type === 'assumptions') next.unknown = causeOf(event.broken);
  else if (event.type === 'scan') next.scan = event;
  else if (event.type === 'sonar') next.sonar = withPicture(state.sonar, event);
  else if (event.type === 'cycle')
    [next.cycle, next.plan] = [event, event.paused && !event.evading && !event.foreseen ? state.plan : event];
  else if (event.type === 'command') next.command = event;
  else if (event.type === 'slice') next.slice = event.slice;
  else if (event.type === 'amend')
    [next.amendment, next.goalIds, next.plan] = [event.amendment, event.goalIds, undefined];
  else if (event.type === 'coverage') next.coverage = withCoverage(state.coverage, event.coverage);
  else if (event.type === 'conditions') next.conditions = event.raised;
  else if (event.type === 'divert') [next.diversion, next.plan] = [event.to, undefined];
  else if (event.type === 'pilot') [next.pilot, next.plan] = [event, undefined];
  else if (event.type === 'video') next.video = event;
  else if (event.type === 'end') [next.end, next.conditions] = [event, undefined];
  else if (event.type === 'phase')
    [next.phase, next.goal, next.lap, next.needsControl, next.isHomeward] = [
      event.phase,
      event.goal,
      event.lap,
      event.needsControl,
      event.homeward ?? event.phase === 'returning',
    ];
  else if (event.type === 'vehicle') next.vehicle = event;
  else if (event.type === 'map' && event.cleared) next.map = { base: new Map(), changes: [event.leaves] };
  else if (event.type === 'map') next.map = { base: state.map.base, changes: [...state.map.changes, event.leaves] };
  return next;
}

/** A run's events folded into states. The live view reads `latest` and a replay reads `at`, so both show the same. */
export class Timeline {
  readonly events: RunEvent[] = [];
  readonly track: NavigationEvent[] = [];
  readonly corrections: TrackEvent[] = [];
  readonly cycles: CycleEvent[] = [];
  readonly feed: FeedEvent[] = [];
  latest = BEGINNING;
  /** Entry n is the state before event n x KEYFRAME_EVENTS. */
  private readonly keyframes: RunState[] = [];

  append(event: RunEvent): void {
    if (this.events.length % KEYFRAME_EVENTS === 0) {
      const { map } = this.latest;
      if (map.changes.length > 0) this.latest = { ...this.latest, map: { base: leavesOf(map), changes: [] } };
      this.keyframes.push(this.latest);
    }
    this.events.push(event);
    if (event.type === 'navigation') this.track.push(event);
    if (event.type === 'track') this.corrections.push(event);
    if (event.type === 'cycle') this.cycles.push(event);
    if (isFeedEvent(event)) this.feed.push(event);
    this.latest = fold(this.latest, event);
  }

  /** The time of a contact, or else of the highest risk. Among equal risks it is that of the least clearance. */
  worstMoment(): number | undefined {
    const { end } = this.latest;
    const gapOf = ({ clearance }: CycleEvent): number => clearance ?? Number.MAX_VALUE;
    if (end?.outcome === 'collided') return end.t;
    return this.cycles.toSorted((a, b) => b.risk - a.risk || gapOf(a) - gapOf(b)).at(0)?.t;
  }

  /** The state after every event up to time `t`. Its cost does not grow with the run's length. */
  at(t: number): RunState {
    const count = countUpTo(this.events, t);
    if (count === this.events.length) return this.latest;
    const keyframe = Math.floor(count / KEYFRAME_EVENTS);
    return this.events.slice(keyframe * KEYFRAME_EVENTS, count).reduce(fold, this.keyframes[keyframe]);
  }
}
