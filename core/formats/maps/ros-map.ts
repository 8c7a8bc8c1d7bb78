import { z } from 'zod';
import { emptyBox, enclose, type Vec3 } from '../../autonomy/geometry/vector.ts';
import { SUREST_FREE, SUREST_OCCUPIED, type VoxelBlockMap } from '../../autonomy/mapping/voxel-block-map.ts';
import type { KeyPath } from '../../mission/fault.ts';
import { counted } from '../account.ts';
import { besideFile } from '../files.ts';
import { decodeText } from '../text.ts';
import { parseYaml } from '../yaml-text.ts';
import { readGreyImage } from './grey-image.ts';
import { Raster } from './raster.ts';
import type { MapOptions } from './source.ts';

const share = z.number().min(0).max(1);
const mapSchema = z.object({
  image: z.string('is missing, so this is not a map_server map'),
  resolution: z.number().positive(),
  origin: z.tuple([z.number().min(-1e5).max(1e5), z.number().min(-1e5).max(1e5), z.number()]),
  negate: z.union([z.boolean(), z.literal([0, 1])]).default(0),
  occupied_thresh: share.default(0.65),
  free_thresh: share.default(0.196),
  mode: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['trinary', 'scale', 'raw']))
    .default('trinary'),
});

/** A ROS map_server map. Each pixel becomes a column over `options.z`, or else one cell high. */
export function readRosMap(bytes: Buffer, file: string, options: MapOptions, occupiedOnly: boolean): VoxelBlockMap {
  const { data, refuse } = parseYaml(
    decodeText(bytes),
    file,
    'a map_server map is a set of keys, such as image and resolution',
  );
  const parsed = mapSchema.safeParse(data);
  const map =
    parsed.data ?? refuse(parsed.error.issues.map(({ path, message }) => ({ path: path as KeyPath, message })));
  const { width, height, shades, alphas } = readGreyImage(besideFile(file, map.image));
  const { resolution = map.resolution, offset = [0, 0, 0], z: [low, high] = [0, resolution] } = options;
  const [raster, [x, y, yaw]] = [new Raster(resolution), map.origin];
  const [cos, sin] = [map.resolution * Math.cos(yaw), map.resolution * Math.sin(yaw)];
  const tally = { occupied: 0, free: 0, between: 0, transparent: 0 };
  shades.forEach((shade, at) => {
    // As in Nav2's map_server, a pixel that is at all transparent is unknown, whatever its colour.
    if (map.mode !== 'raw' && alphas && alphas[at] < 255) return void tally.transparent++;
    const occupancy =
      map.mode === 'raw' ? (shade <= 100 ? shade / 100 : NaN) : map.negate ? shade / 255 : 1 - shade / 255;
    const isOccupied = occupancy > map.occupied_thresh;
    const kind = isOccupied ? 'occupied' : occupancy < map.free_thresh ? 'free' : 'between';
    tally[kind]++;
    if (kind === 'between' || (kind === 'free' && occupiedOnly)) return;
    // The image's first row is the map's northmost.
    const [column, row] = [at % width, height - 1 - Math.floor(at / width)];
    const box = emptyBox();
    for (let corner = 0; corner < 4; corner++) {
      const [across, up] = [column + (corner & 1), row + (corner >> 1)];
      const place = (level: number): Vec3 => [
        x + cos * across - sin * up + offset[0],
        y + sin * across + cos * up + offset[1],
        level + offset[2],
      ];
      enclose(box, { min: place(low), max: place(high) });
    }
    raster.box(box, isOccupied ? SUREST_OCCUPIED : SUREST_FREE);
  });
  const { occupied, free, between, transparent } = tally;
  options.onUsed?.(
    `${file}: of its pixels, ${occupied} are occupied, ${free} free and ${between + transparent} unknown`,
  );
  if (transparent > 0) options.warn?.(`${file}: took ${counted(transparent, 'transparent pixel')} as unknown`);
  if (between > 0 && map.mode === 'scale')
    options.warn?.(`${file}: took ${counted(between, 'pixel')} between the two thresholds as neither wall nor free`);
  return raster.tree;
}
