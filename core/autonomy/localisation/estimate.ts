import { Matrix } from 'ml-matrix';
import type { Navigation } from '../estimation/navigation.ts';
import { countUpTo } from '../geometry/in-time.ts';
import { blend, chain, inverse, transform, untransform, type Transform } from '../geometry/transform.ts';
import { add, clamp, distance, subtract, type Vec3 } from '../geometry/vector.ts';
import { Atlas } from './atlas.ts';
import type { Fix } from './fixes.ts';
import type { OdometryModel } from './odometry-model.ts';
import { PoseGraph, VEHICLE, WORLD } from './pose-graph.ts';
import { ScanOdometry, type Step } from './scan-odometry.ts';
import type { Submap } from './submap.ts';
import { actingAt, adjoint, fromPoseCovariance, levelSigma, outer, propagate } from './twist.ts';

/** The graph's nodes, besides the vehicle's and the submaps', which count on from the last of these. */
export const PRIOR = 1;
const LAUNCH = 2;

/** Where the vehicle was in the steady frame at some time, and where the odometry frame then lay in that. */
export interface Waypoint {
  place: Vec3;
  frame: Transform;
}

/** The same, half way through the submap that has this node. */
type Knot = Waypoint & { t: number; node: number };

/** Where the vehicle is and has been, by the pose graph and the odometry since that was last told of any. */
export class Estimate {
  readonly atlas: Atlas;
  readonly odometry: ScanOdometry;
  readonly knots: Knot[] = [];
  /** Where the graph has its origin in the world. */
  readonly origin: Vec3;
  private launchPlace: Vec3 = [0, 0, 0];

  /** The prior's own place has this variance on each axis. */
  constructor(model: OdometryModel, first: Navigation, priorVariance: number) {
    const { scale = 0, heading = 0 } = model.bias ?? {};
    this.origin = add(first.position, first.offset);
    this.odometry = new ScanOdometry(model, first);
    const graph = new PoseGraph(scale);
    // The compass's bias turns the whole frame, about the place from which it has had its effect.
    const anchor = subtract(first.bias?.anchor ?? first.position, first.position);
    const noise = propagate(Matrix.diag([0, 0, 0, heading ** 2]), adjoint({ offset: anchor }));
    if (first.covariance.length > 0) noise.add(fromPoseCovariance(first.covariance, [0, 0, 0]));
    graph.advance(noise, Matrix.columnVector([-anchor[0], -anchor[1], 0, 0]), 0);
    graph.add(PRIOR, WORLD);
    graph.widen([PRIOR], Matrix.diag([priorVariance, priorVariance, priorVariance, 0]));
    graph.add(LAUNCH, VEHICLE);
    this.atlas = new Atlas(graph);
  }

  /** Where the odometry frame lies in the world. */
  get frame(): Transform {
    return chain(this.inWorld(VEHICLE), this.odometry.frame);
  }

  /** Where the vehicle is in the world. */
  get position(): Vec3 {
    return transform(this.odometry.position, this.inWorld(VEHICLE));
  }

  /** Where the run was launched, in the odometry frame. */
  get home(): Vec3 {
    return untransform(transform(this.launchPlace, this.inWorld(LAUNCH)), this.frame);
  }

  /** That of the next submap. */
  get nextNode(): number {
    return LAUNCH + 1 + this.knots.length;
  }

  advance({ noise, perScale }: Step): void {
    for (const graph of this.atlas.graphs) graph.advance(noise, perScale, this.odometry.scale);
  }

  /** Gives the next submap the vehicle's present error. */
  addNode(): void {
    const [{ t, position: place, frame }, node] = [this.odometry, this.nextNode];
    for (const graph of this.atlas.graphs) graph.add(node, VEHICLE);
    this.knots.push({ t, node, place, frame });
  }

  markLaunch(): void {
    this.launchPlace = this.odometry.position;
    for (const graph of this.atlas.graphs) {
      graph.remove(LAUNCH);
      graph.add(LAUNCH, VEHICLE);
    }
  }

