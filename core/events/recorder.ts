import { headingOfYaw, placePoints } from '../autonomy/geometry/pose.ts';
import { add, distance, norm, RADIANS_PER_DEGREE, toVec3, wrapAngle, type Vec3 } from '../autonomy/geometry/vector.ts';
import { positionCovariance, type Navigation } from '../autonomy/estimation/navigation.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { motionAt } from '../autonomy/motion/motion-noise.ts';
import { stateAt, type Trajectory } from '../autonomy/motion/trajectory.ts';
import type { Mission } from '../mission/schema.ts';
import type { RunFigures } from '../store/records.ts';
import type { RunStore } from '../store/runs.ts';
import { causeOf } from './describe-event.ts';
import type { RunEvent, ScanEvent } from './events.ts';
import { rounded } from './manager-events.ts';
import { Odometer } from './odometer.ts';

/** Seconds between logged positions, and between logged scans. */
const LOG_PERIOD = 0.2;
const MAX_BEAMS = 48;
/** Seconds by which a position may be stamped before the log's last event, and simply be logged at that time. */
const MAX_SETBACK = 3;
/** Events in one write, so that each try on a full disk costs little however many are waiting. */
const MAX_AT_ONCE = 100;

const inDegrees = (angle: number): number => Math.round((10 * angle) / RADIANS_PER_DEGREE) / 10 + 0;

/** Keeps the figures of risk up to date. */
export function tallyRisk(figures: RunFigures, event: RunEvent): void {
  const unknown = event.type === 'assumptions' && causeOf(event.broken);
  if (unknown) [figures.worstRisk, figures.riskUnknown] = [1, figures.riskUnknown ?? unknown];
  if (event.type === 'cycle') figures.worstRisk = Math.max(figures.worstRisk, event.risk);
}

function countFrom(epoch: number, event: RunEvent): void {
  const since = (t: number): number => rounded([t - epoch])[0];
  event.t = since(event.t);
  if (event.type !== 'cycle') return;
  event.committedUntil = since(event.committedUntil);
  for (const waypoint of event.route?.waypoints ?? []) waypoint.t = since(waypoint.t);
}

/** Writes a run's events to the store, and passes them on to whoever watches. */
export class Recorder {
  readonly run: number;
  readonly figures: RunFigures = { outcome: null, duration: 0, length: 0, worstRisk: 0 };
  cycles = 0;
  /** The vehicle's clock as the run began. Events come on that clock, and are logged from this time. */
  epoch = 0;
  /** Told of each event at once, with its number in the log. */
  onEvent: (event: RunEvent, sequence: number) => void = () => {};
  private readonly store: RunStore;
  private readonly range: number;
  private unwritten: RunEvent[] = [];
  private written = 0;
  private readonly odometer: Odometer;
  private offset: Vec3 = [0, 0, 0];
  private nextNavigation = -Infinity;
  private nextScan = -Infinity;
  private beams: ScanEvent['ends'] = [];

  constructor(store: RunStore, mission: Mission, seed: number, link: string | null) {
    this.store = store;
    this.range = mission.vehicle.sensor.range;
    this.odometer = new Odometer(mission.vehicle);
    this.run = store.begin(mission, seed, link);
  }

  record(event: RunEvent): void {
    const { figures } = this;
    if (this.epoch !== 0) countFrom(this.epoch, event);
    // Events from the planner's thread arrive late. The log's clock never runs backward.
    event.t = figures.duration = Math.max(figures.duration, event.t);
    if (event.type === 'end') figures.outcome = event.outcome;
    if (event.type === 'cycle' && !event.paused) this.cycles++;
    tallyRisk(figures, event);
    this.onEvent(event, this.written + this.unwritten.push(event) - 1);
  }

  navigation(navigation: Navigation, truth: Vec3 | undefined, flying: Trajectory | undefined): void {
    const { t, offset } = navigation;
    this.offset = offset;
    if (t < this.nextNavigation - 1e-3) return;
    this.nextNavigation = (Math.floor(t / LOG_PERIOD + 0.01) + 1) * LOG_PERIOD;
    // The log went by our clock through a silence. A simulator that was paused meanwhile has fallen behind that.
    if (t - this.epoch < this.figures.duration - MAX_SETBACK) this.epoch = t - this.figures.duration;
    this.figures.length = this.odometer.moveTo(truth ?? navigation.position);
    const reference = flying && stateAt(flying, t);
    const motion = flying && motionAt(flying, t);
    this.record({
      type: 'navigation',
      t,
      position: add(navigation.position, offset),
      truth,
      heading: Math.round(headingOfYaw(navigation.yaw) * 10) / 10,
      pitch: inDegrees(navigation.pitch) || undefined,
      speed: rounded([norm(...navigation.velocity)])[0],
      covariance: positionCovariance(navigation)
        .toRows()
        .map((value) => Number(value.toPrecision(4))),
      offset: rounded(offset),
      trackingError: reference && rounded([distance(toVec3(reference), navigation.position)])[0],
      verticalError: reference && rounded([navigation.position[2] - reference.z])[0],
      headingError: reference && inDegrees(wrapAngle(navigation.yaw - reference.yaw)),
      motion: motion && rounded<Vec3>([motion[0], inDegrees(motion[1]), motion[2]]),
      modelled: navigation.modelled,
      current: navigation.current && rounded(navigation.current),
    });
  }

  scan({ t, pose, points }: Scan): void {
    const count = points.length / 3;
    const due = t >= this.nextScan - 1e-3;
    if (!due && count > MAX_BEAMS) return;
    const origin = add(pose.position, this.offset);
    // An odd stride, so that the beams kept are spread over a lidar's rows.
    for (let i = 0; i < count; i += count > MAX_BEAMS ? Math.ceil(count / MAX_BEAMS) | 1 : 1) {
      const beam = points.subarray(3 * i, 3 * i + 3);
      const [x, y, z] = placePoints(beam, { ...pose, position: origin });
      this.beams.push(rounded([x, y, z, +(norm(beam[0], beam[1], beam[2]) < this.range)]));
    }
    if (!due) return;
    this.record({ type: 'scan', t, origin: rounded(origin), ends: this.beams });
    [this.beams, this.nextScan] = [[], t + LOG_PERIOD];
  }

  /** The next events from number `sequence` on that have yet to reach the store. */
  unwrittenFrom(sequence: number): RunEvent[] {
    return sequence < this.written ? [] : this.unwritten.slice(sequence - this.written, sequence - this.written + 1000);
  }

  /** If this throws, the events are kept for the next try. */
  flush(): void {
    while (this.unwritten.length > 0) {
      const batch = this.unwritten.slice(0, MAX_AT_ONCE);
      const outcome = batch.length === this.unwritten.length ? this.figures.outcome : null;
      this.store.append(this.run, this.written, batch, { ...this.figures, outcome });
      this.written += this.unwritten.splice(0, batch.length).length;
    }
  }

  /** As `flush`, for a live run: it never waits for another process, and returns its error. */
  tryFlush(): Error | undefined {
    try {
      this.store.withoutWaiting(() => this.flush());
      return undefined;
    } catch (error) {
      return error as Error;
    }
  }
}
