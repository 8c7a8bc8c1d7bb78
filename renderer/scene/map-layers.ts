import type { Layer } from '@deck.gl/core';
import { SolidPolygonLayer } from '@deck.gl/layers';
import type { Box, Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { LeafPicture } from '../../core/events/events.ts';
import type { MapColouring } from '../stores/display.ts';
import { ChunkLayer, type ChunkStyle } from './chunk-layer.ts';
import type { Chunk } from './map-chunks.ts';
import { faded, type Palette, type Rgb } from './palette.ts';
import { rectangle } from './shapes.ts';

export type Shading = Omit<ChunkStyle, 'placement'>;

/** A submap this many older than the newest is fully grey. */
const GREY_AFTER = 30;
const HIGH: Rgb = [245, 235, 200];

const unit = ([r, g, b]: Rgb): ChunkStyle['near'] => [r / 255, g / 255, b / 255, 1];

/** One colour, darker lower down so that floors stand apart from walls in a top view. */
export function plainShading(colour: Rgb, { ground }: Palette, bounds: Box): Shading {
  const [low, high] = [bounds.min[2], bounds.max[2] + 0.01];
  const sunk = colour.map((value, i) => 0.35 * value + 0.65 * ground[i]) as Rgb;
  return { near: unit(sunk), far: unit(colour), blend: [1 / (high - low), 0, 0, -low / (high - low)] };
}

export function mapShading(colouring: MapColouring, palette: Palette, bounds: Box, submaps: number): Shading {
  if (colouring === 'height')
    return { ...plainShading(palette.map, palette, bounds), near: unit(palette.map), far: unit(HIGH) };
  const blend: Shading['blend'] =
    colouring === 'age' ? [0, -1 / GREY_AFTER, 0, (submaps - 1) / GREY_AFTER] : [0, 0, -1 / 64, 1];
  return { near: unit(palette.map), far: unit(palette.old), blend };
}

export function chunkLayers(
  name: string,
  chunks: Chunk[],
  resolution: number,
  offset: Vec3,
  shading: Shading,
): Layer[] {
  const style: ChunkStyle = { ...shading, placement: [...offset, resolution] };
  return chunks.map(({ id, vertices }) => new ChunkLayer({ id: `${name} ${id}`, vertices, style }));
}

/** Space seen free, in the layer of bricks at height `z`. */
export function freeSpaceLayer(
  leaves: Iterable<LeafPicture>,
  resolution: number,
  offset: Vec3,
  z: number,
  { free }: Palette,
): Layer {
  const size = 4 * resolution;
  const level = Math.floor((z - offset[2]) / size);
  const data: Vec3[][] = [];
  for (const leaf of leaves)
    for (let bit = 0; bit < 16 && leaf.key[2] === level >> 2; bit++) {
      if (!((leaf.free[level & 3] >> bit) & 1)) continue;
      const [x, y] = [
        (4 * leaf.key[0] + (bit & 3)) * size + offset[0],
        (4 * leaf.key[1] + (bit >> 2)) * size + offset[1],
      ];
      data.push(rectangle({ min: [x, y, z], max: [x + size, y + size, z] }, z));
    }
  return new SolidPolygonLayer({
    id: 'free',
    data,
    getPolygon: (polygon) => polygon,
    getFillColor: faded(free, 0.3),
    parameters: { depthWriteEnabled: false },
  });
}