  takeFix({ position, information }: Fix): void {
    for (const graph of this.atlas.graphs) {
      const offset = transform(this.odometry.position, graph.poseOf(VEHICLE));
      const innovation = Matrix.columnVector([...subtract(subtract(position, this.origin), offset), 0]);
      graph.observe({ from: VEHICLE, to: WORLD, frame: { offset }, innovation, information });
    }
    this.odometry.scale = this.atlas.graph.scale;
  }

  /** Where the vehicle was in the world, half way through a submap. */
  placeOf({ node, place }: Pick<Submap, 'node' | 'place'>): Vec3 {
    return transform(place, this.inWorld(node));
  }

  /** The same, for the submap of time `t`. */
  placeAt(t: number): Vec3 {
    const knot = this.knots[this.knotAt(t)];
    return knot ? this.placeOf(knot) : this.position;
  }

  /**
   * The vehicle's error against the world, the launch place, or the submap of some time, as a twist in the odometry frame.
   * `withScale` is its covariance with the scale error.
   */
  errorAgainst(what: 'world' | 'launch' | number): { covariance: Matrix; withScale: Matrix } {
    const { graph } = this.atlas;
    const anchor =
      typeof what === 'number' ? this.atlas.anchorOf(this.knots[this.knotAt(what)]?.node ?? VEHICLE) : undefined;
    const node = anchor?.node ?? (what === 'world' ? WORLD : LAUNCH);
    const { noise, perScale } = this.odometry.step;
    const toSteady = adjoint(inverse(graph.poseOf(VEHICLE)));
    const withScale = toSteady.mmul(graph.withScale(VEHICLE, node));
    const shared = withScale.mmul(perScale.transpose());
    const covariance = propagate(graph.between(VEHICLE, node), toSteady)
      .add(noise)
      .add(outer(perScale).mul(graph.scaleVariance))
      .add(shared)
      .add(shared.transpose());
    if (anchor)
      covariance.add(propagate(anchor.covariance, toSteady.mmul(adjoint(chain(graph.poseOf(node), anchor.pose)))));
    const toOdometry = adjoint(inverse(this.odometry.frame));
    return {
      covariance: propagate(covariance, toOdometry),
      withScale: toOdometry.mmul(withScale.add(Matrix.mul(perScale, graph.scaleVariance))),
    };
  }

  /** The widest variance at `place`, in the odometry frame, of the surest submap that shows anything within `reach` of it. */
  varianceAt(place: Vec3, reach: number, against: 'world' | 'launch'): number | undefined {
    const { submaps, graph } = this.atlas;
    const there = transform(place, this.frame);
    const toPlace = actingAt(subtract(there, this.origin));
    const variances = submaps
      .filter((submap) => submap.echoes.length > 0 && distance(this.placeOf(submap), there) < reach)
      .map(
        ({ node }) => levelSigma(propagate(graph.between(node, against === 'world' ? WORLD : LAUNCH), toPlace)) ** 2,
      );
    return variances.length > 0 ? Math.min(...variances) : undefined;
  }

  /** Where the odometry frame lay in the world at time `t`, by all that is known now. It is finer if that time was `noted`. */
  frameAt(t: number, noted?: Waypoint): Transform {
    const { odometry } = this;
    const now: Knot = { t: odometry.t, node: VEHICLE, place: odometry.position, frame: odometry.frame };
    const index = this.knotAt(t);
    const [a, b] = [this.knots[index] ?? now, this.knots[index + 1] ?? now];
    const share = b.t > a.t ? clamp((t - a.t) / (b.t - a.t), 0, 1) : 0;
    if (noted) return chain(blend(this.inWorld(a.node), this.inWorld(b.node), share, noted.place), noted.frame);
    const [from, to] = [a, b].map(({ node, frame }) => chain(this.inWorld(node), frame));
    const { place, frame } = share < 0.5 ? a : b;
    return blend(from, to, share, untransform(place, frame));
  }

  /** The last knot by time `t`, or else the first. */
  private knotAt(t: number): number {
    return Math.max(0, countUpTo(this.knots, t) - 1);
  }

  private inWorld(node: number): Transform {
    const anchor = this.atlas.anchorOf(node);
    return chain({ offset: this.origin }, chain(this.atlas.graph.poseOf(anchor.node), anchor.pose));
  }
}
