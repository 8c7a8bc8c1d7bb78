import { STEP, type MotionLimits } from '../autonomy/motion/model.ts';
import { hardestMotion, varianceIn, type Motion, type MotionNoise } from '../autonomy/motion/motion-noise.ts';
import { TrackingLoop, type ErrorCovariance } from '../autonomy/motion/tracking.ts';

/** One logged instant of a vehicle on a trajectory. */
export interface ErrorSample {
  /** Since the last sample. */
  seconds: number;
  /** It follows a time with no trajectory. */
  isFirst: boolean;
  motion: Motion;
  /** The squared error on a horizontal axis, and on the vertical one, m^2. */
  squares: [number, number];
}

/** A stretch of samples. `causes` are what each term would add to the variance if its coefficient were 1. */
interface Bin {
  causes: number[];
  squares: number[];
  batch: number;
}

export interface MotionFit {
  /** In metres. Absent unless it predicts held-out errors better than one sigma does. */
  noise?: MotionNoise;
  /** The terms that the runs did not exercise, and which are therefore 0. */
  unflown: (keyof MotionNoise)[];
}

const TERMS = ['rest', 'speed', 'turn', 'climb'] as const;
/** Seconds in a bin, and in a batch of them whose errors count as independent of the next one's. */
const [BIN_SECONDS, BATCH_SECONDS] = [1, 15];
/** The fit must beat a single sigma on held-out batches by this many standard errors, over this many at least. */
const [GAIN_ERRORS, MIN_BATCHES] = [2.5, 8];
/** However still the runs were, the error at rest is taken to be this share of the overall one at least. */
const MIN_REST = 0.25;
/** A term is exercised if its root mean square is this share of its limit. */
const MIN_EXERCISE = 0.02;
/** If a term's horizontal and vertical sigmas differ by more than this factor, the larger stands for both. */
export const UNLIKE = 1.7;
/** A term that is under this many of its standard errors could have gone unseen, so it is raised to that. */
const SEEN_ERRORS = 2;
/** A critically damped loop's error gives one independent sample of its variance in this many time constants. */
const SAMPLE_TIME_CONSTANTS = 2.5;
const ITERATIONS = 150;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
const overall = ({ squares }: Bin): number => (2 * squares[0] + squares[1]) / 3;

/** Fits how tracking error depends on speed, turn and climb. `sigma` is that of all the samples together. */
export function fitMotionNoise(
  samples: ErrorSample[],
  sigma: number,
  { model, limits }: { model: string; limits: MotionLimits },
): MotionFit {
  const hardest = hardestMotion(model, limits);
  const loopFor = (worst: number): TrackingLoop => new TrackingLoop(Math.max(sigma, worst), limits.maxAcceleration);
  if (!(sigma > 0) || samples.length === 0) return { unflown: [] };
  let bins = binsOf(samples, loopFor(sigma));
  const flown = [1, ...hardest].map(
    (limit, k) => limit > 0 && sum(bins.map(({ causes }) => causes[k])) > bins.length * (MIN_EXERCISE * limit) ** 2,
  );
  const unflown = TERMS.filter((_, k) => !flown[k] && hardest[k - 1] > 0);
  // The error lags its causes as the loop does, and the loop is sized by the fit.
  const first = noiseOf(fitTerms(bins, flown, sigma));
  const loop = loopFor(Math.sqrt(varianceIn(first, hardest)));
  bins = binsOf(samples, loop);
  if (!predictsBetter(bins, flown, sigma)) return { unflown };
  const terms = fitTerms(bins, flown, sigma);
  const raised = terms.map((term, k) => (flown[k] ? Math.max(term, SEEN_ERRORS * errorOf(k, terms, bins, loop)) : 0));
  return { noise: noiseOf(raised), unflown };
}

/** The standard error of term `k`, from the Fisher information of three axes. */
function errorOf(k: number, terms: number[], bins: Bin[], { bandwidth }: TrackingLoop): number {
  const samples = (3 * BIN_SECONDS * bandwidth) / SAMPLE_TIME_CONSTANTS;
  return 1 / Math.sqrt((samples / 2) * sum(bins.map(({ causes }) => (causes[k] / dot(terms, causes)) ** 2)));
}

