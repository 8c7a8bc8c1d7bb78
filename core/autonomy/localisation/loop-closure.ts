import { Matrix } from 'ml-matrix';
import { chain, inverse, transform, type Transform } from '../geometry/transform.ts';
import { distance } from '../geometry/vector.ts';
import { GATE, isConvincing, match, measuredPart, metresOff, moveEchoes, strongestShift, type Match } from './match.ts';
import { weightOf, type Edge, type PoseGraph } from './pose-graph.ts';
import { withRelief } from './relief.ts';
import { shareThrough, type Submap } from './submap.ts';
import { sample, type Grain } from './surfaces.ts';
import { actingAt, adjoint, levelSigma, propagate, quadratic, twistOf } from './twist.ts';

/** A match needs this share of a submap's echoes on the other's surfaces, and this many of them, or else that share. */
const [LEAST_OVERLAP, LEAST_ECHOES, AMPLE_OVERLAP] = [0.15, 20, 0.4];
/** One that moves the vehicle far needs this share. */
const LEAP_OVERLAP = 0.25;
/** The beams that pass through the other's surfaces, as doors and people let some do, may be this share of the overlap. */
const MAX_THROUGH = { step: 0.5, leap: 0.3 };
/** Two submaps clash if this share of their beams do. */
const CLASHING = 0.25;
/** A chi-square of twice as many sigmas as the gate shows that the odometry is worse than its profile. */
const BEYOND_PROFILE = 4 * GATE;
/** A level sensor sees the same things from heights that are this many metres apart. */
export const SAME_LEVEL = 1;
/** A bare wall is taken for the one on the map only if the guess is good to this many metres across it, one sigma. */
const BARE_WALL_SIGMA = 0.5;

/** What came of laying one submap on another. */
export type Comparison =
  /** It `isUnforeseen` if only a compass's error on a turn explains it, which the graph leaves out. */
  | { kind: 'match'; match: Match; isUnforeseen: boolean }
  /** They fit, but this far from the guess, which is beyond the profile. */
  | { kind: 'disagreement'; match: Match; metres: number }
  /** They cannot both be where the graph has them. */
  | { kind: 'clash' }
  | { kind: 'none' };

/** Those of `others` that may have seen what `submap` has, the nearest first, each with its sigma against it in metres. */
export function candidatesFor(
  submap: Submap,
  others: readonly Submap[],
  graph: PoseGraph,
  grain: Grain,
): { other: Submap; sigma: number }[] {
  const inWorld = ({ node }: Submap, point: Submap['place']): Submap['place'] => transform(point, graph.poseOf(node));
  const [place, centre] = [inWorld(submap, submap.place), inWorld(submap, submap.centre)];
  const toCentre = actingAt(centre);
  const widest = levelSigma(propagate(graph.between(submap.node, others[0]?.node ?? submap.node), toCentre));
  return others
    .flatMap((other) => {
      const there = inWorld(other, other.place);
      const apart = (distance(place, there) + distance(centre, inWorld(other, other.centre))) / 2;
      const reach = submap.radius + other.radius;
      if (other.echoes.length === 0 || apart > reach + 6 * widest) return [];
      if (grain.isLevel && Math.abs(there[2] - place[2]) > SAME_LEVEL) return [];
      const covariance = propagate(graph.between(submap.node, other.node), toCentre);
      const sigma = levelSigma(covariance);
      const turned = submap.radius * Math.sqrt(Math.max(0, covariance.get(3, 3)));
      return apart > reach + 3 * sigma ? [] : [{ other, apart, sigma: Math.hypot(sigma, turned) }];
    })
    .sort((a, b) => a.apart - b.apart);
}

