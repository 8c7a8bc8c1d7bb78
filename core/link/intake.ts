import { Estimates } from '../autonomy/estimation/estimates.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { Drift, type DriftRates } from '../autonomy/geometry/drift.ts';
import { placePoints, type Pose } from '../autonomy/geometry/pose.ts';
import { add, distance, norm, RADIANS_PER_DEGREE, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { dynamicsOf } from '../autonomy/motion/vehicle.ts';
import { Alignment } from './alignment.ts';
import { breakBetween, unexplained, type Jump, type Report } from './continuity.ts';
import { completeCovariance, describeWideCovariance, hasLevelAxes } from './covariance.ts';
import { LATENCY, SensorClocks } from './sensor-clocks.ts';
import { VehicleClock } from './vehicle-clock.ts';
import type { LinkedTask, VehicleListener, VehicleStatus } from './vehicle.ts';
import { lastBeam, WaitingScans, type Ranges } from './waiting-scans.ts';

/** Reports in a row that must agree before a jump is believed. One stray message must never move the vehicle. */
const AGREEING = 3;
/** Ranges cannot be timed by navigation that is more than this many seconds old. */
const NAVIGATION_KEPT = 1;
/** A vehicle that can climb is taken to be a planar drive while it reports its first height to within this, m. */
const LEVEL = 0.05;
/** A single beam is a sounding if it drops by this share of its length. It stands for this many seconds. */
const [SOUNDING_DROP, SOUNDING_KEPT] = [0.9, 2];

/** Turns any protocol's reports and ranges into navigation that never jumps unannounced, and scans placed on it. */
export class Intake {
  readonly clock = new VehicleClock();
  readonly alignment = new Alignment();
  readonly estimates: Estimates;
  listener: VehicleListener | undefined;
  /** From a simulator only. */
  truth: Vec3 | undefined;
  /** Where the vehicle's own frame lies in the world, if it says. */
  offset: Vec3 = [0, 0, 0];
  /** One sigma of that, m, if it comes from the vehicle's place on Earth. */
  earthSigma: number | undefined;
  /** It stays at the start's height, whatever a barometer or a GPS makes of that. */
  isOnSurface: boolean;
  /** The vehicle's own position minus our odometry: the fixes that it has applied to its estimate. */
  shift: Vec3 = [0, 0, 0];
  /** The vehicle's stamp at our time zero. */
  epoch = 0;
  latest: Navigation | undefined;
  /** Told of each navigation after the listener. */
  onNavigation: (navigation: Navigation) => void = () => {};
  /** Told why a sensor's silence cannot be used. */
  onShortReach: (warning: string) => void = (warning) => this.listener?.warn(warning);
  private readonly task: LinkedTask;
  private readonly anchored: boolean;
  /** How far a surface vehicle's estimate of its height is above the start's. */
  private lift = 0;
  private readonly rates: DriftRates;
  private readonly drift = new Drift();
  private readonly state: VehicleStatus = {};
  private anchor: Vec3 = [0, 0, 0];
  private sensorClocks = new SensorClocks();
  private readonly byArrival = new Set<string>();
  private scans: WaitingScans;
  private firstHeight = 0;
  private last: Report | undefined;
  private bottom: { t: number; z: number } | undefined;
  private suspects: Report[] = [];

  /** With `anchored`, wherever the vehicle first is counts as the mission's start, at its own height. */
  constructor(task: LinkedTask, anchored: boolean = false) {
    this.task = task;
    this.anchored = anchored;
    this.isOnSurface = task.floats ?? false;
    this.scans = new WaitingScans(task.vehicle.sensor.range);
    this.estimates = new Estimates(task);
    this.rates = dynamicsOf(task.vehicle).rates;
  }

  /** The stamp of the last ranges that `rangesFrom` found to be on the vehicle's clock. */
  get rangesStamp(): number {
    return this.sensorClocks.latest;
  }

  /** `wall` is when it arrived. */
  report(given: Report, wall: number): void {
    const { last, clock } = this;
    const report = this.isOnSurface ? this.onSurface(given) : given;
    const terms = { waited: wall - clock.wall, rate: clock.rate, limits: this.task.vehicle.limits };
    const jump = last && breakBetween(last, report, terms);
    if (jump === 'late') return;
    if (!last) this.begin(report);
    else if (jump) {
      const suspect = this.suspects.at(-1);
      if (suspect && breakBetween(suspect, report, terms)) this.suspects = [];
      if (this.suspects.push(report) < AGREEING) return;
      this.startAgain(report, wall, jump);
    } else {
      if (report.resets !== last.resets) this.shift = add(this.shift, unexplained(last, report));
      const [x, y] = this.alignment.place(subtract(report.position, this.shift));
      this.drift.advance(x, y, distance(last.position, report.position), this.rates);
    }
    [this.last, this.suspects] = [report, []];
    this.navigate(report, wall);
  }

  /** Says where the frame of the reports lies in the world, turned or not. It sets `offset`. */
  align(inWorld: Pose): void {
    const { alignment, last } = this;
    const angle = alignment.turnTo(inWorld, last && subtract(last.position, this.shift), this.clock.t);
    this.offset = alignment.offsetOf(inWorld);
    if (angle) this.forget(`a fix turned the vehicle's heading by ${Math.round(angle / RADIANS_PER_DEGREE)}°`);
  }

  /** The vehicle's place on Earth has shown where its frame lies. That outranks an anchor. */
  placeOnEarth(offset: Vec3, sigma: number): void {
    [this.offset, this.earthSigma, this.anchor] = [offset, sigma, [0, 0, 0]];
    if (this.latest) this.forget('the vehicle has found its place on Earth anew');
  }

  /** A pose in the frame of the reports, as it lies in ours. */
  toOurs(pose: Pose): Pose {
    const position = subtract(pose.position, add(this.shift, [0, 0, this.lift]));
    return this.alignment.toOurs({ ...pose, position, velocity: [0, 0, 0] });
  }

  /** `stamp` is on the vehicle's clock, and may be out by `doubt` seconds. */
  ranges(stamp: number, ranges: Ranges, doubt: number = 0): void {
    if (ranges.points.length === 0) return;
    this.scans.add({ ...ranges, stamp, t: this.timeOf(stamp), doubt });
    this.placeScans();
  }

  /** As `ranges`, from a `sensor` that may have a clock of its own. If so, they are placed by `wall`, when they arrived. */
  rangesFrom(sensor: string, stamp: number, ranges: Ranges, wall: number): void {
    const { clock, latest, sensorClocks } = this;
    if (!latest) return;
    const waited = (wall - clock.wall) * clock.rate;
    const start = this.epoch + clock.t + Math.max(0, waited) - lastBeam(ranges);
    const expected = waited > NAVIGATION_KEPT ? undefined : start;
    if (sensorClocks.isShared(sensor, stamp, expected, clock.rate)) return this.ranges(stamp, ranges);
    if (expected === undefined) return;
    if (!this.byArrival.has(sensor))
      this.listener?.inform?.(
        `Ranges on ${sensor} are stamped on another clock than the navigation, so they are placed by their arrival. ` +
          `Each echo is widened by the vehicle's motion, for a delay of up to ${LATENCY} s.`,
      );
    this.byArrival.add(sensor);
    this.ranges(start - LATENCY / 2, ranges, LATENCY / 2);
  }

  /** The vehicle has given its `time`, in answer to a question asked `roundTrip` of our seconds ago. */
  timeGiven(time: number, roundTrip: number): void {
    const { clock } = this;
    const slack = roundTrip * Math.max(1, clock.rate);
    const age = time - (this.epoch + clock.t);
    // That time may itself be on another clock than the navigation.
    if (age >= -slack && age < NAVIGATION_KEPT) this.sensorClocks.notPast(time + slack);
  }

  status(changes: VehicleStatus): void {
    if (Object.entries(changes).every(([key, value]) => this.state[key as keyof VehicleStatus] === value)) return;
    this.listener?.status?.({ ...Object.assign(this.state, changes) });
  }

  private begin({ stamp, position }: Report): void {
    [this.epoch, this.firstHeight] = [stamp, position[2]];
    this.scans.retime((each) => this.timeOf(each));
    const [x, y] = subtract(this.task.start.position, add(this.alignment.place(position), this.offset));
    if (this.anchored && this.earthSigma === undefined) this.anchor = [x, y, 0];
  }

  private onSurface(report: Report): Report {
    const [[x, y, z], [vx, vy], level] = [report.position, report.velocity, this.task.start.position[2]];
    this.lift = z - level;
    const covariance = report.covariance?.map((term, at) => (at % 6 === 2 || Math.floor(at / 6) === 2 ? 0 : term));
    return { ...report, position: [x, y, level], velocity: [vx, vy, 0], covariance };
  }

  /** Our time runs on through a jump of the vehicle's clock. */
  private startAgain({ stamp }: Report, wall: number, { of, cause }: Jump): void {
    if (of === 'clock') this.epoch = stamp - Math.max(this.clock.at(wall), this.clock.t + 0.01);
    if (of === 'clock') this.sensorClocks = new SensorClocks();
    this.forget(cause);
  }

  private forget(cause: string): void {
    this.scans = new WaitingScans(this.task.vehicle.sensor.range);
    this.estimates.skip();
    this.listener?.reset?.(cause);
  }

  private navigate(report: Report, wall: number): void {
    const { alignment, earthSigma = 0 } = this;
    const t = this.timeOf(report.stamp);
    const own = { ...report, position: subtract(report.position, this.shift) };
    const { position, yaw, pitch, roll, velocity } = alignment.toOurs(own);
    const offset = add(add(this.offset, this.shift), this.anchor);
    if (this.isOnSurface) [position[2], offset[2]] = [this.task.start.position[2], 0];
    const modelled = this.drift.toPose(position);
    const keepsHeight =
      this.task.vehicle.model === 'unicycle' || Math.abs(report.position[2] - this.firstHeight) < LEVEL;
    const known = report.covariance;
    const covariance = known ? alignment.covariance(completeCovariance(known, modelled, keepsHeight)) : modelled;
    // An estimator's own covariance already holds the error of its fixes.
    const onEarth = (term: number, at: number): number =>
      at !== 0 && at !== 7 ? term : known ? Math.max(term, earthSigma ** 2) : term + earthSigma ** 2;
    const reported: Navigation = {
      t,
      position,
      yaw,
      pitch,
      roll,
      velocity,
      offset,
      covariance: covariance.map(onEarth),
    };
    if (!known || !hasLevelAxes(known)) reported.modelled = true;
    const remark = known && !this.latest && describeWideCovariance(known);
    if (remark) this.listener?.warn(remark);
    if (this.bottom && t < this.bottom.t + SOUNDING_KEPT) reported.altitude = position[2] - this.bottom.z;
    const navigation = this.estimates.addTo(reported);
    this.clock.report(t, wall);
    this.scans.poses.add((this.latest = navigation));
    this.listener?.navigation(navigation, this.truth);
    this.onNavigation(navigation);
    this.placeScans();
  }

  private timeOf(stamp: number): number {
    return Math.round((stamp - this.epoch) * 1e6) / 1e6;
  }

  private sound({ t, points, pose }: Scan): void {
    const length = norm(points[0], points[1], points[2]);
    const z = Math.min(...placePoints(points, pose).filter((_, at) => at % 3 === 2));
    if (length < this.task.vehicle.sensor.range && pose.position[2] - z > SOUNDING_DROP * length)
      this.bottom = { t, z };
  }

  /** Hands on each scan once the navigation has reached its instant. */
  private placeScans(): void {
    for (const { scan, single } of this.scans.takeDue()) {
      if (single) this.sound(scan);
      this.listener?.scan({ ...scan, stamp: this.epoch + scan.t }, single);
    }
  }
}
