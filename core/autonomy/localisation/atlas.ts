import { Matrix } from 'ml-matrix';
import { chain, IDENTITY, transform, type Transform } from '../geometry/transform.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import { candidatesFor, compare, edgeOf, isLeap, shareKnown, type Comparison } from './loop-closure.ts';
import { measuredPart } from './match.ts';
import { PoseGraph, VEHICLE } from './pose-graph.ts';
import type { Submap } from './submap.ts';
import type { Grain } from './surfaces.ts';
import { actingAt, adjoint, AXES, blurAbout, levelSigma, outer, propagate } from './twist.ts';

/** A new submap is compared with this many old ones at most, chosen from that many of the nearest. */
const [MAX_COMPARED, NEAREST] = [4, 8];
/** A submap is not kept if those that it matched have this share of its echoes. */
const REDUNDANT = 0.85;
/** One with no echoes is kept if the last that was is this many metres less certain, so that the track can bend there. */
const BARE_SIGMA = 1;
/** The most that are kept, and the most merged echoes in all. They bound the time of an update, and the memory. */
const [MAX_SUBMAPS, MAX_SPOTS] = [400, 300_000];
/** A leap is on trial for this many submaps, and is dropped if this many in a row clash with the map. */
const [TRIAL_SUBMAPS, MAX_CLASHES] = [20, 2];

/** Where a submap lies: against a node of the graph, which is its own for as long as it is kept. */
export interface Anchor {
  node: number;
  pose: Transform;
  /** Of that pose, as a twist in the submap's own frame. */
  covariance: Matrix;
}

/** What a new submap has shown. */
export interface Findings {
  /** Those that it has been joined to. */
  matches: Submap[];
  /** How far a match was from the odometry, m, if that is beyond the profile. */
  disagreement?: number;
  /** A leap has been dropped. */
  isRetracted?: boolean;
}

/** The submaps and their graph. It grows with the space that has been seen, and not with the time flown. */
export class Atlas {
  graph: PoseGraph;
  readonly submaps: Submap[] = [];
  private readonly anchors = new Map<number, Anchor>();
  /** While a leap is on trial: the graph without it, and the submaps since, which are all that that graph joins. */
  private trial: { graph: PoseGraph; since: Submap[]; clashes: number } | undefined;
  private redundant: Submap[] = [];

  constructor(graph: PoseGraph) {
    this.graph = graph;
  }

  /** Whatever does not depend on a leap must be done to each of these. */
  get graphs(): PoseGraph[] {
    return this.trial ? [this.graph, this.trial.graph] : [this.graph];
  }

  anchorOf(node: number): Anchor {
    return this.anchors.get(node) ?? { node, pose: IDENTITY, covariance: new Matrix(AXES, AXES) };
  }

  /** Takes a closed submap whose node is in the graph. It has been laid on `steadiedBy` already, and `prior` is the part of that round it. */
  add(submap: Submap, grain: Grain, steadiedBy?: Submap, prior?: Submap): Findings {
    const own = blurAbout(submap.centre, grain.floor, submap.radius, grain.isLevel).add(Matrix.div(submap.drift, 12));
    // What is wrong with its echoes is the same in every match, so it belongs to the node, and no repeat takes it away.
    for (const graph of this.graphs) graph.widen([submap.node], own);
    const findings = submap.echoes.length > 0 ? this.closeLoops(submap, grain, steadiedBy, prior) : { matches: [] };
    if (this.isRedundant(submap, findings, grain)) this.redundant.push(submap);
    this.submaps.push(submap);
    if (this.trial && this.trial.since.push(submap) > TRIAL_SUBMAPS) this.trial = undefined;
    if (!this.trial) this.thin();
    return findings;
  }

