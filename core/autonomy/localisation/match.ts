import { Matrix } from 'ml-matrix';
import { chain, IDENTITY, inverse, transform, type Transform } from '../geometry/transform.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { descend, measure, type Fit, type Pairing } from './icp.ts';
import { weightOf } from './pose-graph.ts';
import { sample, type Echo, type Grain, type Surfaces } from './surfaces.ts';
import { actingAt, levelSigma, motionOf, outer, propagate, quadratic, twistOf } from './twist.ts';

/** The search reaches this many sigmas from the guess. */
const WINDOW_SIGMAS = 3.5;
/** A window that needs more starts than this is not searched. Each start gets this many echoes and steps, and the best are refined. */
const [MAX_STARTS, START_ECHOES, START_STEPS, REFINED] = [1000, 40, 3, 7];
/** A hint is taken if it scores this many times the guess. Round it, there are this many starts to each side on each axis. */
const CLEARLY_BETTER = 1.1;
const HINTED_STARTS = [1, 1, 0, 4];
/** A start that scores under this share of the best is not refined. */
const PROMISING = 0.6;
/** A true match has a chi-square above this less than once in a thousand times. */
export const GATE = 18.5;
/** A match with this much overlap is too good to be chance. */
const CONVINCING = 0.6;
/** Another fit is ruled out if it loses this share of the echoes that could tell the two apart. */
const DECISIVE = 0.5;

/** Echoes laid on surfaces. Its twists are about `centre`, in the frame of the surfaces. */
export interface Match {
  centre: Vec3;
  radius: number;
  /** From the echoes' frame to that of the surfaces. */
  transform: Transform;
  /** From the guess. */
  innovation: Matrix;
  information: Matrix;
  /** How many directions it measures, and the share of the echoes that it lays on a surface. */
  rank: number;
  overlap: number;
  /** The guess's covariance, and the chi-square of the innovation against it. */
  prior: Matrix;
  surprise: number;
  /** The guess was too uncertain for one descent. */
  wasSearched: boolean;
}

export interface MatchOptions {
  /** No other place is tried once a guess leads to this overlap. */
  enough?: number;
  /** The guess may be a basin out, whatever its covariance claims. */
  isGuessLoose?: boolean;
  /** Other guesses to try. The search then keeps near the best of all. */
  hints?: Transform[];
}

/** `echoes`, moved into another frame. */
export function moveEchoes(echoes: readonly Echo[], by: Transform): Echo[] {
  const [cos, sin, [dx, dy, dz]] = [Math.cos(by.turn ?? 0), Math.sin(by.turn ?? 0), by.offset];
  return echoes.map(({ x, y, z, view }) => ({
    x: cos * x - sin * y + dx,
    y: sin * x + cos * y + dy,
    z: z + dz,
    view: [cos * view[0] - sin * view[1], sin * view[0] + cos * view[1], view[2]],
  }));
}

/** The middle of some echoes, and their root mean square level distance from it, which is a metre at least. */
export function extentOf(echoes: readonly Echo[]): { centre: Vec3; radius: number } {
  const mean = (of: (echo: Echo) => number): number => echoes.reduce((sum, echo) => sum + of(echo), 0) / echoes.length;
  const centre: Vec3 = [mean(({ x }) => x), mean(({ y }) => y), mean(({ z }) => z)];
  return { centre, radius: Math.max(1, Math.sqrt(mean(({ x, y }) => (x - centre[0]) ** 2 + (y - centre[1]) ** 2))) };
}

/**
 * Finds where `echoes` lie on `surfaces`, anywhere that the `covariance` of the `guess` allows. That is of a twist in the
 * frame of the surfaces. If they fit in two such places, as along a row of piles, the match does not say which.
 */
export function match(
  echoes: readonly Echo[],
  surfaces: Surfaces,
  guess: Transform,
  covariance: Matrix,
  grain: Grain,
  { enough = Infinity, isGuessLoose = false, hints }: MatchOptions = {},
): Match | undefined {
  const own = extentOf(echoes);
  const [centre, { radius }] = [transform(own.centre, guess), own];
  const centred = chain(inverse({ offset: centre }), guess);
  const pairing: Pairing = { echoes: moveEchoes(echoes, centred), centre, radius, surfaces, grain };
  const prior = propagate(covariance, actingAt(centre));
  const blur = WINDOW_SIGMAS * (levelSigma(prior) + Math.sqrt(prior.get(2, 2)) + radius * Math.sqrt(prior.get(3, 3)));
  const width = Math.min(grain.basin / 2, isGuessLoose ? Infinity : Math.max(blur, grain.spacing));
  let direct = descend(pairing, IDENTITY, width);
  const isEnough = (): boolean => direct.score >= enough * echoes.length;
  for (const hint of hints ?? []) {
    const other =
      !isEnough() && descend(pairing, chain(inverse({ offset: centre }), chain(hint, inverse(centred))), width);
    if (other && other.score > CLEARLY_BETTER * direct.score) direct = other;
  }
  const starts = isEnough() ? [] : startsWithin(prior, radius, grain, hints ? HINTED_STARTS : undefined);
  if (!starts) return undefined;
  const fits = bestFits(pairing, direct, hints ? starts.map((start) => chain(start, direct.motion)) : starts, width);
  const floor = Matrix.diag([1, 1, 1, 1 / radius ** 2]).mul(grain.floor ** 2);
  const judged = fits.map((found) => {
    const { fit, twist, information, rank } = measure(pairing, found);
    const floored = weightOf(floor, information);
    return { fit, twist, information: floored, rank, surprise: quadratic(weightOf(prior, floored), twist) };
  });
  const plausible = judged.filter(({ fit, surprise }) => surprise <= GATE && fit.score > DECISIVE * fits[0].score);
  const [best, ...rivals] = plausible.length > 0 ? plausible : judged;
  if (!best || best.rank === 0) return undefined;
  let { information, rank } = best;
  for (const rival of rivals) {
    const apart = Matrix.sub(rival.twist, best.twist);
    const distinct = quadratic(information, apart);
    if (distinct < GATE || isRuledOut(rival.fit, best.fit, apart, radius)) continue;
    information = Matrix.sub(information, outer(information.mmul(apart)).div(distinct));
    rank--;
  }
  if (rank <= 0) return undefined;
  return {
    centre,
    radius,
    transform: chain({ offset: centre }, chain(motionOf(best.twist.to1DArray()), centred)),
    innovation: best.twist,
    information,
    rank,
    overlap: best.fit.score / echoes.length,
    prior,
    surprise: best.surprise,
    wasSearched: starts.length > 0,
  };
}