function noiseOf(variances: number[]): MotionNoise {
  const [rest, speed, turn, climb] = variances.map(Math.sqrt);
  return { rest, speed, turn, climb };
}

function binsOf(samples: ErrorSample[], loop: TrackingLoop): Bin[] {
  const bins: Bin[] = [];
  let lagged: ErrorCovariance[] = [];
  let [open, count, binned, total] = [{ causes: [0, 0, 0, 0], squares: [0, 0] }, 0, 0, 0];
  for (const { seconds, isFirst, motion, squares } of samples) {
    const drives = [1, ...motion];
    if (isFirst || lagged.length === 0)
      lagged = drives.map((drive) => loop.steady.map((value) => value * drive ** 2) as ErrorCovariance);
    for (let step = Math.round(seconds / STEP); step > 0; step--)
      lagged = lagged.map((covariance, k) => loop.propagate(covariance, loop.disturbance * drives[k]));
    lagged.forEach(([variance], k) => (open.causes[k] += variance / loop.steady[0]));
    squares.forEach((square, k) => (open.squares[k] += square));
    [count, binned, total] = [count + 1, binned + seconds, total + seconds];
    if (binned < BIN_SECONDS) continue;
    const mean = (values: number[]): number[] => values.map((value) => value / count);
    bins.push({ causes: mean(open.causes), squares: mean(open.squares), batch: Math.floor(total / BATCH_SECONDS) });
    [open, count, binned] = [{ causes: [0, 0, 0, 0], squares: [0, 0] }, 0, 0];
  }
  return bins;
}

/** The variance that each term adds for a unit of its cause. */
function fitTerms(bins: Bin[], flown: boolean[], sigma: number): number[] {
  const [level, vertical] = [0, 1].map((axis) => mostLikely(bins, axis, flown, sigma));
  const terms = level.map((value, k) => {
    const [less, more] = [Math.min(value, vertical[k]), Math.max(value, vertical[k])];
    return more > UNLIKE ** 2 * less ? more : (2 * value + vertical[k]) / 3;
  });
  return terms.with(0, Math.max(terms[0], (MIN_REST * sigma) ** 2));
}

/** Maximum likelihood for Gaussian errors whose variance is a sum of terms. Each update multiplies, so none goes negative. */
function mostLikely(bins: Bin[], axis: number, flown: boolean[], sigma: number): number[] {
  const terms = flown.map((is, k) =>
    is ? (sigma ** 2 * bins.length) / (sum(bins.map((bin) => bin.causes[k])) || 1) : 0,
  );
  const least = (MIN_REST * sigma) ** 2 / 100;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const [found, expected] = [terms.map(() => 0), terms.map(() => 0)];
    for (const { causes, squares } of bins) {
      const variance = dot(terms, causes);
      for (let k = 0; k < terms.length; k++) {
        found[k] += (causes[k] * squares[axis]) / variance ** 2;
        expected[k] += causes[k] / variance;
      }
    }
    terms.forEach((term, k) => (terms[k] = expected[k] > 0 ? (term * found[k]) / expected[k] : 0));
    terms[0] = Math.max(terms[0], least);
  }
  return terms;
}

/** Fits every other batch, and scores the rest by their likelihood, against one sigma for all. */
function predictsBetter(bins: Bin[], flown: boolean[], sigma: number): boolean {
  const misfit = (bin: Bin, variance: number): number => Math.log(variance) + overall(bin) / variance;
  const gains = [0, 1].flatMap((half) => {
    const terms = fitTerms(
      bins.filter(({ batch }) => batch % 2 === half),
      flown,
      sigma,
    );
    const heldOut = Map.groupBy(
      bins.filter(({ batch }) => batch % 2 !== half),
      ({ batch }) => batch,
    );
    return [...heldOut.values()].map((batch) =>
      sum(batch.map((bin) => misfit(bin, sigma ** 2) - misfit(bin, dot(terms, bin.causes)))),
    );
  });
  const mean = sum(gains) / gains.length;
  const error = Math.sqrt(sum(gains.map((gain) => (gain - mean) ** 2)) / (gains.length - 1) / gains.length);
  return gains.length >= MIN_BATCHES && mean > GAIN_ERRORS * error;
}