  private closeLoops(submap: Submap, grain: Grain, steadiedBy?: Submap, prior?: Submap): Findings {
    const findings: Findings = { matches: [] };
    const others = this.submaps.filter((other) => other !== steadiedBy);
    const near = candidatesFor(submap, others, this.graph, grain).slice(0, NEAREST);
    // The nearest overlap most, and the least certain teach most.
    const loosest = near.slice(MAX_COMPARED / 2).sort((a, b) => b.sigma - a.sigma);
    const chosen = [...near.slice(0, MAX_COMPARED / 2), ...loosest].slice(0, MAX_COMPARED).map(({ other }) => other);
    if (prior) chosen.push(prior);
    const clashes = chosen.filter((other) => this.weigh(submap, other, grain, findings) === 'clash');
    const { trial } = this;
    if (!trial) return findings;
    const isOld = (other: Submap): boolean => !trial.since.includes(other);
    trial.clashes = clashes.some(isOld) ? trial.clashes + 1 : findings.matches.some(isOld) ? 0 : trial.clashes;
    if (trial.clashes < MAX_CLASHES) return findings;
    [this.graph, this.trial, this.redundant] = [trial.graph, undefined, []];
    return { matches: [], isRetracted: true };
  }

  private weigh(submap: Submap, other: Submap, grain: Grain, findings: Findings): Comparison['kind'] {
    const result = compare(submap, other, this.graph, grain);
    if (result.kind === 'disagreement') findings.disagreement = result.metres;
    if (result.kind === 'disagreement' || (result.kind === 'match' && result.isUnforeseen)) {
      const toOwn = adjoint(this.graph.relative(other.node, submap.node).pose).mmul(
        adjoint({ offset: result.match.centre }),
      );
      for (const graph of this.graphs)
        graph.widen([submap.node, VEHICLE], outer(toOwn.mmul(measuredPart(result.match))));
    }
    if (result.kind !== 'match') return result.kind;
    const { match } = result;
    if (!this.trial && isLeap(match, grain)) this.trial = { graph: this.graph.clone(), since: [], clashes: 0 };
    for (const graph of this.trial?.since.includes(other) ? this.graphs : [this.graph])
      graph.observe(edgeOf(match, submap.node, other.node, graph));
    findings.matches.push(other);
    return result.kind;
  }

  private isRedundant(submap: Submap, { matches }: Findings, grain: Grain): boolean {
    const { graph } = this;
    const last = this.submaps.at(-1);
    if (!last) return false;
    const kept = matches.filter((other) => this.submaps.includes(other));
    if (submap.echoes.length > 0) return shareKnown(submap, kept, graph, grain) >= REDUNDANT;
    return levelSigma(propagate(graph.between(submap.node, last.node), actingAt(this.placeOf(submap)))) < BARE_SIGMA;
  }

  private thin(): void {
    const { submaps } = this;
    for (const submap of this.redundant.splice(0)) this.drop(submap);
    const spots = (): number => submaps.reduce((sum, { cloud }) => sum + cloud.spots.length, 0);
    while (submaps.length > MAX_SUBMAPS || (submaps.length > 2 && spots() > MAX_SPOTS)) {
      const places = submaps.map((submap) => this.placeOf(submap));
      const gaps = places.map((place, i) => Math.min(...places.slice(0, i).map((other) => distance(place, other))));
      this.drop(submaps[gaps.indexOf(Math.min(...gaps))]);
    }
  }

  /** The graph keeps what its edges said. From now on it moves with the submap that it is surest of. */
  private drop(submap: Submap): void {
    const { graph, submaps, anchors } = this;
    submaps.splice(submaps.indexOf(submap), 1);
    const here = this.placeOf(submap);
    const near = submaps.toSorted((a, b) => distance(this.placeOf(a), here) - distance(this.placeOf(b), here));
    const sigmas = near
      .slice(0, NEAREST)
      .map(({ node }) => levelSigma(propagate(graph.between(submap.node, node), actingAt(here))));
    const { node } = near[sigmas.indexOf(Math.min(...sigmas))];
    const { pose } = graph.relative(submap.node, node);
    const { covariance } = graph.relative(node, submap.node);
    for (const [each, anchor] of anchors)
      if (anchor.node === submap.node)
        anchors.set(each, {
          node,
          pose: chain(pose, anchor.pose),
          covariance: Matrix.add(anchor.covariance, covariance),
        });
    anchors.set(submap.node, { node, pose, covariance });
    graph.remove(submap.node);
  }

  private placeOf({ node, place }: Submap): Vec3 {
    return transform(place, this.graph.poseOf(node));
  }
}
