import { norm, wrapAngle, type Vec3 } from '../geometry/vector.ts';

/** The way is summed in pieces of this many metres, so that keeping a place adds nothing. */
const PIECE = 0.5;
/** It is summed for this many of the newest submaps. */
const SUMMED = 64;

/** A range of headings, rad. */
interface Span {
  least: number;
  most: number;
}

const widened = ({ least, most }: Span, yaw: number): Span => ({
  least: Math.min(least, yaw),
  most: Math.max(most, yaw),
});
/** The furthest that a heading of one is from a heading of the other, up to 1 rad. */
const turnBetween = (a: Span, b: Span): number => Math.min(1, Math.max(a.most - b.least, b.most - a.least));

/** The headings from which each submap was seen. A compass that errs differently on two of them sets their submaps apart. */
export class HeadingRecord {
  /** The latest, rad, counted on through whole turns. Undefined if none has been given. */
  yaw: number | undefined;
  /** `turnedWay` is as `turnedWaySince`, for the submap's own headings and up to the present piece. */
  private readonly spans: (Span & { turnedWay: number })[] = [];
  private place: Vec3 = [0, 0, 0];
  private piece: (Span & { from: Vec3; length: number }) | undefined;
  /** For the newest submaps, newest first: `turnSince` and `turnedWaySince`. */
  private since: { turn: number; way: number }[] = [];

  /** Takes note of a scan of `submap`, made at `place`. */
  note(submap: number, yaw: number, place: Vec3): void {
    const now = (this.yaw = this.yaw === undefined ? yaw : this.yaw + wrapAngle(yaw - this.yaw));
    const begun = { least: now, most: now };
    const span = this.spans[submap] ?? { ...begun, turnedWay: 0 };
    this.spans[submap] = { ...span, ...widened(span, now) };
    const { from, ...headings } = this.piece ?? { ...begun, from: place };
    const piece = { ...widened(headings, now), from, length: norm(place[0] - from[0], place[1] - from[1], 0) };
    this.piece = piece.length < PIECE ? piece : { ...begun, from: place, length: 0 };
    if (piece.length >= PIECE)
      this.spans.slice(-SUMMED).forEach((each) => (each.turnedWay += piece.length * turnBetween(each, piece)));
    [this.since, this.place] = [[], place];
  }

  /** The furthest that any heading since `submap` began was from the latest, rad; Infinity if that is not known. */
  turnSince(submap: number): number {
    return this.sinceOf(submap)?.turn ?? Infinity;
  }

  /**
   * The metres gone since any scan from `submap` on, each counted by how far its heading was from that scan's, up to 1 rad.
   * A straight leg that ends in a turn on the spot has next to none. The way from the last scan to `here` counts in full.
   * It is at most `behind`, the furthest that the vehicle has been from `here` since.
   */
  turnedWaySince(submap: number, [x, y]: Vec3, behind: number): number {
    const { way = Infinity, turn = Infinity } = this.sinceOf(submap) ?? {};
    const unscanned = norm(x - this.place[0], y - this.place[1], 0);
    return Math.min(behind, Math.min(way, Math.min(1, turn) * behind) + unscanned);
  }

  private sinceOf(submap: number): HeadingRecord['since'][number] | undefined {
    const { spans, since, piece, yaw = NaN } = this;
    while (since.length < spans.length - submap) {
      const [span, { turn = 0, way = 0 } = {}] = [spans.at(-1 - since.length), since.at(-1)];
      const own = span && since.length < SUMMED ? span.turnedWay + piece!.length * turnBetween(span, piece!) : Infinity;
      const turned = span ? Math.max(yaw - span.least, span.most - yaw) : Infinity;
      since.push({ turn: Math.max(turn, turned), way: Math.max(way, own) });
    }
    return since[spans.length - 1 - submap];
  }
}