export function isConvincing({ overlap }: Match): boolean {
  return overlap >= CONVINCING;
}

/** How far a match puts the echoes from where the guess had them, m. */
export function metresOff(found: Match): number {
  return lengthOf(measuredPart(found), found.radius);
}

/** The innovation, without what it holds in the directions that were not measured. */
export function measuredPart({ innovation, information, radius }: Match): Matrix {
  const wide = Matrix.diag([1, 1, 1, 1 / radius ** 2]);
  return wide.mmul(weightOf(wide, information)).mmul(innovation);
}

/** The level direction that is best measured. */
export function strongestShift(information: Matrix): number[] {
  const angle = Math.atan2(2 * information.get(0, 1), information.get(0, 0) - information.get(1, 1)) / 2;
  return [Math.cos(angle), Math.sin(angle), 0, 0];
}

function isRuledOut(rival: Fit, best: Fit, apart: Matrix, radius: number): boolean {
  const telling = quadratic(best.support, apart) / lengthOf(apart, radius) ** 2;
  return best.score - rival.score > DECISIVE * Math.min(telling, best.score);
}

function lengthOf(twist: Matrix, radius: number): number {
  const [x, y, z, turn] = twist.to1DArray();
  return Math.hypot(x, y, z, radius * turn);
}

/** The best few distinct places that the starts lead to, the best first. */
function bestFits(pairing: Pairing, direct: Fit, starts: Transform[], width: number): Fit[] {
  const { grain, radius } = pairing;
  const few = { ...pairing, echoes: sample(pairing.echoes, START_ECHOES) };
  const byScore = (a: Fit, b: Fit): number => b.score - a.score;
  const distinct = [direct];
  const sorted = starts.map((start) => descend(few, start, width, { steps: START_STEPS })).sort(byScore);
  for (const fit of sorted) {
    const isKnown = ({ motion }: Fit): boolean =>
      lengthOf(twistOf(motion).sub(twistOf(fit.motion)), radius) < grain.basin / 2;
    if (fit.score <= PROMISING * sorted[0].score) break;
    if (!distinct.some(isKnown) && distinct.push(fit) === REFINED) break;
  }
  return distinct.map((fit) => (fit === direct ? fit : descend(pairing, fit.motion, width))).sort(byScore);
}

/** A lattice round the guess that fills its ellipsoid, a basin apart. Undefined if that would be too many. */
function startsWithin(
  prior: Matrix,
  radius: number,
  { basin, isLevel }: Grain,
  most: number[] = [],
): Transform[] | undefined {
  const steps = [basin, basin, basin, basin / radius];
  const counts = steps.map((step, axis) =>
    axis === 2 && isLevel
      ? 0
      : Math.min(
          most[axis] ?? Infinity,
          Math.round((WINDOW_SIGMAS * Math.sqrt(Math.max(0, prior.get(axis, axis)))) / step),
        ),
  );
  const all = counts.reduce((product, count) => product * (2 * count + 1), 1);
  if (all === 1) return [];
  if (all > 20 * MAX_STARTS) return undefined;
  const weight = weightOf(prior, Matrix.diag(steps.map((step) => ((2 * WINDOW_SIGMAS) / step) ** 2)));
  const starts: Transform[] = [];
  for (let index = 0; index < all; index++) {
    let rest = index;
    const twist = counts.map((count, axis) => {
      const place = (rest % (2 * count + 1)) - count;
      rest = Math.floor(rest / (2 * count + 1));
      return place * steps[axis];
    });
    if (twist.some(Boolean) && quadratic(weight, Matrix.columnVector(twist)) <= GATE)
      starts.push({ offset: [twist[0], twist[1], twist[2]], turn: twist[3] });
  }
  return starts.length <= MAX_STARTS ? starts : undefined;
}
