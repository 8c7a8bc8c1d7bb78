import { Matrix, solve } from 'ml-matrix';
import { chain, IDENTITY, inverse, type Transform } from '../geometry/transform.ts';
import { adjoint, AXES, motionOf, propagate } from './twist.ts';

/** The nodes that every graph has. The world is exact, and has no rows. */
export const [WORLD, VEHICLE] = [-1, 0];
/** The first row is the odometry's scale error, and each node has four after it. */
const SCALE = 0;

/** How one node lies against another, as a twist about the origin of `frame`. */
export interface Edge {
  from: number;
  to: number;
  /** In the world. */
  frame: Transform;
  /** What was measured, less what the graph had. */
  innovation: Matrix;
  /** The inverse of the measurement's covariance. It is zero in the directions that were not measured. */
  information: Matrix;
}

/** (S + R)^-1, for a covariance S and an information R^-1 that may be singular. */
export function weightOf(covariance: Matrix, information: Matrix): Matrix {
  return solve(information.mmul(covariance).add(Matrix.eye(AXES)), information);
}

/**
 * The poses of the vehicle and of the submaps, and the scale error. Each edge is solved as it comes, by a Kalman update
 * of their joint covariance. So the uncertainty between any two nodes is a look-up, and a node can be dropped without
 * losing what its edges said. A node's error is a twist in the world, in which form the update stays consistent however
 * far the heading is out (Barrau and Bonnabel's invariant filter).
 */
export class PoseGraph {
  /** True distance over measured distance, less one. */
  scale = 0;
  /** By node: where its frame lies in the world, and its first row. */
  private nodes = new Map([[VEHICLE, { pose: IDENTITY, row: 1 }]]);
  private freeRows: number[] = [];
  private size = 1 + AXES;
  /** The joint covariance, by rows that are `stride` long. */
  private joint = new Float64Array(64 * 64);
  private stride = 64;

  constructor(scaleSigma: number) {
    this.joint[0] = scaleSigma * scaleSigma;
  }

  get scaleVariance(): number {
    return this.joint[0];
  }

  clone(): PoseGraph {
    const { scale, size, stride } = this;
    const [nodes, freeRows, joint] = structuredClone([this.nodes, this.freeRows, this.joint]);
    return Object.assign(new PoseGraph(0), { scale, size, stride, nodes, freeRows, joint });
  }

  poseOf(node: number): Transform {
    return this.nodes.get(node)?.pose ?? IDENTITY;
  }

  /** The covariance of one node's error less another's, as a twist in the world. */
  between(from: number, to: number): Matrix {
    const [a, b] = [this.nodes.get(from)?.row, this.nodes.get(to)?.row];
    const result = new Matrix(AXES, AXES);
    for (let i = 0; i < AXES; i++)
      for (let j = 0; j < AXES; j++)
        result.set(i, j, (a ? this.difference(a + i, a, b, j) : 0) - (b ? this.difference(b + i, a, b, j) : 0));
    return result;
  }

  /** Where one node's frame lies in another's, and the covariance of that as a twist in the other's. */
  relative(from: number, to: number): { pose: Transform; covariance: Matrix } {
    const toOther = inverse(this.poseOf(to));
    return { pose: chain(toOther, this.poseOf(from)), covariance: propagate(this.between(from, to), adjoint(toOther)) };
  }

  /** The covariance of the scale error with one node's error less another's. */
  withScale(from: number, to: number): Matrix {
    const [a, b] = [this.nodes.get(from)?.row, this.nodes.get(to)?.row];
    return Matrix.columnVector([0, 1, 2, 3].map((axis) => this.difference(SCALE, a, b, axis)));
  }

  /**
   * The vehicle has moved. Its error grows by `noise`, and by `perScale` times the scale error, of which `allowed` has been
   * allowed for. Both are in its own frame.
   */
  advance(noise: Matrix, perScale: Matrix, allowed: number): void {
    const { joint, stride, size } = this;
    const toWorld = adjoint(this.poseOf(VEHICLE));
    const gains = toWorld.mmul(perScale).to1DArray();
    for (let k = 0; k < size; k++) gains.forEach((gain, i) => (joint[(1 + i) * stride + k] += gain * joint[k]));
    for (let k = 0; k < size; k++) gains.forEach((gain, i) => (joint[k * stride + 1 + i] += gain * joint[k * stride]));
    this.widen([VEHICLE], noise);
    const vehicle = this.nodes.get(VEHICLE)!;
    vehicle.pose = chain(motionOf(gains.map((gain) => gain * (this.scale - allowed))), vehicle.pose);
  }

