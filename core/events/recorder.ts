import { positionCovariance, type Navigation } from '../autonomy/estimation/navigation.ts';
import { headingOfYaw, placePoints } from '../autonomy/geometry/pose.ts';
import { IDENTITY, transform, turned } from '../autonomy/geometry/transform.ts';
import { distance, norm, RADIANS_PER_DEGREE, toVec3, wrapAngle, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Correction } from '../autonomy/localisation/correction.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { motionAt } from '../autonomy/motion/motion-noise.ts';
import { stateAt, type Trajectory } from '../autonomy/motion/trajectory.ts';
import { PoseHistory } from '../link/pose-history.ts';
import type { Mission } from '../mission/schema.ts';
import type { RunFigures } from '../store/records.ts';
import type { RunStore } from '../store/runs.ts';
import { causeOf } from './describe-event.ts';
import type { RunEvent, ScanEvent } from './events.ts';
import { loggedTurn } from './hindsight.ts';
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

/** Along the world's axes. */
function loggedCovariance(navigation: Navigation): number[] {
  const { turn = 0 } = navigation;
  const rows = positionCovariance(navigation).turn(Math.cos(turn), Math.sin(turn)).toRows();
  return rows.map((value) => Number(value.toPrecision(4)));
}

/** Keeps the figures of risk up to date. */
export function tallyRisk(figures: RunFigures, event: RunEvent): void {
  const unknown = event.type === 'assumptions' && causeOf(event.broken);
  if (unknown) [figures.worstRisk, figures.riskUnknown] = [1, figures.riskUnknown ?? unknown];
  if (event.type === 'cycle') figures.worstRisk = Math.max(figures.worstRisk, event.risk);
}

function countFrom(epoch: number, event: RunEvent): void {
  const since = (t: number): number => rounded([t - epoch])[0];
  event.t = since(event.t);
  if (event.type === 'track') for (const frame of event.frames) frame[0] = since(frame[0]);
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
  private readonly history = new PoseHistory();
  private latest: Navigation | undefined;
  private nextNavigation = -Infinity;
  private nextScan = -Infinity;
  private scanned: Required<Omit<ScanEvent, 'type' | 't'>> = { origin: [0, 0, 0], ends: [], poses: [] };

  constructor(store: RunStore, mission: Mission, seed: number, link: string | null) {
    this.store = store;
    this.range = mission.vehicle.sensor.range;
    this.odometer = new Odometer(mission.vehicle);
    this.run = store.begin(mission, seed, link);
  }

  record(event: RunEvent): void {
    const { figures } = this;
    if (event.type === 'end' && this.scanned.poses.length > 0) this.recordScans(event.t);
    if (this.epoch !== 0) countFrom(this.epoch, event);
    // Events from the planner's thread arrive late. The log's clock never runs backward.
    event.t = figures.duration = Math.max(figures.duration, event.t);
    if (event.type === 'end') figures.outcome = event.outcome;
    if (event.type === 'cycle' && !event.paused && !event.pilot) this.cycles++;
    tallyRisk(figures, event);
    this.onEvent(event, this.written + this.unwritten.push(event) - 1);
  }

  /** `correction` takes the place of what the vehicle has `reported` of its place in the world. */
  navigation(
    reported: Navigation,
    truth: Vec3 | undefined,
    flying: Trajectory | undefined,
    correction?: Correction,
  ): void {
    const navigation = (this.latest = { ...reported, ...correction });
    const { t, offset, turn = 0 } = navigation;
    this.history.add(navigation);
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
      position: transform(navigation.position, navigation),
      truth,
      heading: Math.round(headingOfYaw(navigation.yaw + turn) * 10) / 10,
      pitch: inDegrees(navigation.pitch) || undefined,
      speed: rounded([norm(...navigation.velocity)])[0],
      covariance: loggedCovariance(navigation),
      offset: rounded(offset),
      ...(correction && {
        turn: loggedTurn(turn),
        headingSigma: rounded([Math.sqrt(correction.covariance[35]) / RADIANS_PER_DEGREE])[0],
        reported: { offset: rounded(reported.offset), covariance: loggedCovariance(reported) },
      }),
      trackingError: reference && rounded([distance(toVec3(reference), navigation.position)])[0],
      verticalError: reference && rounded([navigation.position[2] - reference.z])[0],
      headingError: reference && inDegrees(wrapAngle(navigation.yaw - reference.yaw)),
      motion: motion && rounded<Vec3>([motion[0], inDegrees(motion[1]), motion[2]]),
      modelled: navigation.modelled,
      current: navigation.current && rounded(turned(navigation.current, turn)),
    });
  }

  scan({ t, stamp = t, pose, points }: Scan): void {
    const { scanned, latest } = this;
    const count = points.length / 3;
    const due = t >= this.nextScan - 1e-3;
    const { position, yaw, pitch, roll } = this.history.at(t) ?? latest ?? pose;
    const figures = [...position, yaw / RADIANS_PER_DEGREE, pitch / RADIANS_PER_DEGREE, roll / RADIANS_PER_DEGREE];
    scanned.poses.push([Number(stamp.toFixed(6)), ...figures.map((value) => Number(value.toFixed(4)) + 0)] as never);
    if (!due && count > MAX_BEAMS) return;
    const inWorld = {
      ...pose,
      position: transform(pose.position, latest ?? IDENTITY),
      yaw: pose.yaw + (latest?.turn ?? 0),
    };
    scanned.origin = rounded(inWorld.position);
    // An odd stride, so that the beams kept are spread over a lidar's rows.
    for (let i = 0; i < count; i += count > MAX_BEAMS ? Math.ceil(count / MAX_BEAMS) | 1 : 1) {
      const beam = points.subarray(3 * i, 3 * i + 3);
      const [x, y, z] = placePoints(beam, inWorld);
      scanned.ends.push(rounded([x, y, z, +(norm(beam[0], beam[1], beam[2]) < this.range)]));
    }
    if (due) this.recordScans(t);
  }

  private recordScans(t: number): void {
    const { scanned } = this;
    [this.scanned, this.nextScan] = [{ ...scanned, ends: [], poses: [] }, t + LOG_PERIOD];
    this.record({ type: 'scan', t, ...scanned });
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