/** Lays `submap` on `other`, anywhere that the graph allows. */
export function compare(submap: Submap, other: Submap, graph: PoseGraph, grain: Grain): Comparison {
  const { pose: guess, covariance } = graph.relative(submap.node, other.node);
  // Only a part of each overlaps, and each has drifted a little within itself.
  const warp = propagate(submap.drift, adjoint(guess)).add(other.drift).div(6);
  const compass = propagate(
    Matrix.diag([0, 0, 0, submap.compass ** 2]),
    adjoint({ offset: transform(submap.place, guess) }),
  );
  const foreseen = Matrix.add(covariance, warp);
  const laid = match(submap.echoes, other.cloud, guess, Matrix.add(foreseen, compass), grain, { isGuessLoose: true });
  const found = laid && withRelief(laid, submap.cloud.spots, other.cloud.spots, grain);
  const through = (placed: Transform): number =>
    Math.max(
      shareThrough(moveEchoes(submap.echoes, placed), other.cloud, grain),
      shareThrough(moveEchoes(other.echoes, inverse(placed)), submap.cloud, grain),
    );
  if (
    found &&
    isCredible(found, submap.echoes.length, grain) &&
    through(found.transform) < found.overlap * MAX_THROUGH[isLeap(found, grain) ? 'leap' : 'step']
  ) {
    const information = weightOf(propagate(warp, actingAt(found.centre)), found.information);
    const surprise = quadratic(
      weightOf(propagate(foreseen, actingAt(found.centre)), found.information),
      found.innovation,
    );
    if (found.surprise <= GATE)
      return { kind: 'match', match: { ...found, information }, isUnforeseen: surprise > GATE };
    const isBeyond = isConvincing(found) && found.surprise > BEYOND_PROFILE;
    return isBeyond ? { kind: 'disagreement', match: found, metres: metresOff(found) } : { kind: 'none' };
  }
  const isSure = levelSigma(propagate(covariance, actingAt(transform(submap.centre, guess)))) < grain.basin / 4;
  return { kind: isSure && through(guess) > CLASHING ? 'clash' : 'none' };
}

/** The share of a submap's echoes that `others` have too. */
export function shareKnown(submap: Submap, others: Submap[], graph: PoseGraph, grain: Grain): number {
  const echoes = sample(submap.echoes, 100);
  const isKnown = echoes.map(() => false);
  for (const { node, cloud } of others) {
    const { pose } = graph.relative(submap.node, node);
    moveEchoes(echoes, pose).forEach((echo, i) => {
      isKnown[i] ||= cloud.nearest(echo, 2 * grain.spacing) !== undefined;
    });
  }
  return isKnown.filter(Boolean).length / echoes.length;
}

/** A match as an edge of `graph`, which need not be the one that gave its guess. */
export function edgeOf(found: Match, from: number, to: number, graph: PoseGraph): Edge {
  const centre = { offset: found.centre };
  const error = chain(found.transform, inverse(graph.relative(from, to).pose));
  const innovation = twistOf(chain(inverse(centre), chain(error, centre)));
  return { from, to, frame: chain(graph.poseOf(to), centre), innovation, information: found.information };
}

/** Whether a match moves the vehicle so far that it may have found another place that looks alike. */
export function isLeap(found: Match, { basin }: Grain): boolean {
  const [x, y, z] = measuredPart(found).to1DArray();
  return found.wasSearched && Math.hypot(x, y, z) > basin;
}

/** One aisle looks like the next, so a match that shows only walls needs a guess that rules the next one out. */
function isCredible(found: Match, echoes: number, grain: Grain): boolean {
  const { overlap, rank, prior, information } = found;
  const least = Math.max(isLeap(found, grain) ? LEAP_OVERLAP : LEAST_OVERLAP, LEAST_ECHOES / echoes);
  if (overlap < Math.min(least, AMPLE_OVERLAP)) return false;
  if (rank >= (grain.isLevel ? 3 : 4)) return true;
  const across = Matrix.columnVector(strongestShift(information));
  return quadratic(prior, across) < BARE_WALL_SIGMA ** 2;
}
