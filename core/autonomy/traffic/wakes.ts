import { norm, type Vec3 } from '../geometry/vector.ts';
import type { Rays } from '../mapping/rays.ts';
import {
  cellIndex,
  EVEN,
  LEAF_CELLS,
  LEAF_SIZE,
  UNKNOWN,
  type Leaf,
  type VoxelBlockMap,
} from '../mapping/voxel-block-map.ts';
import type { MovingTrack } from './moving-track.ts';

/** An echo is a track's own within this many metres of it, and this many sigmas, up to that many metres more. */
const [OWN_METRES, OWN_SIGMAS, MAX_SPREAD] = [0.15, 2, 0.5];
/** A track's way is cleared as it lay at this many times at most. */
const MAX_STEPS = 40;
const KEPT_SURPRISES = 2000;

export const ownMarginOf = (track: MovingTrack, t: number): number =>
  OWN_METRES + Math.min(MAX_SPREAD, OWN_SIGMAS * track.sigmaAt(t));

/** `rays`, with those that end on a track saying nothing of their ends. The risk check counts the track there. */
export function withoutTracks(rays: Rays, tracks: MovingTrack[], t: number, [x, y, z]: Vec3, range: number): Rays {
  const open = Array.from(rays.open);
  const margins = tracks.map((track) => ownMarginOf(track, t));
  const [ends, vague] = [rays.ends, rays.vague].map((all) => {
    const kept: number[] = [];
    for (let at = 0; at < all.length; at += 3) {
      const isOwn =
        norm(all[at] - x, all[at + 1] - y, all[at + 2] - z) < range &&
        tracks.some((track, i) => track.gapTo(all[at], all[at + 1], t, track.seen) < margins[i]);
      (isOwn ? open : kept).push(all[at], all[at + 1], all[at + 2]);
    }
    return kept;
  });
  return { ends, vague, open };
}

/** Takes tracks' echoes off the map. Their cells become unknown and not free, since something still may stand there too. */
export class Wakes {
  private readonly tree: VoxelBlockMap;
  /** Echoes from space that had been seen free, oldest first. */
  private surprises: { t: number; point: Vec3 }[] = [];

  constructor(tree: VoxelBlockMap) {
    this.tree = tree;
  }

  /** `points` are x, y and z in turn. */
  noteSurprises(t: number, points: readonly number[]): void {
    for (let at = 0; at < points.length; at += 3)
      this.surprises.push({ t, point: [points[at], points[at + 1], points[at + 2]] });
    if (this.surprises.length > 2 * KEPT_SURPRISES) this.surprises = this.surprises.slice(-KEPT_SURPRISES);
  }

  /** Clears the way that the track's seen part has come between two times. Where the rest of it may have been, it clears only surprises. */
  clear(track: MovingTrack, since: number, until: number): void {
    const { tree } = this;
    const size = tree.resolution;
    const margin = (until > track.t ? ownMarginOf(track, until) : OWN_METRES) + size / 2;
    this.surprises = this.surprises.filter(({ t, point: [x, y, z] }) => {
      if (t < since || track.gapTo(x, y, t) > margin) return true;
      const [i, j, k] = [x, y, z].map((value) => Math.floor(value / size));
      forget(tree.leaf(i >> 4, j >> 4, k >> 4), cellIndex(i, j, k));
      return false;
    });
    const steps = Math.min(MAX_STEPS, Math.ceil((track.speed * (until - since)) / size) + 1);
    const times = Array.from({ length: steps + 1 }, (_, i) => since + ((until - since) * i) / steps);
    const corners = [since, until].flatMap((t) => track.cornersAt(t, track.seen));
    const edge = (pick: typeof Math.min, side: number): Vec3 => [
      pick(...corners.map(([x]) => x)) + side * margin,
      pick(...corners.map(([, y]) => y)) + side * margin,
      side * Infinity,
    ];
    for (const leaf of tree.leavesIn({ min: edge(Math.min, -1), max: edge(Math.max, 1) }))
      for (let cell = 0; leaf.surfaceRevision > 0 && cell < LEAF_CELLS; cell++) {
        if (leaf.logOdds[cell] < EVEN) continue;
        const x = (leaf.key[0] * LEAF_SIZE + (cell & 15) + 0.5) * size;
        const y = (leaf.key[1] * LEAF_SIZE + ((cell >> 4) & 15) + 0.5) * size;
        if (times.some((t) => track.gapTo(x, y, t, track.seen) <= margin)) forget(leaf, cell);
      }
  }
}

function forget(leaf: Leaf, cell: number): void {
  if (leaf.logOdds[cell] < EVEN) return;
  leaf.logOdds[cell] = UNKNOWN;
  leaf.writableEcho()[cell] = 0;
  if (leaf.shadow[cell] > 0) leaf.shadow[cell] = 0;
  leaf.surfaceRevision++;
}
