import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { distance, RADIANS_PER_DEGREE, subtract } from '../autonomy/geometry/vector.ts';
import type { MotionNoise } from '../autonomy/motion/motion-noise.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import type { NavigationEvent, RunEvent } from '../events/events.ts';
import { asReported } from '../events/hindsight.ts';
import { BiasFit, type RunBias } from './bias-fit.ts';
import { fitMotionNoise, UNLIKE, type ErrorSample, type MotionFit } from './motion-noise-fit.ts';

/** A fitted figure, and its standard error as a share of it. */
export interface Fit {
  value: number;
  error: number;
}

export interface Calibration {
  /** Per axis, m. Absent if too little was flown. */
  trackingSigma?: Fit;
  /** How that depends on motion. Absent too without the vehicle's limits. */
  byMotion?: MotionFit;
  /** Degrees. Absent too for runs that did not log it. */
  headingSigma?: Fit;
  /** Metres per square root of a metre. Absent without enough fixes. */
  drift?: Fit;
  /** A share, and degrees. Each is absent unless the fixes show it. */
  scaleError?: Fit;
  headingBias?: Fit;
  trackedSeconds: number;
  fixes: number;
}

/** Errors this many seconds apart are taken to be independent. */
const BATCH_SECONDS = 15;
const MIN_BATCHES = 3;
const MIN_FIXES = 20;
/** A bias is reported once it is this many standard errors from none. */
const BIAS_ERRORS = 2.5;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Fits a profile's noise to the logs of one vehicle's runs. docs/vehicles.md gives the method. */
export function calibrate(runs: Iterable<RunEvent>[], vehicle?: VehicleSpec): Calibration {
  const samples: ErrorSample[] = [];
  const batches: { seconds: number; all: number; vertical: number; heading: number }[] = [];
  const corrections: number[] = [];
  const biases: ReturnType<BiasFit['solve']>[] = [];
  let [length, unresolved] = [0, 0];
  for (const events of runs) {
    let last: NavigationEvent | undefined;
    let fixed: NavigationEvent | undefined;
    let [first, travelled] = [NaN, 0];
    const [bias, yaws] = [new BiasFit(), [] as number[]];
    for (const logged of events) {
      if (logged.type !== 'navigation') continue;
      const event = asReported(logged);
      if (!last) first = varianceAlongTrack(event);
      if (last && event.trackingError !== undefined) {
        if ((batches.at(-1)?.seconds ?? Infinity) >= BATCH_SECONDS)
          batches.push({ seconds: 0, all: 0, vertical: 0, heading: 0 });
        const [batch, seconds] = [batches.at(-1)!, Math.min(1, event.t - last.t)];
        batch.seconds += seconds;
        batch.all += seconds * event.trackingError ** 2;
        batch.heading += seconds * (event.headingError ?? NaN) ** 2;
        const vertical = (event.verticalError ?? event.trackingError / Math.sqrt(3)) ** 2;
        batch.vertical += seconds * vertical;
        if (vehicle && event.motion)
          samples.push({
            seconds,
            isFirst: !last.motion,
            motion: [event.motion[0], event.motion[1] * RADIANS_PER_DEGREE, event.motion[2]],
            squares: [Math.max(0, event.trackingError ** 2 - vertical) / 2, vertical],
          });
      }
      if (last) travelled += distance(subtract(event.position, event.offset), subtract(last.position, last.offset));
      const isFix = last !== undefined && distance(event.offset, last.offset) > 0;
      if (last) bias.follow(event, last, isFix);
      if (isFix) {
        yaws.push(yawOfHeading(event.heading));
        [length, travelled, fixed] = [length + travelled, 0, event];
      }
      last = event;
    }
    const solved = bias.solve();
    // Too few fixes would be fitted exactly, and leave no residual to show the drift.
    const isFitted = yaws.length >= MIN_FIXES;
    if (isFitted) biases.push(solved);
    (isFitted ? solved.residuals : solved.raw).forEach(([east, north], i) =>
      corrections.push((east * Math.cos(yaws[i]) + north * Math.sin(yaws[i])) ** 2),
    );
    if (fixed && !fixed.modelled) unresolved += varianceAlongTrack(fixed) - first;
  }
  const trackedSeconds = sum(batches.map((batch) => batch.seconds));
  const [all, vertical, heading] = (['all', 'vertical', 'heading'] as const).map(
    (key) => sum(batches.map((batch) => batch[key])) / trackedSeconds,
  );
  const parts = [(all - vertical) / 2, vertical];
  const variance = Math.max(...parts) > UNLIKE ** 2 * Math.min(...parts) ? Math.max(...parts) : all / 3;
  const canFitDrift = corrections.length >= MIN_FIXES && length > 0;
  const fitTo = (key: 'all' | 'heading', mean: number): Fit | undefined =>
    batches.length > MIN_BATCHES && mean >= 0
      ? fitOf(
          mean,
          batches.map((batch) => batch[key] / (batch.seconds || 1)),
        )
      : undefined;
  return {
    trackingSigma: fitTo('all', variance),
    byMotion: vehicle && fitMotionNoise(samples, Math.sqrt(variance), vehicle),
    headingSigma: fitTo('heading', heading),
    drift: canFitDrift ? fitOf((sum(corrections) + Math.max(0, unresolved)) / length, corrections) : undefined,
    scaleError: pooled(
      biases.map((run) => run.scale),
      1,
    ),
    headingBias: pooled(
      biases.map((run) => run.heading),
      RADIANS_PER_DEGREE,
    ),
    trackedSeconds,
    fixes: corrections.length,
  };
}

/** Each run shows one draw of a bias, so its sigma is their root mean square, and is known poorly from few. */
function pooled(runs: RunBias[], unit: number): Fit | undefined {
  const [value, error] = (['value', 'error'] as const).map((key) =>
    Math.sqrt(sum(runs.map((run) => run[key] ** 2)) / runs.length),
  );
  if (!(value > BIAS_ERRORS * error)) return undefined;
  return { value: value / unit, error: Math.hypot(error / value, Math.SQRT1_2) / Math.sqrt(runs.length) };
}

/** A fit in metres as a profile's `tracking_by_motion`, which is in multiples of `sigma`. */
export function asMultiples({ rest, speed, turn, climb }: MotionNoise, sigma: number): MotionNoise {
  const multiple = (value: number): number => Number(Number((value / sigma).toFixed(4)).toPrecision(3));
  return {
    rest: multiple(rest),
    speed: multiple(speed),
    turn: multiple(turn * RADIANS_PER_DEGREE),
    climb: multiple(climb),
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
