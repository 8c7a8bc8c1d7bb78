import { z } from 'zod';
import { InputError } from '../../mission/input-error.ts';
import { Remarks } from '../account.ts';
import { crsOf, DEGREES, placeOn, tied, type Crs } from '../crs.ts';
import { checked, parseJson } from '../json-text.ts';
import { featureAt, routeOfFeatures, type Feature, type Position } from './features.ts';
import type { PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';

const SWAPPED = 'is out of range; GeoJSON has longitude first, then latitude, in degrees';
const height = z.number().nullable();
const inDegrees = z.tuple(
  [z.number().min(-180, SWAPPED).max(360, SWAPPED), z.number().min(-90, SWAPPED).max(90, SWAPPED)],
  height,
);
const projected = z.tuple([z.number(), z.number()], height);
const geometry = z.looseObject({ type: z.string(), coordinates: z.unknown().optional() });
const feature = z.object({ geometry: geometry.nullable(), properties: z.record(z.string(), z.unknown()).nullish() });
/** GeoJSON of before 2016 may name its coordinate system, and GDAL still does. */
const document = geometry.extend({ crs: z.object({ properties: z.object({ name: z.string() }) }).nullish() });
const MAX_NESTING = 10;

export function readGeoJson(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  const top = parseJson(bytes, file, document);
  const named = options.crs ?? top.crs?.properties.name;
  const crs = named === undefined ? DEGREES : tied(crsOf(named, file), file);
  const remarks = new Remarks();
  const features = checked(
    top.type === 'FeatureCollection' ? top.features : [top.type === 'Feature' ? top : { geometry: top }],
    file,
    z.array(feature),
    ['features'],
  ).map(({ geometry, properties }, i) => {
    const keys = Object.entries(properties ?? {}).map(([key, value]): [string, string] => [
      key,
      typeof value === 'object' ? '' : String(value),
    ]);
    const found = featureAt(`feature ${i + 1}`, keys);
    const where = `${file}: ${found.place}`;
    if (geometry) addGeometry(found, geometry, crs, where, 0);
    if (found.points.length + found.lines.length + found.polygons.length > 0) return found;
    if (/fence|keep|clusion/i.test(found.properties.get('role') ?? ''))
      throw new InputError(`${where}: its role is to bind the vehicle, but it has no outline`);
    remarks.add('left out one with no geometry', found.place);
    return found;
  });
  remarks.tell(file, options.warn);
  return routeOfFeatures(features, file, options);
}

function addGeometry(to: Feature, given: z.output<typeof geometry>, crs: Crs, where: string, depth: number): void {
  const { type, coordinates } = given;
  if (type === 'GeometryCollection') {
    if (depth > MAX_NESTING) throw new InputError(`${where}: its collections nest over ${MAX_NESTING} deep`);
    for (const part of checked(given.geometries, where, z.array(geometry), ['geometries']))
      addGeometry(to, part, crs, where, depth + 1);
    return;
  }
  const position = (crs.metres ? projected : inDegrees).transform(([x, y, z]): Position => ({
    ...placeOn(crs, [x, y], where),
    z: z ?? undefined,
  }));
  const parts = <Part>(part: z.ZodType<Part>): Part[] =>
    type.startsWith('Multi')
      ? checked(coordinates, where, z.array(part), ['coordinates'])
      : [checked(coordinates, where, part, ['coordinates'])];
  const kind = type.replace(/^Multi/, '');
  if (kind === 'Point') to.points = to.points.concat(parts(position));
  else if (kind === 'LineString') to.lines = to.lines.concat(parts(z.array(position)));
  else if (kind === 'Polygon') to.polygons = to.polygons.concat(parts(z.array(z.array(position)).min(1)));
  else throw new InputError(`${where}: "${type.slice(0, 40)}" is not a kind of geometry that GeoJSON has`);
}
