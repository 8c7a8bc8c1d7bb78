import type { Layer } from '@deck.gl/core';
import { transform, type Transform } from '../../core/autonomy/geometry/transform.ts';
import type { LeafPicture } from '../../core/events/events.ts';
import { ChunkLayer, type ChunkStyle } from './chunk-layer.ts';
import type { Chunk } from './map-chunks.ts';
import type { Shading } from './map-shading.ts';
import type { Palette } from './palette.ts';
import { rectangle, SEE_THROUGH, SOLID } from './shapes.ts';
import { Surface } from './surface.ts';

export function chunkLayers(
  name: string,
  chunks: Chunk[],
  resolution: number,
  { offset, turn = 0 }: Transform,
  shading: Shading,
): Layer[] {
  const style: ChunkStyle = {
    ...shading,
    placement: [...offset, resolution],
    turn: [Math.cos(turn), Math.sin(turn), 0, 0],
  };
  return chunks.map(({ id, vertices }) => new ChunkLayer({ id: `${name} ${id}`, vertices, style, parameters: SOLID }));
}

/** Space seen free, in the layer of bricks at height `z`. */
export function freeSpaceLayer(
  leaves: Iterable<LeafPicture>,
  resolution: number,
  frame: Transform,
  z: number,
  { free }: Palette,
): Layer {
  const size = 4 * resolution;
  const level = Math.floor((z - frame.offset[2]) / size);
  const surface = new Surface();
  for (const leaf of leaves)
    for (let bit = 0; bit < 16 && leaf.key[2] === level >> 2; bit++) {
      if (!((leaf.free[level & 3] >> bit) & 1)) continue;
      const [x, y] = [(4 * leaf.key[0] + (bit & 3)) * size, (4 * leaf.key[1] + (bit >> 2)) * size];
      const corners = rectangle({ min: [x, y, z], max: [x + size, y + size, z] }, z - frame.offset[2]);
      surface.flat(
        corners.map((corner) => transform(corner, frame)),
        free,
        0.3,
      );
    }
  return surface.layer('free', SEE_THROUGH);
}
