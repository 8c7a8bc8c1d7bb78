import { extname } from 'node:path';
import { add, formatPlace, type Vec3 } from '../../autonomy/geometry/vector.ts';
import { MapTooLarge, UNKNOWN, type VoxelBlockMap } from '../../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../../mission/input-error.ts';
import { FURTHEST } from '../../mission/schema.ts';
import { UNITS } from '../../mission/map-keys.ts';
import { readBt, readOt } from '../octomap-bt.ts';
import { readBytes } from '../text.ts';
import { readCollada } from './collada.ts';
import { readGltf } from './gltf.ts';
import { readObj, readStl } from './meshes.ts';
import { readPcd } from './pcd.ts';
import { readPly } from './ply.ts';
import { Raster } from './raster.ts';
import { readRosMap } from './ros-map.ts';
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
  '.xyz': readSoundings,
  '.csv': readSoundings,
  '.tsv': readSoundings,
  '.txt': readSoundings,
};
export const MAP_ENDINGS = ['.bt', '.ot', '.yaml', '.yml', ...Object.keys(SHAPE_READERS)];

/** Cells of ground beneath a seabed, at most, and beneath its deepest point. */
const [GROUND_CELLS, BELOW_DEEPEST] = [16, 2];

/** Reads any map, cloud, mesh or soundings as cells. With `occupiedOnly`, free space is skipped. */
export function readMap(file: string, options: MapOptions, occupiedOnly: boolean = false): VoxelBlockMap {
  const ending = extname(file).toLowerCase();
  if (!MAP_ENDINGS.includes(ending))
    throw new InputError(`${file}: a map's name must end in one of ${MAP_ENDINGS.join(' ')}`);
  const bytes = readBytes(file, LARGEST_MAP_FILE);
  try {
    if (ending === '.bt' || ending === '.ot')
      return moved((ending === '.bt' ? readBt : readOt)(bytes, file, occupiedOnly), options);
    if (ending.startsWith('.y')) return readRosMap(bytes, file, options, occupiedOnly);
    return cellsOf(SHAPE_READERS[ending](bytes, file, options), file, options);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { message } = error as Error;
    if (error instanceof MapTooLarge)
      throw new InputError(`${file}: ${message}; use a coarser resolution, or check its unit`);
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

function cellsOf(shape: Shape, file: string, options: MapOptions): VoxelBlockMap {
  if (options.resolution === undefined)
    throw new InputError(`${file}: it has no cells of its own, so give a --resolution`);
  const { points, triangles, isGround } = shape;
  const [metres, up] = [options.unit ? UNITS[options.unit] : (shape.metres ?? 1), options.up ?? shape.up ?? 'z'];
  let offset = options.offset ?? [0, 0, 0];
  const pointAt = (index: number): Vec3 => {
    const [x, y, z] = [metres * points[3 * index], metres * points[3 * index + 1], metres * points[3 * index + 2]];
    return add(up === 'z' ? [x, y, z] : up === 'y' ? [x, -z, y] : [-y, -z, x], offset);
  };
  const raster = new Raster(options.resolution);
  let [usable, deepest] = [0, Infinity];
  for (let index = 0; 3 * index < points.length; index++) {
    const point = pointAt(index);
    // A depth camera marks the pixels that saw nothing with NaN.
    if (point.some(Number.isNaN)) continue;
    if (point.some((value) => Math.abs(value) > FURTHEST)) {
      const back = offset.map((shift, axis) =>
        axis < 2 ? shift - 100 * Math.round(point[axis] / 100) : shift,
      ) as Vec3;
      if (
        usable > 0 ||
        !options.mayRecentre ||
        options.offset ||
        !(Math.abs(point[2]) <= FURTHEST && Number.isFinite(back[0] + back[1]))
      )
        throw new InputError(
          `${file}: point ${index + 1}, ${formatPlace(point)}, is over 100 km from the origin; check its unit, or give the offset [${back.join(', ')}]`,
        );
      offset = back;
      options.warn?.(`${file}: it lies far from the origin, so it was moved by the offset [${back.join(', ')}]`);
    }
    [usable, deepest] = [usable + 1, Math.min(deepest, point[2])];
    if (!triangles || isGround) raster.point(pointAt(index));
  }
  const bottom = Math.floor(deepest / options.resolution) - BELOW_DEEPEST;
  const floor = isGround ? (k: number): number => Math.max(bottom, k - GROUND_CELLS) : undefined;
  for (let at = 0; triangles && at + 2 < triangles.length; at += 3) {
    const corners = [pointAt(triangles[at]), pointAt(triangles[at + 1]), pointAt(triangles[at + 2])];
    if (corners.some((corner) => corner.some(Number.isNaN)))
      throw new InputError(`${file}: triangle ${at / 3 + 1} has a corner that is missing or is not a number`);
    raster.triangle(corners, floor);
  }
  if (raster.tree.leaves.length === 0) throw new InputError(`${file}: it holds no points or surfaces`);
  return raster.tree;
}
