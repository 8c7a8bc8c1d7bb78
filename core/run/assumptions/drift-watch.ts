import { positionCovariance, reportedCovariance, type Navigation } from '../../autonomy/estimation/navigation.ts';
import { Drift, type DriftRates } from '../../autonomy/geometry/drift.ts';
import { distance } from '../../autonomy/geometry/vector.ts';
import { dynamicsOf, type VehicleSpec } from '../../autonomy/motion/vehicle.ts';

/** The estimator's growth is measured over this many seconds, and a fault stands for as long. */
const WINDOW = 30;
/** Its variance may grow this many times as fast as the profile's, which is twice the drift. */
const MAX_GROWTH = 4;
/** A fix may move the estimate by this many of its own sigmas. */
const MAX_FIX_SIGMAS = 5;
/** Metres of error that are too small to matter, besides the tracking error. */
const MIN_ERROR = 0.05;
/** Until the vehicle has gone this many metres, a move of its frame is its estimator starting up, and not drift. */
const MIN_TRAVEL = 1;

const varianceOf = (covariance: number[]): number => covariance[0] + covariance[7] + covariance[14];

/** Compares what the estimator reports, and what its fixes show, with the profile's `drift`. */
export class DriftWatch {
  private readonly rates: DriftRates;
  private readonly negligible: number;
  private first: Navigation | undefined;
  private last: Navigation | undefined;
  private hasMoved = false;
  /** The estimator's variance as the window began, and what the profile has made of its covariance since. */
  private window: { t: number; variance: number; modelled: Drift } | undefined;
  private found: { text: string; until: number } | undefined;

  constructor(vehicle: VehicleSpec) {
    this.rates = dynamicsOf(vehicle).rates;
    this.negligible = vehicle.trackingSigma + MIN_ERROR;
  }

  get fault(): string | undefined {
    return this.found && this.last!.t < this.found.until ? this.found.text : undefined;
  }

  navigation(navigation: Navigation): void {
    const { last = navigation } = this;
    const text = this.judgeFix(last, navigation) ?? this.judgeGrowth(last, navigation);
    if (text) this.found = { text, until: navigation.t + WINDOW };
    this.hasMoved ||= distance((this.first ??= navigation).position, navigation.position) > MIN_TRAVEL;
    this.last = navigation;
  }

  private judgeFix(last: Navigation, { offset }: Navigation): string | undefined {
    const jump = distance(last.offset, offset);
    if (!this.hasMoved || jump <= this.negligible) return undefined;
    const sigma = positionCovariance(last).widestSigma();
    if (jump <= MAX_FIX_SIGMAS * sigma + this.negligible) return undefined;
    return `a fix moved the vehicle ${jump.toFixed(1)} m, and its navigation had claimed a sigma of ${sigma.toFixed(2)} m`;
  }

  private judgeGrowth(last: Navigation, navigation: Navigation): string | undefined {
    const [{ t, position }, covariance] = [navigation, reportedCovariance(navigation)];
    if (!covariance) return (this.window = undefined);
    const variance = varianceOf(covariance);
    const { window } = this;
    window?.modelled.advance(position[0], position[1], distance(last.position, position), this.rates);
    // After a fix, growth counts from what the fix left.
    if (!window || t > window.t + WINDOW || variance < window.variance)
      this.window = { t, variance, modelled: Drift.fromPose(position, covariance) };
    if (!window || variance - window.variance <= this.negligible ** 2) return undefined;
    const [grown, allowed] = [variance, varianceOf(window.modelled.toPose(position))].map((each) =>
      Math.max(0, each - window.variance),
    );
    if (grown <= MAX_GROWTH * allowed + this.negligible ** 2) return undefined;
    const [found, expected] = [grown, allowed].map((each) => Math.sqrt(each).toFixed(2));
    return `the navigation reports ${found} m of new drift where the profile expects ${expected} m`;
  }
}
