import { extname } from 'node:path';
import { add, type Vec3 } from '../../autonomy/geometry/vector.ts';
import { MapTooLarge, UNKNOWN, type VoxelBlockMap } from '../../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../../mission/input-error.ts';
import { readBt, readOt } from '../octomap-bt.ts';
import { readBytes, readHead } from '../files.ts';
import { readAsciiGrid } from './ascii-grid.ts';
import { readCollada } from './collada.ts';
import { readGltf } from './gltf.ts';
import { readObj, readStl } from './meshes.ts';
import { readPcd } from './pcd.ts';
import { placed } from './placement.ts';
import { readPly } from './ply.ts';
import { Raster } from './raster.ts';
import { readSurvey } from './read-survey.ts';
import { readRosMap } from './ros-map.ts';
import { cellsOf } from './shape-cells.ts';
import { readSoundings } from './soundings.ts';
import { LARGEST_MAP_FILE, type MapOptions, type Shape } from './source.ts';

const SHAPE_READERS: Record<string, (bytes: Buffer, file: string, options: MapOptions) => Shape> = {
  '.pcd': readPcd,
  '.ply': readPly,
  '.stl': readStl,
  '.obj': readObj,
  '.gltf': readGltf,
  '.glb': readGltf,
  '.dae': readCollada,
  '.asc': readAsciiGrid,
  '.xyz': readSoundings,
  '.csv': readSoundings,
  '.tsv': readSoundings,
  '.txt': readSoundings,
};
/** These may be large, and only a part of them is read. */
const SURVEY_ENDINGS = ['.tif', '.tiff', '.las', '.laz'];
export const MAP_ENDINGS = ['.bt', '.ot', '.yaml', '.yml', ...SURVEY_ENDINGS, ...Object.keys(SHAPE_READERS)];

/** Reads any map, cloud, mesh or soundings as cells. With `occupiedOnly`, free space is skipped. */
export function readMap(file: string, options: MapOptions, occupiedOnly: boolean = false): VoxelBlockMap {
  const ending = extname(file).toLowerCase();
  if (!MAP_ENDINGS.includes(ending))
    throw new InputError(`${file}: a map's name must end in one of ${MAP_ENDINGS.join(' ')}`);
  const isSurvey = SURVEY_ENDINGS.includes(ending);
  const bytes = isSurvey ? readHead(file, 1).head : readBytes(file, LARGEST_MAP_FILE);
  try {
    if (isSurvey) return cellsOf(readSurvey(file, options), file, options);
    if ((options.crs !== undefined || options.bounds) && !SHAPE_READERS[ending])
      throw new InputError(`${file}: a map with cells of its own cannot be given a coordinate system, or be cut`);
    if (ending === '.bt' || ending === '.ot')
      return moved((ending === '.bt' ? readBt : readOt)(bytes, file, occupiedOnly), options);
    if (ending.startsWith('.y')) return readRosMap(bytes, file, options, occupiedOnly);
    return cellsOf(placed(SHAPE_READERS[ending](bytes, file, options), file, options), file, options);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { message } = error as Error;
    if (error instanceof MapTooLarge)
      throw new InputError(`${file}: ${message}; use a coarser resolution or narrower bounds, or check its unit`);
    // The readers of other libraries throw whatever a damaged file trips them on.
    throw new InputError(`${file}: it is damaged, or is not a ${ending} file (${message})`);
  }
}

function moved(tree: VoxelBlockMap, { resolution = tree.resolution, offset = [0, 0, 0] }: MapOptions): VoxelBlockMap {
  const size = tree.resolution;
  if (Math.abs(resolution / size - 1) < 1e-6 && offset.every((shift) => shift === 0)) return tree;
  const raster = new Raster(resolution);
  for (const { key, logOdds } of tree.leaves)
    logOdds.forEach((value, cell) => {
      if (value === UNKNOWN) return;
      const min = key.map((at, axis) => (16 * at + ((cell >> (4 * axis)) & 15)) * size + offset[axis]) as Vec3;
      raster.box({ min, max: add(min, [size, size, size]) }, value);
    });
  return raster.tree;
}
