import { headingOfYaw } from '../../autonomy/geometry/pose.ts';
import { distance, norm, subtract, toVec3, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { Navigation } from '../../autonomy/manager/navigation.ts';
import { indexAt, type Trajectory } from '../../autonomy/motion/trajectory.ts';
import { dynamicsOf, type VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import { strayLimit } from '../../link/streamer.ts';

/** Tracking is judged over this many seconds, or time constants of the vehicle's loop if those are longer. */
const WINDOW = 40;
const WINDOW_TIME_CONSTANTS = 16;
/** It is poor beyond this multiple of the profile's sigma, plus this many metres, and until it is back within one. */
const POOR_SIGMAS = 1.6;
const POOR_MARGIN = 0.01;
/** This many strays within this many seconds are not chance. */
const MAX_STRAYS = 3;
const STRAY_WINDOW = 60;
/** Reports of a stray within this many seconds of the last are of the same one. */
const SAME_STRAY = 1;
/** For this many seconds a stray leaves the risk unknown. Each of two adds this many sigmas to what plans assume. */
const WARY_FOR = 120;
const SIGMAS_A_STRAY = 2.5;
/** A vehicle that should stay is compared with places this many seconds apart, over this many. */
const PLACE_INTERVAL = 0.5;
const PLACE_WINDOW = 60;
/** Seconds for which it must keep its place before a set is forgotten. */
const KEPT_FOR = 20;

/** Compares how a vehicle keeps to its trajectory, or to its place, with its profile's `tracking_sigma`. */
export class TrackingWatch {
  /** The velocity of a vehicle that is not under way, once it has moved further than its profile explains. */
  set: Vec3 | undefined;
  private readonly vehicle: VehicleSpec;
  private readonly window: number;
  private t = 0;
  private meanSquare = 0;
  private isPoor = false;
  private strays: number[] = [];
  private places: Pick<Navigation, 't' | 'position'>[] = [];

  constructor(vehicle: VehicleSpec) {
    this.vehicle = vehicle;
    this.window = Math.max(WINDOW, WINDOW_TIME_CONSTANTS / dynamicsOf(vehicle).tracking.bandwidth);
  }

  /** The measured error on an axis, m, while it is beyond the profile. */
  get poorSigma(): number | undefined {
    return this.isPoor ? Math.sqrt(this.meanSquare) : undefined;
  }

  /** What plans should assume in place of the profile's sigma. A stray shows more than the error before a restart does. */
  get assumedSigma(): number | undefined {
    const strays = this.strays.filter((then) => then > this.t - WARY_FOR).length;
    const sigma = Math.max(this.poorSigma ?? 0, Math.min(2, strays) * SIGMAS_A_STRAY * this.vehicle.trackingSigma);
    return sigma || undefined;
  }

  get keepsStraying(): boolean {
    return this.strays.filter((then) => then > this.t - STRAY_WINDOW).length >= MAX_STRAYS;
  }

  get fault(): string | undefined {
    const { set, poorSigma, strays, vehicle } = this;
    if (set) return `the vehicle cannot keep its place, and is being set ${describeSet(set)}`;
    if (poorSigma)
      return `the tracking error is ${poorSigma.toFixed(2)} m and the profile promises ${vehicle.trackingSigma} m`;
    const isRecent = this.t - (strays.at(-1) ?? -Infinity) < WARY_FOR;
    return isRecent ? 'the vehicle left its trajectory by more than its profile explains' : undefined;
  }

  passTo(t: number): void {
    this.t = t;
  }

  /** Takes in a report that stands for `seconds`, and returns how many metres it is off `flying`. */
  follow({ t, position }: Navigation, flying: Trajectory, seconds: number): number {
    this.forgetPlace();
    const reference = flying.states[Math.max(0, indexAt(flying, t))];
    if (!reference) return 0;
    const error = distance(toVec3(reference), position);
    this.meanSquare += (error ** 2 / 3 - this.meanSquare) * Math.min(1, seconds / this.window);
    const allowed = POOR_MARGIN + (this.isPoor ? 1 : POOR_SIGMAS) * this.vehicle.trackingSigma;
    this.isPoor = this.meanSquare > allowed ** 2;
    return error;
  }

  /** A stray that has been acted on may be reported again, by a cycle that was already under way. */
  strayed(t: number): void {
    if (t - (this.strays.at(-1) ?? -Infinity) > SAME_STRAY) this.strays = [...this.strays.slice(-MAX_STRAYS), t];
  }

  /** Takes in a report of a vehicle that Searoom is not moving. */
  stay({ t, position }: Navigation): void {
    const { places, vehicle } = this;
    if (t - (places.at(-1)?.t ?? -Infinity) < PLACE_INTERVAL) return;
    // Both ends of a move have tracking error.
    const limit = strayLimit({ ...vehicle, trackingSigma: Math.SQRT2 * vehicle.trackingSigma });
    const left = places.findLastIndex((then) => distance(then.position, position) > limit);
    if (left >= 0) {
      const then = places[left];
      this.set = subtract(position, then.position).map((move) => move / (t - then.t)) as Vec3;
    } else if (t - (places[0]?.t ?? t) >= KEPT_FOR) this.set = undefined;
    places.push({ t, position });
    // Older places would go on showing a move that has ended.
    const oldest = t - (left >= 0 ? Math.max(KEPT_FOR, t - places[left].t) : PLACE_WINDOW);
    while (places[0].t < oldest) places.shift();
  }

  /** Call this while Searoom moves the vehicle, which says nothing of how it keeps its place. */
  skip(): void {
    this.places = [];
  }

  forgetPlace(): void {
    [this.places, this.set] = [[], undefined];
  }

  /** For a new mission, or a new pilot. */
  forget(): void {
    this.forgetPlace();
    [this.meanSquare, this.isPoor, this.strays] = [0, false, []];
  }
}

/** Such as "toward 90° at 0.12 m/s". */
export function describeSet([east, north, up]: Vec3): string {
  const isVertical = Math.abs(up) > norm(east, north, 0);
  const way = isVertical
    ? up > 0
      ? 'up'
      : 'down'
    : `toward ${Math.round(headingOfYaw(Math.atan2(north, east))) % 360}°`;
  return `${way} at ${norm(east, north, up).toFixed(2)} m/s`;
}
