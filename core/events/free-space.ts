import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import {
  cellIndex,
  EVEN,
  LEAF_CELLS,
  UNKNOWN,
  type Leaf,
  type VoxelBlockMap,
} from '../autonomy/mapping/voxel-block-map.ts';
import type { FreeCells } from './events.ts';

const LEAF_BYTES = LEAF_CELLS / 8;

/** Finds the leaves of a growing map whose free cells differ from the last time it was asked. */
export class FreeSpaceWatcher {
  private readonly tree: VoxelBlockMap;
  private readonly known = new Map<Leaf, { version: string; bits: Buffer }>();

  constructor(tree: VoxelBlockMap) {
    this.tree = tree;
  }

  changes(): FreeCells | undefined {
    const changed = this.tree.leaves.filter((leaf) => {
      const [old, version] = [this.known.get(leaf), `${leaf.lastScan} ${leaf.surfaceRevision}`];
      if (old?.version === version) return false;
      const bits = freeBits(leaf);
      this.known.set(leaf, { version, bits });
      return old ? !old.bits.equals(bits) : bits.some(Boolean);
    });
    if (changed.length === 0) return undefined;
    const bits = Buffer.concat(changed.map((leaf) => this.known.get(leaf)!.bits));
    return { keys: changed.map(({ key }) => key), cells: deflateRawSync(bits).toString('base64') };
  }
}

/** The cells that a run has seen free, from its log. They are counted in the map's own frame. */
export class FreeSpace {
  private readonly leaves = new Map<string, { key: Vec3; bits: Buffer }>();
  private last: { key: Vec3; bits: Buffer | undefined } | undefined;

  /** In leaves. */
  get keys(): Vec3[] {
    return [...this.leaves.values()].map(({ key }) => key);
  }

  add({ keys, cells }: FreeCells): void {
    const bits = inflateRawSync(Buffer.from(cells, 'base64'), { maxOutputLength: keys.length * LEAF_BYTES });
    keys.forEach((key, i) =>
      this.leaves.set(key.join(), { key, bits: Buffer.from(bits.subarray(i * LEAF_BYTES, (i + 1) * LEAF_BYTES)) }),
    );
    this.last = undefined;
  }

  has(i: number, j: number, k: number): boolean {
    const key: Vec3 = [i >> 4, j >> 4, k >> 4];
    if (!this.last?.key.every((value, axis) => value === key[axis]))
      this.last = { key, bits: this.leaves.get(key.join())?.bits };
    const cell = cellIndex(i, j, k);
    return !!this.last.bits && ((this.last.bits[cell >> 3] >> (cell & 7)) & 1) === 1;
  }
}

function freeBits({ logOdds }: Leaf): Buffer {
  const bits = Buffer.alloc(LEAF_BYTES);
  const words = new Uint32Array(logOdds.buffer);
  for (let cell = 0; cell < LEAF_CELLS; cell += words[cell >> 2] === 0 ? 4 : 1)
    if (logOdds[cell] !== UNKNOWN && logOdds[cell] < EVEN) bits[cell >> 3] |= 1 << (cell & 7);
  return bits;
}
