import { clamp, distanceToBox, gap, norm, type Box, type Point, type Vec3 } from './vector.ts';

/** A body that is a box about the vehicle's centre. */
export interface HullShape {
  /** Half its length, width and height, m. */
  half: Vec3;
  /** One sigma of the difference between its heading and its trajectory's, rad. */
  headingSigma: number;
  /** The part of that which comes and goes at random. The rest is a steady crab, to keep its track in a current. */
  yawing: number;
}

/** A place, and how the body lies there. A hull whose yaw is not given counts as the ball round it. */
export interface Placement extends Point {
  yaw?: number;
  pitch?: number;
}

/** A vehicle's body: a ball, or a hull and the ball round that. */
export interface Body {
  radius: number;
  hull?: HullShape;
}

/** How far the body reaches ahead, to the side and up, m. */
export function halfSizeOf({ radius, hull }: Body): Vec3 {
  return hull?.half ?? [radius, radius, radius];
}

/** Rounds of projecting between two boxes. A direction that has not converged only makes the gap seem narrower. */
const PROJECTIONS = 3;

/** A hull at one pose. Mutable, so that hot loops allocate nothing. */
export class PlacedHull {
  readonly half: Vec3;
  /** A unit vector from the hull toward the box that `gapTo` was last given. */
  readonly normal: Vec3 = [1, 0, 0];
  /** Its own forward, left and up: x, y and z of each in turn. */
  readonly axes = new Float64Array(9);
  private readonly centre: Vec3 = [0, 0, 0];
  /** Of the box that `gapTo` was last given: its middle from the hull's, and half its size. */
  private readonly other = new Float64Array(6);
  private best = 0;

  constructor(half: Vec3) {
    this.half = half;
  }

  place(x: number, y: number, z: number, yaw: number, pitch: number = 0): this {
    const { axes, centre } = this;
    const [cos, sin, level, rise] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    centre[0] = x;
    centre[1] = y;
    centre[2] = z;
    axes[0] = cos * level;
    axes[1] = sin * level;
    axes[2] = rise;
    axes[3] = -sin;
    axes[4] = cos;
    axes[6] = -cos * rise;
    axes[7] = -sin * rise;
    axes[8] = level;
    return this;
  }

  /** The component of a vector along one of its own axes. */
  along(axis: number, x: number, y: number, z: number): number {
    const { axes } = this;
    return x * axes[3 * axis] + y * axes[3 * axis + 1] + z * axes[3 * axis + 2];
  }

  /** How far it reaches from its centre along a unit vector. */
  reachAlong(x: number, y: number, z: number): number {
    const { axes, half } = this;
    return (
      half[0] * Math.abs(x * axes[0] + y * axes[1] + z * axes[2]) +
      half[1] * Math.abs(x * axes[3] + y * axes[4]) +
      half[2] * Math.abs(x * axes[6] + y * axes[7] + z * axes[8])
    );
  }

  /** How far from its centre `box` begins, along a unit vector. */
  depthOf({ min, max }: Box, x: number, y: number, z: number): number {
    const { centre } = this;
    return (
      x * ((x > 0 ? min : max)[0] - centre[0]) +
      y * ((y > 0 ? min : max)[1] - centre[1]) +
      z * ((z > 0 ? min : max)[2] - centre[2])
    );
  }

  /** 0 for a point within it. */
  distanceTo(x: number, y: number, z: number): number {
    const { centre, half } = this;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++)
      squared += gap(this.along(axis, x - centre[0], y - centre[1], z - centre[2]), -half[axis], half[axis]) ** 2;
    return Math.sqrt(squared);
  }

  /** The gap to `box` along `normal`, which it sets. That is never more than the true gap, and is negative if they overlap. */
  gapTo({ min, max }: Box): number {
    const { axes, normal, centre, half, other } = this;
    for (let axis = 0; axis < 3; axis++) {
      other[axis] = (min[axis] + max[axis]) / 2 - centre[axis];
      other[axis + 3] = (max[axis] - min[axis]) / 2;
    }
    const isLevel = axes[2] === 0;
    this.best = -Infinity;
    this.tryNearestPoints(isLevel);
    for (let way = 0; way < (isLevel ? 4 : 5); way++)
      if (way < 2) this.tryLine(1 - way, way, 0);
      else this.tryLine(axes[3 * way - 6], axes[3 * way - 5], axes[3 * way - 4]);
    const rise = Math.abs(other[2]) - other[5] - half[2];
    if (!isLevel || rise <= 0 || this.best <= 0) this.tryLine(0, 0, 1);
    else {
      const slant = norm(this.best, rise, 0);
      const level = this.best / slant;
      this.tryLine(normal[0] * level, normal[1] * level, (other[2] > 0 ? rise : -rise) / slant);
    }
    return this.best;
  }

  private tryNearestPoints(isLevel: boolean): void {
    const { axes, half, other } = this;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let round = 0; ; round++) {
      const toX = nearestIn(x, other[0], other[3]);
      const toY = nearestIn(y, other[1], other[4]);
      const toZ = isLevel ? 0 : nearestIn(z, other[2], other[5]);
      if (round === PROJECTIONS) {
        const length = norm(toX - x, toY - y, toZ - z);
        if (length > 0) this.tryLine((toX - x) / length, (toY - y) / length, (toZ - z) / length);
        return;
      }
      const ahead = nearestIn(toX * axes[0] + toY * axes[1] + toZ * axes[2], 0, half[0]);
      const left = nearestIn(toX * axes[3] + toY * axes[4], 0, half[1]);
      const up = nearestIn(toX * axes[6] + toY * axes[7] + toZ * axes[8], 0, half[2]);
      x = ahead * axes[0] + left * axes[3] + up * axes[6];
      y = ahead * axes[1] + left * axes[4] + up * axes[7];
      z = ahead * axes[2] + up * axes[8];
    }
  }

  /** Keeps the gap along a line with this direction, if it is the widest yet. */
  private tryLine(x: number, y: number, z: number): void {
    const { other, normal } = this;
    const middle = x * other[0] + y * other[1] + z * other[2];
    const reach = Math.abs(x) * other[3] + Math.abs(y) * other[4] + Math.abs(z) * other[5];
    const width = Math.abs(middle) - reach - this.reachAlong(x, y, z);
    if (width <= this.best) return;
    const side = middle > 0 ? 1 : -1;
    this.best = width;
    normal[0] = side * x;
    normal[1] = side * y;
    normal[2] = side * z;
  }
}

/** The value nearest to `value` that is within `half` of `middle`. */
function nearestIn(value: number, middle: number, half: number): number {
  return clamp(value, middle - half, middle + half);
}

/** The gap between `body` at `place` and `box`, or a lower bound on it; negative if they overlap. */
export function gapOfBody({ radius, hull }: Body, { x, y, z, yaw, pitch }: Placement, box: Box): number {
  if (hull && yaw !== undefined) return new PlacedHull(hull.half).place(x, y, z, yaw, pitch).gapTo(box);
  return distanceToBox(x, y, z, box) - radius;
}
