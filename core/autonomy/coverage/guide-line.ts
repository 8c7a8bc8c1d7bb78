import type { Vec2 } from '../geometry/polygon.ts';
import { clamp } from '../geometry/vector.ts';

/** A place beside a line: the metres along it, and the metres to its left. */
export interface Station {
  along: number;
  left: number;
}

/** The operator's rough line. An open one runs straight on past its ends, and a closed one goes round again. */
export class GuideLine {
  readonly length: number;
  readonly isClosed: boolean;
  private readonly pieces: { from: Vec2; way: Vec2; begins: number; length: number }[] = [];

  constructor(points: readonly Vec2[], isClosed: boolean) {
    let begins = 0;
    points.slice(0, isClosed ? undefined : -1).forEach((from, i) => {
      const to = points[(i + 1) % points.length];
      const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      if (length > 0)
        this.pieces.push({ from, way: [(to[0] - from[0]) / length, (to[1] - from[1]) / length], begins, length });
      begins += length;
    });
    [this.length, this.isClosed] = [begins, isClosed];
  }

  /** The unit vector along it. */
  wayAt(along: number): Vec2 {
    return this.pieceAt(along).way;
  }

  placeAt(along: number, left: number = 0): Vec2 {
    const { from, way, begins } = this.pieceAt(along);
    const run = this.wrapped(along) - begins;
    return [from[0] + run * way[0] - left * way[1], from[1] + run * way[1] + left * way[0]];
  }

  /** The station of (x, y), against the part of the line that lies within `window` metres of `near`. */
  stationOf(x: number, y: number, near: number = 0, window: number = Infinity): Station {
    const { pieces, length: lap, isClosed } = this;
    let [best, least] = [{ along: near, left: 0 }, Infinity];
    for (const [i, { from, way, begins, length }] of pieces.entries()) {
      const start = begins + (isClosed ? lap * Math.round((near - begins - length / 2) / lap) : 0);
      const low = !isClosed && i === 0 ? -Infinity : 0;
      const high = !isClosed && i === pieces.length - 1 ? Infinity : length;
      if (start + low > near + window || start + high < near - window) continue;
      const [dx, dy] = [x - from[0], y - from[1]];
      const [ahead, aside] = [dx * way[0] + dy * way[1], dy * way[0] - dx * way[1]];
      const run = clamp(ahead, low, high);
      const away = Math.hypot(ahead - run, aside);
      // A line that runs on past its end must not claim what lies beside another of its parts.
      const gap = away + Math.max(0, -run, run - length);
      // Beyond a sharp corner, the piece that has the place most abeam knows its side.
      const rank = gap - 1e-9 * Math.abs(aside);
      if (rank < least) [best, least] = [{ along: start + run, left: aside < 0 ? -away : away }, rank];
    }
    return best;
  }

  wrapped(along: number): number {
    return this.isClosed ? along - this.length * Math.floor(along / this.length) : along;
  }

  private pieceAt(along: number): GuideLine['pieces'][number] {
    const at = this.wrapped(along);
    return this.pieces.findLast(({ begins }) => begins <= at) ?? this.pieces[0];
  }
}
