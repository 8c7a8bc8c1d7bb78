import { distanceToBox, scaled, type Vec3 } from '../geometry/vector.ts';
import { LEAF_CELLS, LEAF_SIZE, type VoxelBlockMap } from './voxel-block-map.ts';

/** Submaps for which an idle leaf stays unpacked, at most. */
const MAX_WAIT = 64;

/** Gives back the memory of the leaves that the vehicle has left behind. */
export class IdleLeaves {
  private readonly tree: VoxelBlockMap;
  private readonly uniformSubmaps: Uint16Array[] = [];
  private rounds = 0;

  constructor(tree: VoxelBlockMap) {
    this.tree = tree;
  }

  /**
   * Rests the leaves that no scan has entered since scan `restBy`, and packs those that none has since `packBy`. Resting ages
   * their cells, so those within `range` of the sensor are spared: it may only have turned away, and would find stale what it has just seen.
   */
  shrink([x, y, z]: Vec3, range: number, restBy: number, packBy: number): void {
    const size = LEAF_SIZE * this.tree.resolution;
    const uniform = (submap: number): Uint16Array =>
      (this.uniformSubmaps[submap] ??= new Uint16Array(LEAF_CELLS).fill(submap));
    this.rounds++;
    for (const leaf of this.tree.leaves) {
      if (leaf.isPacked || leaf.lastScan > restBy) continue;
      const min = scaled(leaf.key, size);
      if (distanceToBox(x, y, z, { min, max: min.map((value) => value + size) as Vec3 }) <= range) continue;
      leaf.rest(uniform);
      // One that plans or redrawing keep reading is packed ever less often.
      if (leaf.lastScan <= packBy && this.rounds % Math.min(MAX_WAIT, 4 ** leaf.unpackings) === 0) leaf.pack();
    }
  }
}
