import { existsSync } from 'node:fs';
import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { InputError } from '../../mission/input-error.ts';
import { toGeographic, toLocal } from '../../mission/local-frame.ts';
import { UNITS } from '../../mission/map-keys.ts';
import { crsOf, LOCAL, NAME_A_CRS, placeOn, tied, type Crs } from '../crs.ts';
import { readBytes } from '../files.ts';
import { option } from '../option-words.ts';
import { decodeText } from '../text.ts';
import type { MapOptions, Shape } from './source.ts';

/** The least and the greatest x and y, in a file's own coordinates. */
export type Extent = [Vec2, Vec2];

/** How a file's own coordinates become the mission's, before any `offset`. */
export interface Placement {
  toLocal(x: number, y: number): Vec2;
  /** Metres up in the unit of its heights. */
  height: number;
  /** All that the bounds can hold lies in here. */
  window: Extent;
  /** The error for a file that has nothing there. */
  missesBounds(): InputError;
}

const EVERYWHERE: Extent = [
  [-Infinity, -Infinity],
  [Infinity, Infinity],
];

/** The option comes first, then what the file says, then a `.prj` file beside it. Undefined for plain metres. */
export function crsFor(
  file: string,
  { crs }: MapOptions,
  own: () => Crs | undefined = () => undefined,
): Crs | undefined {
  if (crs !== undefined) return LOCAL.test(crs) ? undefined : crsOf(crs, file);
  const beside = ['.prj', '.PRJ'].map((ending) => file.replace(/\.\w+$/, ending)).find((name) => existsSync(name));
  return own() ?? (beside === undefined ? undefined : crsOf(decodeText(readBytes(beside, 2 ** 20)), beside));
}

export function placementOf(file: string, crs: Crs | undefined, extent: Extent, options: MapOptions): Placement {
  const { unit, warn, onUsed, bounds, offset = [0, 0, 0] } = options;
  const middle = [0, 1].map((axis) => (extent[0][axis] + extent[1][axis]) / 2) as Vec2;
  const metres = unit ? UNITS[unit] : 1;
  const centre = crs && placeOn(crs, middle, file);
  if (crs && !options.origin && !options.mayRecentre)
    throw new InputError(`${file}: it is placed on Earth, in ${crs.name}, so the mission needs an origin`);
  const origin = options.origin ?? (centre && { lat: +centre.lat.toFixed(6), lon: +centre.lon.toFixed(6) });
  if (crs) onUsed?.(`${file}: it was placed by ${crs.name}`);
  if (crs && options.origin) tied(crs, file);
  else if (crs?.doubt) warn?.(`${file}: ${crs.doubt}`);
  if (crs && !options.origin) warn?.(`${file}: the map's origin is its middle, at ${origin!.lat}, ${origin!.lon}`);
  if (!crs && options.origin && !options.offset && options.crs === undefined)
    warn?.(`${file}: it names no coordinate system, so its x and y are taken for the mission's own`);
  const ownHeight = crs?.heightMetres ?? crs?.metres ?? 1;
  if (!unit && crs?.heightMetres === undefined && ownHeight !== 1)
    warn?.(`${file}: its heights are taken to be in the unit of its x and y; ${option('unit')} gives another`);
  const local = (x: number, y: number): Vec2 =>
    crs ? toLocal(crs.toPlace([x, y]), origin!) : [metres * x, metres * y];
  const back = ([x, y]: Vec2): Vec2 => {
    if (!crs) return [x / metres, y / metres];
    const [east, north] = crs.fromPlace(toGeographic([x, y], origin!));
    // A longitude is brought to the same turn as the file's own.
    return [crs.metres ? east : east + 360 * Math.round((middle[0] - east) / 360), north];
  };
  const rim = [0, 0.5, 1].flatMap((u) =>
    [0, 0.5, 1].flatMap((v) => {
      const at = (axis: number, share: number): number =>
        bounds!.min[axis] + share * (bounds!.max[axis] - bounds!.min[axis]) - offset[axis];
      return bounds ? [back([at(0, u), at(1, v)])] : [];
    }),
  );
  return {
    toLocal: local,
    height:
      (options.columns?.toLowerCase().includes('depth') ? -1 : Math.sign(ownHeight)) *
      (unit ? metres : Math.abs(ownHeight)),
    window: bounds ? extentOf(rim.flat(), 2) : EVERYWHERE,
    missesBounds() {
      const [x, y] = local(...middle).map(Math.round);
      const advice = centre
        ? `at ${centre.lat.toFixed(5)}, ${centre.lon.toFixed(5)}; check the mission's origin`
        : `at (${x}, ${y}); give the offset [${-x}, ${-y}, 0], or ${NAME_A_CRS}`;
      return new InputError(`${file}: none of it lies within the bounds. Its middle is ${advice}`);
    },
  };
}

/** Of points that each take `stride` numbers. */
export function extentOf(points: ArrayLike<number>, stride: number): Extent {
  const [min, max] = [EVERYWHERE[1].slice(), EVERYWHERE[0].slice()] as Extent;
  for (let at = 0; at < points.length; at += stride)
    for (const axis of [0, 1]) {
      if (points[at + axis] < min[axis]) min[axis] = points[at + axis];
      if (points[at + axis] > max[axis]) max[axis] = points[at + axis];
    }
  return [min, max];
}

/** A cloud, mesh or table in the mission's frame, if it has a coordinate system. */
export function placed(shape: Shape, file: string, options: MapOptions): Shape {
  const crs = shape.isPlaced ? undefined : crsFor(file, options);
  if (!crs || shape.points.length === 0) return shape;
  if ((options.up ?? shape.up ?? 'z') !== 'z')
    throw new InputError(`${file}: with a coordinate system, its up axis must be z`);
  // A table has already turned its depths into heights.
  const placement = placementOf(file, crs, extentOf(shape.points, 3), { ...options, columns: undefined });
  const points = Float64Array.from(shape.points);
  for (let at = 0; at < points.length; at += 3) {
    points.set(placement.toLocal(points[at], points[at + 1]), at);
    points[at + 2] *= shape.isGround ? Math.abs(placement.height) : placement.height;
  }
  return { ...shape, points, isPlaced: true, missesBounds: placement.missesBounds().message };
}
