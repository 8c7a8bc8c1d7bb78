import type { LeafPicture } from '../../core/events/events.ts';
import { meshLeaf } from './mesher.ts';

/** 64^3 cells, drawn in one call. */
export interface Chunk {
  id: string;
  vertices: Float32Array;
}

/** Keeps a map's meshes. Only a leaf that changed is meshed again, and only its chunk is sent to the GPU again. */
export class MapChunks {
  /** Leaves meshed so far. */
  meshed = 0;
  private terms = '';
  private meshes = new WeakMap<LeafPicture, Float32Array>();
  private chunks = new Map<string, { leaves: LeafPicture[]; chunk: Chunk }>();

  /** For `step` and `top`, see `meshLeaf`. A chunk that has not changed is the same object as before. */
  update(leaves: Iterable<LeafPicture>, step: number, top: number): Chunk[] {
    if (this.terms !== `${step} ${top}`)
      [this.terms, this.meshes, this.chunks] = [`${step} ${top}`, new WeakMap(), new Map()];
    const groups = new Map<string, LeafPicture[]>();
    for (const leaf of leaves) {
      if (leaf.boxes.length === 0) continue;
      const id = leaf.key.map((value) => value >> 2).join();
      groups.set(id, [...(groups.get(id) ?? []), leaf]);
    }
    const before = this.chunks;
    this.chunks = new Map();
    for (const [id, group] of groups) {
      const old = before.get(id);
      const same = old?.leaves.length === group.length && old.leaves.every((leaf, i) => leaf.boxes === group[i].boxes);
      this.chunks.set(id, same ? old : { leaves: group, chunk: { id, vertices: this.join(group, step, top) } });
    }
    return [...this.chunks.values()].map(({ chunk }) => chunk).filter(({ vertices }) => vertices.length > 0);
  }

  private join(leaves: LeafPicture[], step: number, top: number): Float32Array {
    const parts = leaves.map((leaf) => {
      if (!this.meshes.has(leaf)) {
        this.meshes.set(leaf, meshLeaf(leaf, step, top));
        this.meshed++;
      }
      return this.meshes.get(leaf)!;
    });
    const vertices = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((at, part) => (vertices.set(part, at), at + part.length), 0);
    return vertices;
  }
}

/** How many cells to draw as one, so that each is still a few pixels wide. */
export function detailStep(resolution: number, pixelsPerMetre: number): number {
  return 2 ** Math.max(0, Math.min(3, Math.ceil(Math.log2(2.5 / (resolution * pixelsPerMetre)))));
}
