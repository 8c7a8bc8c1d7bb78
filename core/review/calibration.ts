import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { distance, subtract } from '../autonomy/geometry/vector.ts';
import type { NavigationEvent, RunEvent } from '../events/events.ts';

/** A fitted figure, and its standard error as a share of it. */
export interface Fit {
  value: number;
  error: number;
}

export interface Calibration {
  /** Per axis, m. Absent if too little was flown. */
  trackingSigma?: Fit;
  /** Metres per square root of a metre. Absent without enough fixes. */
  drift?: Fit;
  trackedSeconds: number;
  fixes: number;
}

/** Errors this many seconds apart are taken to be independent. */
const BATCH_SECONDS = 15;
const MIN_BATCHES = 3;
const MIN_FIXES = 20;
/** If horizontal and vertical errors differ by more than this factor, the larger stands for both. */
const UNLIKE = 1.7;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Fits a profile's noise to the logs of one vehicle's runs. docs/vehicles.md gives the method. */
export function calibrate(runs: Iterable<RunEvent>[]): Calibration {
  const batches: { seconds: number; all: number; vertical: number }[] = [];
  const corrections: number[] = [];
  let [length, unresolved] = [0, 0];
  for (const events of runs) {
    let last: NavigationEvent | undefined;
    let fixed: NavigationEvent | undefined;
    let [first, travelled] = [NaN, 0];
    for (const event of events) {
      if (event.type !== 'navigation') continue;
      if (!last) first = varianceAlongTrack(event);
      if (last && event.trackingError !== undefined) {
        if ((batches.at(-1)?.seconds ?? Infinity) >= BATCH_SECONDS) batches.push({ seconds: 0, all: 0, vertical: 0 });
        const [batch, seconds] = [batches.at(-1)!, Math.min(1, event.t - last.t)];
        batch.seconds += seconds;
        batch.all += seconds * event.trackingError ** 2;
        batch.vertical += seconds * (event.verticalError ?? event.trackingError / Math.sqrt(3)) ** 2;
      }
      if (last) travelled += distance(subtract(event.position, event.offset), subtract(last.position, last.offset));
      if (last && distance(event.offset, last.offset) > 0) {
        const [[east, north], yaw] = [subtract(event.offset, last.offset), yawOfHeading(event.heading)];
        corrections.push((east * Math.cos(yaw) + north * Math.sin(yaw)) ** 2);
        [length, travelled, fixed] = [length + travelled, 0, event];
      }
      last = event;
    }
    if (fixed && !fixed.modelled) unresolved += varianceAlongTrack(fixed) - first;
  }
  const trackedSeconds = sum(batches.map((batch) => batch.seconds));
  const [all, vertical] = (['all', 'vertical'] as const).map(
    (key) => sum(batches.map((batch) => batch[key])) / trackedSeconds,
  );
  const parts = [(all - vertical) / 2, vertical];
  const variance = Math.max(...parts) > UNLIKE ** 2 * Math.min(...parts) ? Math.max(...parts) : all / 3;
  const canFitDrift = corrections.length >= MIN_FIXES && length > 0;
  return {
    trackingSigma:
      batches.length > MIN_BATCHES
        ? fitOf(
            variance,
            batches.map((batch) => batch.all / (batch.seconds || 1)),
          )
        : undefined,
    drift: canFitDrift ? fitOf((sum(corrections) + Math.max(0, unresolved)) / length, corrections) : undefined,
    trackedSeconds,
    fixes: corrections.length,
  };
}

function varianceAlongTrack({ covariance, heading }: NavigationEvent): number {
  const [x, y] = [Math.cos(yawOfHeading(heading)), Math.sin(yawOfHeading(heading))];
  return x * x * covariance[0] + 2 * x * y * covariance[1] + y * y * covariance[4];
}

/** `squares` are independent samples of what `variance` measures. */
function fitOf(variance: number, squares: number[]): Fit {
  const mean = sum(squares) / squares.length;
  const spread = Math.sqrt(sum(squares.map((square) => (square - mean) ** 2)) / (squares.length - 1));
  return { value: Math.sqrt(variance), error: spread / (mean || 1) / Math.sqrt(squares.length) / 2 };
}
