import { describeVelocity } from '../../autonomy/geometry/pose.ts';
import { norm, RADIANS_PER_DEGREE, subtract, toVec3, wrapAngle, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { Navigation } from '../../autonomy/estimation/navigation.ts';
import { STEM_SHARE } from '../../autonomy/motion/crabbing.ts';
import { ExpectedError } from '../../autonomy/motion/motion-noise.ts';
import { stateAt, type Trajectory } from '../../autonomy/motion/trajectory.ts';
import { dynamicsOf, type VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import { describeSet, SetWatch } from './set-watch.ts';

/** Tracking is judged over this many seconds, or time constants of the vehicle's loop if those are longer. */
const WINDOW = 40;
const WINDOW_TIME_CONSTANTS = 16;
/** It is poor beyond this multiple of the profile's sigma, plus this many metres, and until it is back within one. */
const POOR_SIGMAS = 1.6;
const POOR_MARGIN = 0.01;
/** So is a hull's heading, with this many radians. */
const POOR_TURN = 0.5 * RADIANS_PER_DEGREE;
/** This many strays within this many seconds are not chance. */
const MAX_STRAYS = 3;
const STRAY_WINDOW = 60;
/** Reports of a stray within this many seconds of the last are of the same one. */
const SAME_STRAY = 1;
/** Seconds for which a stray leaves the risk unknown, and plans with more room. */
const WARY_FOR = 120;
/** The profile's sigmas that plans then assume: after a stray along the track, and after one across it or a second. */
const WARY_SIGMAS = { along: 2.5, across: 5 };
/** A current is too strong once its estimate is over what can be stemmed by this many sigmas, or for this many seconds. */
const [CURRENT_SIGMAS, CURRENT_SECONDS] = [2, 6];
/** A stray is told of within this many seconds of the error that made it. */
const PEAK_KEPT = 2;

/** Compares how a vehicle keeps to its trajectory, or to its place, with its profile's `tracking_sigma`. */
export class TrackingWatch {
  readonly place: SetWatch;
  /** Why the vehicle cannot stem the current, while that is so. */
  overwhelmed: string | undefined;
  private readonly vehicle: VehicleSpec;
  private readonly window: number;
  private readonly expected: ExpectedError;
  private t = 0;
  private meanSquare = 0;
  private isPoor = false;
  private yawSquare = 0;
  private isYawPoor = false;
  private currentSince: number | undefined;
  private strongSince: number | undefined;
  private strays: { t: number; isAcross: boolean }[] = [];
  private peak = { t: 0, error: 0, isAcross: true };

  constructor(vehicle: VehicleSpec) {
    this.vehicle = vehicle;
    this.place = new SetWatch(vehicle);
    const { tracking } = dynamicsOf(vehicle);
    this.window = Math.max(WINDOW, WINDOW_TIME_CONSTANTS / tracking.bandwidth);
    this.expected = new ExpectedError(tracking, vehicle.motionNoise);
  }

  get set(): Vec3 | undefined {
    return this.place.set;
  }

  /** The measured error on an axis, m, scaled up to the hardest motion, while it is beyond the profile. */
  get poorSigma(): number | undefined {
    return this.isPoor ? Math.sqrt(this.meanSquare) : undefined;
  }

  /** What plans should assume in place of the profile's sigma. A stray shows more than the error before a restart does. */
  get assumedSigma(): number | undefined {
    const strays = this.strays.filter(({ t }) => t > this.t - WARY_FOR);
    const way = strays.length > 1 || strays[0]?.isAcross ? 'across' : 'along';
    const { trackingSigma, radius } = this.vehicle;
    const sigma = Math.max(this.poorSigma ?? 0, strays.length && WARY_SIGMAS[way] * trackingSigma);
    // A hull's ends move by its error in heading, so that is left room for as if it were an error in position.
    return this.isYawPoor ? Math.hypot(sigma || trackingSigma, radius * Math.sqrt(this.yawSquare)) : sigma || undefined;
  }

  get keepsStraying(): boolean {
    return this.strays.filter(({ t }) => t > this.t - STRAY_WINDOW).length >= MAX_STRAYS;
  }

  get fault(): string | undefined {
    const { set, poorSigma, strays, vehicle } = this;
    if (set) return `the vehicle cannot keep its place, and is being set ${describeSet(set)}`;
    if (this.overwhelmed) return this.overwhelmed;
    if (poorSigma && vehicle.motionNoise)
      return `the tracking error is ${(poorSigma / vehicle.trackingSigma).toFixed(1)} times what the profile promises for this motion`;
    if (poorSigma)
      return `the tracking error is ${poorSigma.toFixed(2)} m and the profile promises ${vehicle.trackingSigma} m`;
    const degrees = (angle: number): number => Number((angle / RADIANS_PER_DEGREE).toFixed(1));
    if (this.isYawPoor)
      return `the heading error is ${degrees(Math.sqrt(this.yawSquare))}° and the profile's heading_sigma promises ${degrees(vehicle.hull!.headingSigma)}°`;
    const isRecent = this.t - (strays.at(-1)?.t ?? -Infinity) < WARY_FOR;
    return isRecent ? 'the vehicle left its trajectory by more than its profile explains' : undefined;
  }

  passTo(t: number): void {
    this.t = t;
  }

  heedCurrent({ t, current, currentSigma = 0 }: Navigation): void {
    const { maxSpeed } = this.vehicle.limits;
    // Until a current is known a hull is carried by it, which says nothing of how it will keep its place from now on.
    if (current && this.currentSince === undefined) {
      this.place.skip();
      this.excuse();
    }
    this.currentSince = current && (this.currentSince ?? t);
    const excess = current ? norm(...current) - STEM_SHARE * maxSpeed : 0;
    this.strongSince = excess > 0 ? (this.strongSince ?? t) : undefined;
    const isSure =
      this.overwhelmed || excess > CURRENT_SIGMAS * currentSigma || t - (this.strongSince ?? t) > CURRENT_SECONDS;
    this.overwhelmed =
      current && excess > 0 && isSure
        ? `a current of ${describeVelocity(current)} is too strong to stem at a top speed of ${maxSpeed} m/s`
        : undefined;
  }

  /** Whether a hull that has had no trajectory since `time` may still be turning to stem a current, and drifting as it does. */
  isSwinging(time: number): boolean {
    const from = Math.max(time, this.currentSince ?? Infinity);
    return !this.overwhelmed && from < Infinity && this.t < from + Math.PI / this.vehicle.limits.maxTurnRate;
  }

  /** Takes in a report that stands for `seconds`, and returns how many metres it is off `flying`. */
  follow({ t, position, yaw }: Navigation, flying: Trajectory, seconds: number): number {
    const reference = stateAt(flying, t);
    if (!reference) return 0;
    const [dx, dy, dz] = subtract(position, toVec3(reference));
    const error = norm(dx, dy, dz);
    const along = (dx * reference.vx + dy * reference.vy + dz * reference.vz) / (reference.speed || 1);
    if (error > this.peak.error || t > this.peak.t + PEAK_KEPT)
      this.peak = { t, error, isAcross: 2 * along ** 2 < error ** 2 };
    this.expected.follow(t, flying);
    this.meanSquare += (error ** 2 / 3 / this.expected.share - this.meanSquare) * Math.min(1, seconds / this.window);
    const allowed = POOR_MARGIN + (this.isPoor ? 1 : POOR_SIGMAS) * this.vehicle.trackingSigma;
    this.isPoor = this.meanSquare > allowed ** 2;
    const { hull } = this.vehicle;
    this.yawSquare += (wrapAngle(yaw - reference.yaw) ** 2 - this.yawSquare) * Math.min(1, seconds / this.window);
    this.isYawPoor =
      !!hull && this.yawSquare > (POOR_TURN + (this.isYawPoor ? 1 : POOR_SIGMAS) * hull.headingSigma) ** 2;
    return error;
  }

  /** Returns whether it is a new one. A stray that has been acted on may be reported again, by a cycle that was already under way. */
  strayed(t: number): boolean {
    const isNew = t - (this.strays.at(-1)?.t ?? -Infinity) > SAME_STRAY;
    if (isNew) this.strays = [...this.strays.slice(-MAX_STRAYS), { t, isAcross: this.peak.isAcross }];
    return isNew;
  }

  /** For a new mission, or a new pilot. */
  forget(): void {
    this.place.forget();
    this.excuse();
  }

  private excuse(): void {
    [this.meanSquare, this.isPoor, this.strays] = [0, false, []];
    [this.yawSquare, this.isYawPoor] = [0, false];
  }
}
