import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Closure } from './localiser.ts';

/** A match closes a loop if it is with a submap from at least this many ago, and the way since is this many times the gap. */
const [LOOP_SUBMAPS, DETOUR] = [6, 2];
/** Matches along a known way are one loop, until this many submaps in a row have had none. */
const QUIET_SUBMAPS = 3;

/** The vehicle has recognised a place, or has found that it was wrong to. Places are in the world. */
export interface LoopClosed {
  place: Vec3;
  /** Where it was when it saw the same things. Absent if an earlier loop has been dropped. */
  before?: Vec3;
  /** How far its estimate has moved, m. */
  moved: number;
}

/** Picks out, from the matches of each submap, those that an operator would call a loop closure. */
export class LoopNews {
  private quiet = QUIET_SUBMAPS;
  private lastAgo = 0;
  /** The metres gone at the end of each submap. */
  private readonly ways: number[] = [];
  private last: Vec3 | undefined;

  of({ place, matches, moved, isRetracted }: Closure): LoopClosed | undefined {
    const way = (this.ways.at(-1) ?? 0) + distance(place, this.last ?? place);
    this.ways.push(way);
    this.last = place;
    if (isRetracted) return { place, moved };
    const [oldest] = matches
      .filter(({ submapsAgo }) => submapsAgo >= LOOP_SUBMAPS)
      .filter((match) => way - (this.ways.at(-1 - match.submapsAgo) ?? 0) > DETOUR * distance(match.place, place))
      .sort((a, b) => b.submapsAgo - a.submapsAgo);
    // On a patrol it never leaves known ground, and each lap begins with a leap back in time.
    const isNews = oldest && (this.quiet >= QUIET_SUBMAPS || oldest.submapsAgo > this.lastAgo + 2 * LOOP_SUBMAPS);
    this.quiet = oldest ? 0 : this.quiet + 1;
    if (oldest) this.lastAgo = isNews ? oldest.submapsAgo : Math.max(this.lastAgo, oldest.submapsAgo);
    return isNews ? { place, before: oldest.place, moved } : undefined;
  }
}