  /** Adds a node where `like` is now, with the same error. */
  add(node: number, like: number): void {
    const row = this.freeRows.pop() ?? this.grow();
    const { joint, stride, size } = this;
    const from = this.nodes.get(like)?.row;
    for (let i = 0; i < AXES; i++)
      for (let k = 0; k < size; k++) joint[(row + i) * stride + k] = from ? joint[(from + i) * stride + k] : 0;
    for (let i = 0; i < AXES; i++)
      for (let k = 0; k < size; k++) joint[k * stride + row + i] = from ? joint[k * stride + from + i] : 0;
    this.nodes.set(node, { pose: this.poseOf(like), row });
  }

  remove(node: number): void {
    this.freeRows.push(this.nodes.get(node)!.row);
    this.nodes.delete(node);
  }

  /** Gives some nodes one new error, which has this covariance in the frame of the first. */
  widen(nodes: number[], noise: Matrix): void {
    const inWorld = propagate(noise, adjoint(this.poseOf(nodes[0])));
    const rows = nodes.map((node) => this.nodes.get(node)!.row);
    for (const a of rows)
      for (const b of rows)
        for (let i = 0; i < AXES; i++)
          for (let j = 0; j < AXES; j++) this.joint[(a + i) * this.stride + b + j] += inWorld.get(i, j);
  }

  /** The scale error, which has been taken for a constant, may have changed by this variance. */
  loosenScale(variance: number): void {
    this.joint[0] += variance;
  }

  observe({ from, to, frame, innovation, information }: Edge): void {
    const [a, b] = [this.nodes.get(from)?.row, this.nodes.get(to)?.row];
    const toFrame = adjoint(inverse(frame));
    const weight = weightOf(propagate(this.between(from, to), toFrame), information);
    const cross = new Matrix(this.size, AXES);
    for (let k = 0; k < this.size; k++) for (let j = 0; j < AXES; j++) cross.set(k, j, this.difference(k, a, b, j));
    this.update(cross.mmul(toFrame.transpose()), weight, innovation);
  }

  /** The scale error has been measured as `error` more than `scale`. */
  observeScale(error: number, variance: number): void {
    const cross = Matrix.columnVector([...this.joint.subarray(0, this.size)]);
    this.update(cross, new Matrix([[1 / (this.scaleVariance + variance)]]), new Matrix([[error]]));
  }

  private update(cross: Matrix, weight: Matrix, innovation: Matrix): void {
    const { joint, stride, size } = this;
    const gain = cross.mmul(weight);
    const step = gain.mmul(innovation).to1DArray();
    this.scale += step[SCALE];
    for (const node of this.nodes.values())
      node.pose = chain(motionOf(step.slice(node.row, node.row + AXES)), node.pose);
    const [gains, crosses] = [gain, cross].map((each) => Float64Array.from(each.to1DArray()));
    const width = cross.columns;
    for (let i = 0; i < size; i++)
      for (let k = 0; k <= i; k++) {
        let sum = joint[i * stride + k];
        for (let j = 0; j < width; j++) sum -= gains[i * width + j] * crosses[k * width + j];
        joint[i * stride + k] = joint[k * stride + i] = sum;
      }
  }

  /** The covariance of row `k` with one axis of the node at row `a` less that at row `b`. */
  private difference(k: number, a: number | undefined, b: number | undefined, axis: number): number {
    const { joint, stride } = this;
    return (a ? joint[k * stride + a + axis] : 0) - (b ? joint[k * stride + b + axis] : 0);
  }

  /** Returns the first of four new rows. */
  private grow(): number {
    const { joint, stride, size } = this;
    if (size + AXES > stride) {
      this.stride = Math.ceil(1.5 * stride);
      this.joint = new Float64Array(this.stride ** 2);
      for (let k = 0; k < size; k++) this.joint.set(joint.subarray(k * stride, k * stride + size), k * this.stride);
    }
    return (this.size += AXES) - AXES;
  }
}
