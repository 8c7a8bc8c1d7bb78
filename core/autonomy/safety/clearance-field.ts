import { BlockTable } from '../geometry/block-table.ts';
import { boxesOverlap, distanceToBox, growBox, type Box, type Vec3 } from '../geometry/vector.ts';
import type { Obstacle, Obstacles } from '../mapping/obstacles.ts';

/** Map cells along a bucket's edge; a chunk is four buckets wide. */
const BUCKET_CELLS = 4;
/** Numbers kept for each box in a bucket: its distance from the bucket's centre, then its two corners. */
const STRIDE = 7;
/** A bucket's list is made for this many times the reach that was asked about, since the next may be a little more. */
const SPARE_REACH = 1.2;

interface Chunk {
  /** Every box within reach of some point of the chunk. */
  boxes: Obstacle[];
  buckets: (number[] | undefined)[];
  /** For a bucket, the boxes that `within` may find from a point of it, for up to `reach` metres. */
  lists: ({ reach: number; boxes: Obstacle[] } | undefined)[];
}

/**
 * Exact distances to the nearest obstacle, up to `reach`. Space is cut into buckets, each listing the few boxes that
 * can be nearest to a point in it. Buckets are filled on first use, so the cost follows where the planner looks.
 * The obstacles must not change during the field's life.
 */
export class ClearanceField {
  readonly obstacles: Obstacles;
  readonly reach: number;
  private readonly bucketSize: number;
  private readonly chunks = new BlockTable<Chunk>();

  constructor(obstacles: Obstacles, resolution: number, reach: number) {
    this.obstacles = obstacles;
    this.reach = reach;
    this.bucketSize = resolution * BUCKET_CELLS;
  }

  /** 0 inside an obstacle, and at most `reach`. */
  distance(x: number, y: number, z: number): number {
    const size = this.bucketSize;
    const i = Math.floor(x / size) | 0;
    const j = Math.floor(y / size) | 0;
    const k = Math.floor(z / size) | 0;
    const chunk = this.chunk(i >> 2, j >> 2, k >> 2);
    if (chunk.boxes.length === 0) return this.reach;
    const boxes = (chunk.buckets[(i & 3) | ((j & 3) << 2) | ((k & 3) << 4)] ??= this.fillBucket(chunk, i, j, k));
    const offset = Math.sqrt((x - (i + 0.5) * size) ** 2 + (y - (j + 0.5) * size) ** 2 + (z - (k + 0.5) * size) ** 2);
    let best = this.reach;
    let least = best * best;
    for (let at = 0; at < boxes.length && boxes[at] - offset < best; at += STRIDE) {
      const dx = beyond(x, boxes[at + 1], boxes[at + 4]);
      const dy = beyond(y, boxes[at + 2], boxes[at + 5]);
      const dz = beyond(z, boxes[at + 3], boxes[at + 6]);
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared < least) best = Math.sqrt((least = squared));
    }
    return best;
  }

  /** Every box within `reach` of the point, which is no more than the field's, among some that are further. */
  around(x: number, y: number, z: number, reach: number): readonly Obstacle[] {
    const size = this.bucketSize;
    const i = Math.floor(x / size);
    const j = Math.floor(y / size);
    const k = Math.floor(z / size);
    const { boxes, lists } = this.chunk(i >> 2, j >> 2, k >> 2);
    if (boxes.length === 0) return boxes;
    const list = (lists[(i & 3) | ((j & 3) << 2) | ((k & 3) << 4)] ??= { reach: -1, boxes });
    if (list.reach >= reach) return list.boxes;
    list.reach = SPARE_REACH * reach;
    const bucket = growBox(
      { min: [i * size, j * size, k * size], max: [(i + 1) * size, (j + 1) * size, (k + 1) * size] },
      list.reach,
    );
    return (list.boxes = boxes.filter((box) => boxesOverlap(box, bucket)));
  }

  /** Fills the buckets of `region` now rather than on first use, unless there are very many. */
  prepare({ min, max }: Box): void {
    const size = this.bucketSize;
    if (min.reduce((count, low, axis) => count * ((max[axis] - low) / size + 2), 1) > 100_000) return;
    for (let z = min[2]; z < max[2] + size; z += size)
      for (let y = min[1]; y < max[1] + size; y += size)
        for (let x = min[0]; x < max[0] + size; x += size) this.distance(x, y, z);
  }

  private chunk(i: number, j: number, k: number): Chunk {
    return this.chunks.get(i, j, k) ?? this.addChunk(i, j, k);
  }

  private addChunk(i: number, j: number, k: number): Chunk {
    const size = 4 * this.bucketSize;
    const corner = (offset: number): Vec3 => [(i + offset) * size, (j + offset) * size, (k + offset) * size];
    const boxes = this.obstacles.within(growBox({ min: corner(0), max: corner(1) }, this.reach));
    const empty = (): undefined[] => new Array<undefined>(boxes.length && 64).fill(undefined);
    return this.chunks.add(i, j, k, { boxes, buckets: empty(), lists: empty() });
  }

  private fillBucket({ boxes }: Chunk, i: number, j: number, k: number): number[] {
    const size = this.bucketSize;
    const corner = (size * Math.sqrt(3)) / 2;
    const middle: Vec3 = [(i + 0.5) * size, (j + 0.5) * size, (k + 0.5) * size];
    let limit = this.reach + corner;
    const near: { box: Box; away: number }[] = [];
    for (const box of boxes) {
      const away = distanceToBox(middle[0], middle[1], middle[2], box);
      if (away > limit) continue;
      limit = Math.min(limit, away + 2 * corner);
      near.push({ box, away });
    }
    const kept = near.filter(({ away }) => away <= limit).sort((a, b) => a.away - b.away);
    const packed: number[] = [];
    for (const { box, away } of kept)
      if (box === kept[0].box || !isAlwaysFurther(box, kept[0].box, middle, size / 2))
        packed.push(away, box.min[0], box.min[1], box.min[2], box.max[0], box.max[1], box.max[2]);
    return packed;
  }
}

/** As `gap`, with no branch for the processor to guess at. */
function beyond(value: number, low: number, high: number): number {
  const below = low - value;
  const above = value - high;
  return (below + Math.abs(below) + (above + Math.abs(above))) / 2;
}

/**
 * Whether `box` is no nearer than `other` to any point within `half` of `middle` on each axis. A squared distance is a sum over
 * the axes. Along one, the difference of the two is least at an end of the span, or else where both are zero.
 */
function isAlwaysFurther(box: Box, other: Box, middle: Vec3, half: number): boolean {
  let margin = 0;
  for (let axis = 0; axis < 3; axis++) {
    const low = box.min[axis];
    const high = box.max[axis];
    const from = middle[axis] - half;
    const to = middle[axis] + half;
    const atFrom = beyond(from, low, high) ** 2 - beyond(from, other.min[axis], other.max[axis]) ** 2;
    const atTo = beyond(to, low, high) ** 2 - beyond(to, other.min[axis], other.max[axis]) ** 2;
    margin += Math.min(atFrom, atTo, low <= to && high >= from ? 0 : Infinity);
  }
  return margin >= 0;
}
