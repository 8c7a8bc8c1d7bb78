import { type Body, PlacedHull, type Placement } from '../geometry/hull.ts';
import { gap, norm, type Box, type Point, type Vec3 } from '../geometry/vector.ts';

/** Where a map's cells lie from the body. For a sensor that scans `levelOnly`, a cell is taken to be at the body's own height. */
export class BodyToCells {
  private readonly size: number;
  private readonly radius: number;
  private readonly levelOnly: boolean;
  private readonly hull: PlacedHull | undefined;

  constructor({ hull, radius }: Body, size: number, levelOnly: boolean) {
    this.size = size;
    this.radius = radius;
    this.levelOnly = levelOnly;
    this.hull = hull && new PlacedHull(hull.half);
  }

  /** How far a point is from the centre of a ball, or from a hull plus the radius of the ball round that. */
  rangeOf(body: Placement, x: number, y: number, z: number): number {
    const hull = this.placed(body);
    return hull ? hull.distanceTo(x, y, z) + this.radius : norm(x - body.x, y - body.y, z - body.z);
  }

  toCentre(body: Placement, i: number, j: number, k: number): number {
    const { size } = this;
    return this.rangeOf(body, (i + 0.5) * size, (j + 0.5) * size, this.levelOnly ? body.z : (k + 0.5) * size);
  }

  toSides(body: Placement, i: number, j: number, k: number): number {
    const { x, y, z } = body;
    const { size } = this;
    const hull = this.placed(body);
    if (hull) {
      const [low, high] = this.levelOnly ? [z - 2 * this.radius, z + 2 * this.radius] : [k * size, (k + 1) * size];
      const cell: Box = { min: [i * size, j * size, low], max: [(i + 1) * size, (j + 1) * size, high] };
      return hull.gapTo(cell) + this.radius;
    }
    const height = this.levelOnly ? 0 : gap(z, k * size, (k + 1) * size);
    return norm(gap(x, i * size, (i + 1) * size), gap(y, j * size, (j + 1) * size), height);
  }

  /** A ball fills the whole cell. A cell within a hull is as near as it can be, so it needs no such test. */
  fills({ x, y, z }: Point, i: number, j: number, k: number): boolean {
    if (this.hull) return false;
    const { size } = this;
    const far = (value: number, index: number): number => Math.abs(value - (index + 0.5) * size) + size / 2;
    return norm(far(x, i), far(y, j), this.levelOnly ? 0 : far(z, k)) <= this.radius;
  }

  bearingOf([i, j]: Vec3, { x, y }: Point): number {
    const { size } = this;
    return Math.atan2((j + 0.5) * size - y, (i + 0.5) * size - x);
  }

  cellOf(point: Vec3): Vec3 {
    return point.map((value) => Math.floor(value / this.size)) as Vec3;
  }

  private placed({ x, y, z, yaw, pitch }: Placement): PlacedHull | undefined {
    return yaw === undefined ? undefined : this.hull?.place(x, y, z, yaw, pitch);
  }
}
