import { z } from 'zod';
import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { InputError } from '../../mission/input-error.ts';
import { toLocal, type Geographic } from '../../mission/local-frame.ts';
import { checked, parseJson } from '../json-text.ts';
import { parseNumber } from '../typed-numbers.ts';
import type { PlannedRoute, PlanOptions } from './route.ts';

const SWAPPED = 'is out of range; GeoJSON has longitude first, then latitude, in degrees';
const position = z.tuple(
  [z.number().min(-180, SWAPPED).max(180, SWAPPED), z.number().min(-90, SWAPPED).max(90, SWAPPED)],
  z.number(),
);
const geometry = z.looseObject({ type: z.string(), coordinates: z.unknown().optional() });
const feature = z.object({ geometry: geometry.nullable(), properties: z.record(z.string(), z.unknown()).nullish() });
/** How many lists deep a geometry's positions lie. */
const DEPTHS: Record<string, number> = {
  Point: 0,
  MultiPoint: 1,
  LineString: 1,
  MultiLineString: 2,
  Polygon: 2,
  MultiPolygon: 3,
};

/** Points and lines are goals in order. A polygon is a keep-out zone, unless its `role` is "fence". */
export function readGeoJson(bytes: Buffer, file: string, { warn }: PlanOptions): PlannedRoute {
  const top = parseJson(bytes, file, geometry);
  const features = checked(
    top.type === 'FeatureCollection' ? top.features : [top.type === 'Feature' ? top : { geometry: top }],
    file,
    z.array(feature),
    ['features'],
  );
  const route: Required<Pick<PlannedRoute, 'goals' | 'fences' | 'keepOut'>> & PlannedRoute = {
    goals: [],
    fences: [],
    keepOut: [],
  };
  const local = ([lon, lat]: number[]): Vec2 => toLocal({ lat, lon }, (route.origin ??= { lat, lon }) as Geographic);
  features.forEach(({ geometry, properties }, i) => {
    const where = `${file}: feature ${i + 1}`;
    if (!geometry || !Object.hasOwn(DEPTHS, geometry.type))
      return warn(`${where}: left out ${geometry ? `a ${geometry.type}` : 'one with no geometry'}`);
    const keys = new Map(
      Object.entries(properties ?? {}).map(([key, value]) => [key.trim().toLowerCase(), String(value ?? '')]),
    );
    const number = (key: string): number | undefined => {
      const value = keys.get(key) ? parseNumber(keys.get(key)!) : undefined;
      if (Number.isNaN(value)) throw new InputError(`${where}: its ${key} is not a number`);
      return value;
    };
    const role = keys.get('role')?.toLowerCase();
    let lists = [geometry.coordinates];
    for (let depth = DEPTHS[geometry.type]; depth > 1; depth--)
      lists = checked(lists, where, z.array(z.array(z.unknown()))).flatMap((list) =>
        geometry.type.endsWith('Polygon') && depth === 2 ? list.slice(0, 1) : list,
      );
    for (const list of checked(geometry.type === 'Point' ? [lists] : lists, where, z.array(z.array(position)), [
      'coordinates',
    ]))
      if (geometry.type.endsWith('Polygon')) {
        route[role === 'fence' ? 'fences' : 'keepOut'].push(
          list.slice(list[0]?.join() === list.at(-1)?.join() ? 1 : 0).map(local),
        );
        if (!role)
          warn(`${where}: took a polygon for a keep-out zone; for a fence, give it the property "role": "fence"`);
      } else
        for (const point of list) {
          const place: [number, number, number] = [
            ...local(point),
            number('z') ?? (keys.get('depth') ? 0 - number('depth')! : (point[2] ?? 0)),
          ];
          if (role === 'start') route.start = place;
          else route.goals.push({ position: place, radius: number('radius') });
        }
  });
  return route;
}
