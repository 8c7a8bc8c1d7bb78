import type { Box, Vec3 } from '../autonomy/geometry/vector.ts';
import { ALL_HITS, mergeCells } from '../autonomy/mapping/cell-boxes.ts';
import {
  cellIndex,
  EVEN,
  LEAF_CELLS,
  UNKNOWN,
  type Leaf,
  type VoxelBlockMap,
} from '../autonomy/mapping/voxel-block-map.ts';
import type { LeafPicture } from './events.ts';

/** A map file, ready to draw. */
export interface MapPicture {
  resolution: number;
  leaves: LeafPicture[];
}

/** Of a brick's 64 cells. A quarter, so that a single seen layer counts. */
const FREE_CELLS = 16;

/** Finds the leaves of a growing map that look different from the last time it was asked. */
export class MapWatcher {
  private readonly tree: VoxelBlockMap;
  private readonly known = new Map<Leaf, { scan: number; revision: number; picture: LeafPicture }>();

  constructor(tree: VoxelBlockMap) {
    this.tree = tree;
  }

  changes(): LeafPicture[] {
    const changed: LeafPicture[] = [];
    for (const leaf of this.tree.leaves) {
      const old = this.known.get(leaf);
      if (old?.scan === leaf.lastScan && old.revision === leaf.surfaceRevision) continue;
      const boxes = old?.revision === leaf.surfaceRevision ? old.picture.boxes : packBoxes(leaf);
      const picture = { key: leaf.key, boxes, free: freeBricks(leaf) };
      this.known.set(leaf, { scan: leaf.lastScan, revision: leaf.surfaceRevision, picture });
      const before = old?.picture ?? { boxes: [], free: [0, 0, 0, 0] };
      if (!isSame(before.boxes, boxes) || !isSame(before.free, picture.free)) changed.push(picture);
    }
    return changed;
  }
}

/** A picture's occupied boxes, in cells. */
export function boxesOf({ key, boxes }: LeafPicture): Box[] {
  const corner = (bits: number, more: number): Vec3 =>
    key.map((leaf, axis) => 16 * leaf + ((bits >> (4 * axis)) & 15) + more) as Vec3;
  return boxes.filter((_, i) => i % 2 === 0).map((bits) => ({ min: corner(bits, 0), max: corner(bits >> 12, 1) }));
}

function isSame(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

function packBoxes(leaf: Leaf): number[] {
  return mergeCells(leaf, ALL_HITS).flatMap(({ low, high, submap }) => [
    [...low, ...high, leaf.logOdds[cellIndex(...low)] - EVEN].reduce(
      (packed, value, i) => packed | (value << (4 * i)),
      0,
    ),
    submap,
  ]);
}

function freeBricks({ logOdds }: Leaf): number[] {
  const counts = new Uint8Array(64);
  const words = new Uint32Array(logOdds.buffer);
  for (let cell = 0; cell < LEAF_CELLS; cell += words[cell >> 2] === 0 ? 4 : 1)
    if (logOdds[cell] !== UNKNOWN && logOdds[cell] < EVEN)
      counts[((cell >> 2) & 3) | ((cell >> 4) & 12) | ((cell >> 6) & 48)]++;
  const free = [0, 0, 0, 0];
  counts.forEach((count, brick) => (free[brick >> 4] |= +(count >= FREE_CELLS) << (brick & 15)));
  return free;
}
