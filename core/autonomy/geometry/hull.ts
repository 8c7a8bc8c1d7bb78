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
    let reach = 0;
    for (let axis = 0; axis < 3; axis++) reach += this.half[axis] * Math.abs(this.along(axis, x, y, z));
    return reach;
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
  gapTo(box: Box): number {
    const { axes, normal, centre, half } = this;
    const isLevel = axes[2] === 0;
    this.best = -Infinity;
    this.tryBothWays(box, 1, 0, 0);
    this.tryBothWays(box, 0, 1, 0);
    for (let at = 0; at < (isLevel ? 6 : 9); at += 3) this.tryBothWays(box, axes[at], axes[at + 1], axes[at + 2]);
    this.tryNearestPoints(box, isLevel);
    const rise = gap(centre[2], box.min[2], box.max[2]) - half[2];
    if (!isLevel || rise <= 0 || this.best <= 0) this.tryBothWays(box, 0, 0, 1);
    else {
      const slant = norm(this.best, rise, 0);
      const [level, up] = [this.best / slant, (box.min[2] > centre[2] ? rise : -rise) / slant];
      this.tryWay(box, normal[0] * level, normal[1] * level, up);
    }
    return this.best;
  }

  private tryNearestPoints(box: Box, isLevel: boolean): void {
    const { min, max } = box;
    const { axes, centre, half } = this;
    let [x, y, z] = [0, 0, 0];
    let dx: number, dy: number, dz: number;
    for (let round = 0; ; round++) {
      dx = clamp(x, min[0] - centre[0], max[0] - centre[0]);
      dy = clamp(y, min[1] - centre[1], max[1] - centre[1]);
      dz = isLevel ? 0 : clamp(z, min[2] - centre[2], max[2] - centre[2]);
      if (round === PROJECTIONS) break;
      x = y = z = 0;
      for (let axis = 0; axis < 3; axis++) {
        const reach = clamp(this.along(axis, dx, dy, dz), -half[axis], half[axis]);
        x += reach * axes[3 * axis];
        y += reach * axes[3 * axis + 1];
        z += reach * axes[3 * axis + 2];
      }
    }
    const length = norm(dx - x, dy - y, dz - z);
    if (length > 0) this.tryWay(box, (dx - x) / length, (dy - y) / length, (dz - z) / length);
  }

  private tryBothWays(box: Box, x: number, y: number, z: number): void {
    const side = this.depthOf(box, x, y, z) > this.depthOf(box, -x, -y, -z) ? 1 : -1;
    this.tryWay(box, side * x, side * y, side * z);
  }

  private tryWay(box: Box, x: number, y: number, z: number): void {
    const width = this.depthOf(box, x, y, z) - this.reachAlong(x, y, z);
    if (width <= this.best) return;
    this.best = width;
    this.normal[0] = x;
    this.normal[1] = y;
    this.normal[2] = z;
  }
}

/** The gap between `body` at `place` and `box`, or a lower bound on it; negative if they overlap. */
export function gapOfBody({ radius, hull }: Body, { x, y, z, yaw, pitch }: Placement, box: Box): number {
  if (hull && yaw !== undefined) return new PlacedHull(hull.half).place(x, y, z, yaw, pitch).gapTo(box);
  return distanceToBox(x, y, z, box) - radius;
}
