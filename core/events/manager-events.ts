import type { Coverage, Miss } from '../autonomy/coverage/coverage.ts';
import type { LoopClosed } from '../autonomy/localisation/loop-news.ts';
import type { PositioningPorts } from '../autonomy/localisation/positioning.ts';
import type { Manager } from '../autonomy/manager/manager.ts';
import { STICK_NAMES, type Sticks } from '../autonomy/piloting/sticks.ts';
import type { CycleReport, ManagerPorts } from '../autonomy/reporting/reports.ts';
import type { RunEvent } from './events.ts';
import { FreeSpaceWatcher } from './free-space.ts';
import { loggedFrame } from './hindsight.ts';
import { MapWatcher } from './map-pictures.ts';

/** The least time between risk slices, and between records of the free space, s. */
const [SLICE_PERIOD, FREE_PERIOD] = [1, 5];

/** Turns what a manager does into events. */
export class ManagerEvents
  implements Pick<ManagerPorts, 'decide' | 'progress' | 'report' | 'cover' | 'miss'>, PositioningPorts
{
  /** The vehicle's clock, as the manager last heard it. */
  t = 0;
  private readonly slicePeriod: number;
  private readonly emit: (event: RunEvent) => void;
  private watchers: { solid: MapWatcher; free: FreeSpaceWatcher; freeAt: number } | undefined;
  private latest: CycleReport | undefined;
  private slicedAt = -Infinity;

  constructor(emit: (event: RunEvent) => void, slicePeriod: number = SLICE_PERIOD) {
    this.slicePeriod = slicePeriod;
    this.emit = emit;
  }

  readonly decide: ManagerPorts['decide'] = (kind, text) => this.emit({ type: 'decision', t: this.t, kind, text });
  readonly progress: ManagerPorts['progress'] = (phase, goal, lap) =>
    this.emit({ type: 'phase', t: this.t, phase, goal, lap });
  readonly cover = (coverage: Coverage): void => {
    const { picture, openings } = coverage;
    const drawn = {
      picture: { ...picture, edge: picture.edge.map(rounded) },
      openings: openings?.map((each) => ({ ...each, position: rounded(each.position) })),
    };
    this.emit({ type: 'coverage', t: this.t, coverage: { ...coverage, ...drawn } });
  };
  readonly miss = (miss: Miss): void => this.emit({ type: 'missed', t: this.t, ...miss });
  readonly loop: PositioningPorts['loop'] = (news) => this.emit(loopEvent(this.t, news));
  readonly track: PositioningPorts['track'] = (frames, now) =>
    this.emit({ type: 'track', t: this.t, frames: [...frames, now].map(loggedFrame) });
  readonly report = (report: CycleReport): void => void (this.latest = report);

  /** Runs a cycle, then tells what it knew and intended. */
  readonly cycle = (run: () => void, manager: Pick<Manager, 'map'>): void => {
    const began = performance.now();
    run();
    const seconds = (performance.now() - began) / 1000;
    this.showMap(manager);
    if (!this.latest) return;
    const { slice, ...report } = this.latest;
    this.latest = undefined;
    this.emit({ type: 'cycle', t: this.t, seconds, ...compact(report) });
    if (this.t < this.slicedAt + this.slicePeriod) return;
    this.slicedAt = this.t;
    this.emit({ type: 'slice', t: this.t, slice: slice() });
  };

  /** Tells how the map has changed, or with `whole`, as for a new run's log, all that it holds. */
  showMap({ map }: Pick<Manager, 'map'>, whole: boolean = false): void {
    if (whole || !this.watchers)
      this.watchers = { solid: new MapWatcher(map.tree), free: new FreeSpaceWatcher(map.tree), freeAt: -Infinity };
    const { watchers, t } = this;
    const leaves = watchers.solid.changes();
    if (leaves.length > 0) this.emit({ type: 'map', t, leaves });
    const free = t >= watchers.freeAt + FREE_PERIOD && watchers.free.changes();
    if (!free) return;
    watchers.freeAt = t;
    this.emit({ type: 'free', t, ...free });
  }
}

export function loopEvent(t: number, { place, before, moved }: LoopClosed): RunEvent {
  return { type: 'loop', t, place: rounded(place), before: before && rounded(before), moved: rounded([moved])[0] };
}

/** Drawing needs millimetres and a few digits, which halves the log. The risk figures stay as they are. */
function compact(report: Omit<CycleReport, 'slice'>): Omit<CycleReport, 'slice'> {
  const { lead, tree, route, submapSigmas, encounters, pilot } = report;
  const waypoints = route?.waypoints.map((waypoint) => ({
    ...waypoint,
    position: rounded(waypoint.position),
    heading: Math.round(waypoint.heading),
    speed: rounded([waypoint.speed])[0],
    covariance: waypoint.covariance.map((value) => Number(value.toPrecision(4))),
  }));
  return {
    ...report,
    lead: lead.map(rounded),
    tree: tree.map(rounded),
    submapSigmas: submapSigmas && rounded(submapSigmas),
    ...(encounters && { encounters: encounters.map((each) => ({ ...each, outline: each.outline.map(rounded) })) }),
    ...(pilot && { pilot: { ...pilot, allowed: roundedSticks(pilot.allowed) } }),
    route: route && { ...route, waypoints: waypoints! },
  };
}

function roundedSticks(sticks: Sticks): Sticks {
  const [forward, left, up, turn] = rounded(STICK_NAMES.map((axis) => sticks[axis]));
  return { forward, left, up, turn };
}

/** To the millimetre. */
export function rounded<Values extends number[]>(values: Values): Values {
  return values.map((value) => Math.round(value * 1000) / 1000 + 0) as Values;
}
