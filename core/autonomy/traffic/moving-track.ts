import type { Vec2 } from '../geometry/polygon.ts';
import { norm } from '../geometry/vector.ts';
import { varianceAlong, type Velocity } from './velocity-fit.ts';

/** A track's shape is a polygon with this many sides. */
export const SIDES = 16;
/** Those that face along its course, and across it. */
export const [BOW, PORT, STERN, STARBOARD] = [0, SIDES / 4, SIDES / 2, (3 * SIDES) / 4];
/** In a second, a craft's velocity may change by this share of its speed, one sigma: a tenth in 45 s. */
const WANDER_SHARE = 0.015;

/** Something that moves, as last seen, in the odometry frame. It is taken to be upright, and to reach every height. */
export class MovingTrack {
  readonly id: number;
  readonly t: number;
  readonly velocity: Velocity;
  readonly speed: number;
  /** Unit vectors, x and y in turn, and how far along each its echoes lie. */
  readonly normals = new Float64Array(2 * SIDES);
  readonly seen = new Float64Array(SIDES).fill(-Infinity);
  /** Likewise, with what may be hidden behind them. */
  readonly whole: Float64Array;
  private readonly sigma: number;

  /** `echoes` and `hidden` are where they would be at time `t`, to `sigma` metres. They are widened by `pad`. */
  constructor(
    id: number,
    t: number,
    velocity: Velocity,
    shape: { echoes: Vec2[]; hidden: Vec2[]; sigma: number; pad: number },
  ) {
    [this.id, this.t, this.velocity, this.sigma] = [id, t, velocity, shape.sigma];
    this.speed = norm(velocity.x, velocity.y, 0);
    const course = Math.atan2(velocity.y, velocity.x);
    this.whole = this.seen.map((_, side) => {
      const angle = course + (2 * Math.PI * side) / SIDES;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const reach = (points: Vec2[]): number => Math.max(...points.map(([x, y]) => x * cos + y * sin)) + shape.pad;
      this.normals.set([cos, sin], 2 * side);
      return Math.max((this.seen[side] = reach(shape.echoes)), reach(shape.hidden));
    });
  }

  /** Of its velocity's wander, m^2/s^3. */
  get wander(): number {
    return (WANDER_SHARE * this.speed) ** 2;
  }

  /** How far a point lies beyond one of `sides` at time `t`. It may have been where it was up to `lag` seconds sooner. */
  gapBeyond(side: number, x: number, y: number, t: number, lag: number = 0, sides: Float64Array = this.whole): number {
    const nx = this.normals[2 * side];
    const ny = this.normals[2 * side + 1];
    const rate = nx * this.velocity.x + ny * this.velocity.y;
    const seconds = t - this.t;
    return nx * x + ny * y - sides[side] - rate * (rate < 0 && lag > 0 ? Math.max(0, seconds - lag) : seconds);
  }

  /** A lower bound on how far a point is from it at time `t`; negative within. */
  gapTo(x: number, y: number, t: number, sides: Float64Array = this.whole): number {
    let gap = -Infinity;
    for (let side = 0; side < SIDES; side++) gap = Math.max(gap, this.gapBeyond(side, x, y, t, 0, sides));
    return gap;
  }

  /** Of where a side will be at time `t`, m^2. */
  varianceOf(side: number, t: number): number {
    const seconds = Math.abs(t - this.t);
    const own = varianceAlong(this.velocity, this.normals[2 * side], this.normals[2 * side + 1]);
    return this.sigma * this.sigma + seconds * seconds * (own + (this.wander * seconds) / 3);
  }

  /** The widest sigma of its place at time `t`, m. */
  sigmaAt(t: number): number {
    let most = 0;
    for (let side = 0; side < SIDES / 2; side++) most = Math.max(most, this.varianceOf(side, t));
    return Math.sqrt(most);
  }

  /** Its corners at time `t`. */
  cornersAt(t: number, sides: Float64Array = this.whole): Vec2[] {
    const { normals, velocity } = this;
    return Array.from(sides, (reach, side): Vec2 => {
      const next = (side + 1) % SIDES;
      const [ax, ay, bx, by] = [normals[2 * side], normals[2 * side + 1], normals[2 * next], normals[2 * next + 1]];
      const determinant = ax * by - ay * bx;
      return [
        (reach * by - sides[next] * ay) / determinant + velocity.x * (t - this.t),
        (sides[next] * ax - reach * bx) / determinant + velocity.y * (t - this.t),
      ];
    });
  }
}
