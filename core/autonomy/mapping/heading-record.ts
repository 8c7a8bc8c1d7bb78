import { wrapAngle } from '../geometry/vector.ts';

/** The headings from which each submap was seen. A compass that errs differently on two of them sets their submaps apart. */
export class HeadingRecord {
  /** The latest, rad, counted on through whole turns. Undefined if none has been given. */
  yaw: number | undefined;
  private readonly spans: { least: number; most: number }[] = [];
  /** For the newest submaps, newest first: the furthest that any heading since was from the latest. */
  private turns: number[] = [];

  note(submap: number, yaw: number): void {
    const now = (this.yaw = this.yaw === undefined ? yaw : this.yaw + wrapAngle(yaw - this.yaw));
    const { least = now, most = now } = this.spans[submap] ?? {};
    this.spans[submap] = { least: Math.min(least, now), most: Math.max(most, now) };
    this.turns = [];
  }

  /** Radians; Infinity if that is not known. */
  turnSince(submap: number): number {
    const { spans, turns, yaw = NaN } = this;
    while (turns.length < spans.length - submap) {
      const { least = -Infinity, most = Infinity } = spans.at(-1 - turns.length) ?? {};
      turns.push(Math.max(turns.at(-1) ?? 0, yaw - least, most - yaw));
    }
    return turns[spans.length - 1 - submap] ?? Infinity;
  }
}
