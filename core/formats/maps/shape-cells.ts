import { add, distanceToBox, formatPlace, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { VoxelBlockMap } from '../../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../../mission/input-error.ts';
import { UNITS } from '../../mission/map-keys.ts';
import { FURTHEST } from '../../mission/schema.ts';
import { counted } from '../account.ts';
import { NAME_A_CRS } from '../crs.ts';
import { option } from '../option-words.ts';
import { Raster } from './raster.ts';
import type { MapOptions, Shape } from './source.ts';

/** Cells of ground beneath a seabed, at most, and beneath its deepest point. */
const [GROUND_CELLS, BELOW_DEEPEST] = [16, 2];
/** Rounding to single precision moves a number by up to this share of it. It is worth a note from this share of a cell. */
const [SINGLE_ROUNDING, WORTH_A_NOTE] = [2 ** -24, 0.1];

/** Every cell that a cloud, a mesh or the ground touches, within the bounds if there are any. */
export function cellsOf(shape: Shape, file: string, options: MapOptions): VoxelBlockMap {
  const { resolution, bounds, warn } = options;
  if (resolution === undefined)
    throw new InputError(`${file}: it has no cells of its own, so give their size with ${option('resolution')}`);
  const { points, triangles, isGround, isPlaced } = shape;
  const metres = isPlaced ? 1 : options.unit ? UNITS[options.unit] : (shape.metres ?? 1);
  const up = isPlaced ? 'z' : (options.up ?? shape.up ?? 'z');
  let offset = options.offset ?? [0, 0, 0];
  const pointAt = (index: number): Vec3 => {
    const [x, y, z] = [metres * points[3 * index], metres * points[3 * index + 1], metres * points[3 * index + 2]];
    return add(up === 'z' ? [x, y, z] : up === 'y' ? [x, -z, y] : [-y, -z, x], offset);
  };
  const raster = new Raster(resolution, bounds, isGround);
  let [usable, outside, deepest, highest, largest] = [0, 0, Infinity, -Infinity, 0];
  for (let index = 0; 3 * index < points.length; index++) {
    let point = pointAt(index);
    // A depth camera marks the pixels that saw nothing with NaN.
    if (point.some(Number.isNaN)) continue;
    if (!bounds && point.some((value) => Math.abs(value) > FURTHEST)) {
      offset = recentred(offset, point, usable === 0, `${file}: point ${index + 1}`, options);
      warn?.(`${file}: it lies far from the origin, so it was moved by the offset [${offset.join(', ')}]`);
      point = pointAt(index);
    }
    [usable, deepest, highest] = [usable + 1, Math.min(deepest, point[2]), Math.max(highest, point[2])];
    largest = Math.max(largest, Math.abs(points[3 * index]), Math.abs(points[3 * index + 1]));
    if (bounds && distanceToBox(point[0], point[1], bounds.min[2], bounds) > 0) outside++;
    else if (!triangles || isGround) raster.point(point);
  }
  const heights = `${deepest.toFixed(1)} to ${highest.toFixed(1)} m`;
  if (bounds && isGround && deepest > bounds.max[2] && usable > 0)
    throw new InputError(
      `${file}: its ground, at z = ${heights}, lies wholly above the bounds. If its values are depths, set ${option('columns')} to depth; if z = 0 is not its datum, give an offset`,
    );
  const bottom = Math.floor(deepest / resolution) - BELOW_DEEPEST;
  const floor = isGround ? (k: number): number => Math.max(bottom, k - GROUND_CELLS) : undefined;
  for (let at = 0; triangles && at + 2 < triangles.length; at += 3) {
    const corners = [pointAt(triangles[at]), pointAt(triangles[at + 1]), pointAt(triangles[at + 2])];
    if (corners.some((corner) => corner.some(Number.isNaN)))
      throw new InputError(`${file}: triangle ${at / 3 + 1} has a corner that is missing or is not a number`);
    raster.triangle(corners, floor);
  }
  if (raster.tree.leaves.length === 0) {
    if (!bounds || usable === 0) throw new InputError(`${file}: it holds no points or surfaces`);
    if (outside === usable && shape.missesBounds) throw new InputError(shape.missesBounds);
    warn?.(
      `${file}: it lies at z = ${heights}, and none of it is within the bounds; if z = 0 is not its datum, give an offset`,
    );
  }
  const rounding = metres * largest * SINGLE_ROUNDING;
  if (shape.isSingle && rounding > WORTH_A_NOTE * resolution)
    warn?.(`${file}: its numbers are in single precision, so a point may lie ${rounding.toPrecision(1)} m out`);
  if (3 * usable < points.length)
    warn?.(`${file}: left out ${counted(points.length / 3 - usable, 'point')} with no position`);
  const parts = triangles && !isGround ? counted(triangles.length / 3, 'triangle') : counted(usable, 'point');
  if (!shape.isCounted) options.onUsed?.(`${file}: used ${parts}${bounds ? ', cut to the bounds' : ''}`);
  return raster.tree;
}

/** The offset that brings a far point to the origin, if nothing else fixes the frame. */
function recentred(offset: Vec3, point: Vec3, isFirst: boolean, place: string, options: MapOptions): Vec3 {
  const back = offset.map((shift, axis) => (axis < 2 ? shift - 100 * Math.round(point[axis] / 100) : shift)) as Vec3;
  const canMove = Math.abs(point[2]) <= FURTHEST && Number.isFinite(back[0] + back[1]);
  if (isFirst && options.mayRecentre && !options.offset && canMove) return back;
  throw new InputError(
    `${place}, ${formatPlace(point)}, is over 100 km from the origin; check its unit, or give the offset [${back.join(', ')}], or ${NAME_A_CRS}`,
  );
}
