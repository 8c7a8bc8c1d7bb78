import type { Vec2 } from '../geometry/polygon.ts';
import { norm, wrapAngle } from '../geometry/vector.ts';
import type { Echo } from './level-beams.ts';

/** An echo lies on a flat face if it is within this many sigmas of the line between the face's ends. */
const FLAT_SIGMAS = 4;
/** A face's direction is known to within this many sigmas of an echo's place, over its length. */
const TILT_SIGMAS = 3;

/**
 * A flat stretch of an outline. A smooth face echoes only to beams that are near enough to square on, and how near is
 * not known beforehand. So it is sure to echo only at the bearings at which it has been heard, and at any that is squarer.
 */
export class Face {
  /** The bearing of a beam that meets it square on. */
  readonly square: number;
  /** Radians by which that may be out. */
  readonly tilt: number;
  /** The bearing from its first echo to its last. */
  private readonly along: number;
  /** The sure bearings, in radians from `square`. */
  private readonly low: number;
  private readonly high: number;

  /** `echoes` are in order, and `noise` is one sigma of their places, m. */
  constructor(echoes: readonly Echo[], noise: number) {
    const [first, last] = [echoes[0], echoes[echoes.length - 1]];
    this.along = Math.atan2(last.y - first.y, last.x - first.x);
    const across = this.along + Math.PI / 2;
    this.square = Math.cos(across - first.beam.bearing) > 0 ? across : across + Math.PI;
    const heard = echoes.map(({ beam }) => wrapAngle(beam.bearing - this.square));
    const tilt = (this.tilt = Math.atan2(TILT_SIGMAS * noise, norm(last.x - first.x, last.y - first.y, 0)));
    // Each bearing has its mirror image about the true square, which may be `tilt` from this one.
    const [least, most] = [Math.min(...heard), Math.max(...heard)];
    this.low = Math.min(least, 2 * tilt - most);
    this.high = Math.max(most, -2 * tilt - least);
  }

  /** How far from square on a beam along `bearing` meets it, rad. */
  offSquare(bearing: number): number {
    return Math.abs(wrapAngle(bearing - this.square));
  }

  /** The unit vector along which it would run on from its first echo, for an `end` of 0, or else from its last. */
  wayBeyond(end: number): Vec2 {
    const sign = end === 0 ? -1 : 1;
    return [sign * Math.cos(this.along), sign * Math.sin(this.along)];
  }

  /** Whether a beam along `bearing` could have glanced off it and given no echo. */
  mayGlance(bearing: number): boolean {
    const off = wrapAngle(bearing - this.square);
    return off < this.low || off > this.high;
  }
}

/** For each of `echoes`, the face that it lies on, or the two of a corner. They are split at their worst bend until all are flat. */
export function facesOf(echoes: readonly Echo[], noise: number): Face[][] {
  const faces = echoes.map((): Face[] => []);
  const split = (from: number, to: number): void => {
    const [dx, dy] = [echoes[to].x - echoes[from].x, echoes[to].y - echoes[from].y];
    let [corner, furthest] = [-1, FLAT_SIGMAS * noise * norm(dx, dy, 0)];
    for (let i = from + 1; i < to; i++) {
      const off = Math.abs((echoes[i].x - echoes[from].x) * dy - (echoes[i].y - echoes[from].y) * dx);
      if (off > furthest) [corner, furthest] = [i, off];
    }
    if (corner >= 0) {
      split(from, corner);
      return split(corner, to);
    }
    const face = new Face(echoes.slice(from, to + 1), noise);
    for (let i = from; i <= to; i++) faces[i].push(face);
  };
  split(0, echoes.length - 1);
  return faces;
}
