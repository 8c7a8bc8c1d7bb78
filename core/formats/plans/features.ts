import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { InputError } from '../../mission/input-error.ts';
import { toLocal, type Geographic } from '../../mission/local-frame.ts';
import { listed, Remarks } from '../account.ts';
import { parseNumber } from '../typed-numbers.ts';
import { rounded } from '../rounded.ts';
import { addArea, cornersOfCircle, holds, ringOf, type Areas, type Rings } from './areas.ts';
import type { PlannedGoal, PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';

/** `z` is absent if the file gives none. */
export type Position = Geographic & { z?: number; name?: string };

/** What GeoJSON, KML and GPX have in common: a thing with properties, in any number of parts. */
export interface Feature {
  /** Where it stands in the file, for messages. */
  place: string;
  /** By their names in lower case. An empty one has no value. */
  properties: Map<string, string>;
  points: Position[];
  lines: Position[][];
  /** Each is an outline, and then its holes. */
  polygons: Position[][][];
  /** What its heights count from, if not from sea level. */
  above?: 'ground' | 'seabed';
  /** The name of the folder that holds it. */
  folder?: string;
}

type Role = 'start' | 'goal' | 'fence' | 'keep-out';

/** The first that matches wins, so that an "exclusion fence" is kept out of. */
const ROLE_WORDS: [Role, RegExp][] = [
  ['keep-out', /keep.?out|exclu[ds]|\bno.?(go|fly)\b|obstacle/i],
  ['fence', /fence|inclu[ds]|keep.?in/i],
  ['start', /^(start|home|launch)$/i],
  ['goal', /^(goal|waypoint|route)$/i],
];
/** A name that says nothing else makes an area even of an open line. */
const ONLY_AN_AREA = /^((geo.?)?fence|keep.?(out|in)|no.?(go|fly)|(ex|in)clusion)( (zone|area))? ?\d*$/i;
const ABOVE_SEA = 'its altitudes count from sea level, so z = 0 is there, and not where the vehicle is launched';
const NUMBERS = ['radius', 'speed', 'wait', 'heading'] as const;
const READ = ['role', 'name', 'z', 'depth', ...NUMBERS];

export function featureAt(place: string, properties: Iterable<[string, string]> = []): Feature {
  const named = [...properties].map(([key, value]): [string, string] => [key.trim().toLowerCase(), value.trim()]);
  return { place, properties: new Map(named), points: [], lines: [], polygons: [] };
}

/** Points and lines are goals in order, and polygons are fences or keep-out zones. */
export function routeOfFeatures(features: Feature[], file: string, options: PlanOptions): PlannedRoute {
  const [remarks, unread] = [new Remarks(), new Set<string>()];
  const route: PlannedRoute & Areas = { goals: [], fences: [], keepOut: [] };
  const local = (at: Geographic): Vec2 => toLocal(at, (route.origin ??= { lat: at.lat, lon: at.lon }));
  const areas: { place: string; parts: Rings[]; role?: Role }[] = [];
  for (const feature of features) {
    const { place, properties, points, lines, polygons } = feature;
    const where = `${file}: ${place}`;
    const number = (key: string): number | undefined => {
      const value = properties.get(key) ? parseNumber(properties.get(key)!) : undefined;
      if (Number.isNaN(value)) throw new InputError(`${where}: its ${key} is not a number`);
      return value;
    };
    for (const key of properties.keys()) if (!READ.includes(key)) unread.add(key.slice(0, 40));
    const role = roleOf(feature, options, remarks);
    const isArea = role === 'fence' || role === 'keep-out';
    const parts = polygons.map((rings) => rings.map((ring) => ringOf(ring.map(local), where)));
    for (const line of isArea ? lines : []) {
      if (!isClosed(line)) remarks.add(`closed a line, to make a ${role} of it`, place);
      parts.push([ringOf(line.map(local), where)]);
    }
    for (const point of isArea ? points : [])
      if (number('radius')! > 0) parts.push([cornersOfCircle(local(point), number('radius')!, role === 'fence')]);
      else if (parts.length > 0) remarks.add('left out a point that labels an area', place);
      else throw new InputError(`${where}: a point is a ${role} only if it has a radius`);
    if (parts.length > 0) areas.push({ place, parts, role: isArea ? role : undefined });
    if (parts.length > 0 && (properties.get('z') || properties.get('depth')))
      remarks.add('left out the height of an area, which holds at all heights', place);
    if (isArea) continue;
    const orders = Object.fromEntries(NUMBERS.flatMap((key) => (properties.get(key) ? [[key, number(key)]] : [])));
    const z = number('z') ?? (properties.get('depth') ? 0 - number('depth')! : undefined);
    for (const point of [...points, ...lines.flat()]) {
      const name = point.name ?? (lines.length === 0 && points.length === 1 ? properties.get('name') : undefined);
      const goal: PlannedGoal = {
        position: [...rounded(local(point)), z ?? point.z ?? NaN],
        ...orders,
        ...(name && { name: name.slice(0, 200) }),
        ...(feature.above && z === undefined && point.z !== undefined && { aboveGround: place }),
      };
      route.dives ||= feature.above === 'seabed' && !!goal.aboveGround;
      if (!feature.above && z === undefined && point.z! > 0) remarks.add(ABOVE_SEA, place);
      if (role === 'start' && !route.start) route.start = goal.position;
      else route.goals.push(goal);
    }
  }
  const [x, y] = options.start && route.origin ? local(options.start) : (route.start ?? route.goals[0]?.position ?? []);
  for (const { place, parts, role } of areas) {
    const holdsStart = x === undefined ? areas.length === 1 : parts.some((rings) => holds(rings, [x, y]));
    if (!role)
      remarks.add(
        holdsStart
          ? `took a polygon for a fence; for a keep-out zone, give it the property "role": "keep-out"`
          : 'took a polygon for a keep-out zone; for a fence, give it the property "role": "fence"',
        place,
      );
    addArea(route, parts, role ? role === 'fence' : holdsStart, `${file}: ${place}`);
  }
  remarks.tell(file, options.warn);
  if (unread.size > 0) options.warn(`${file}: left out the properties ${listed([...unread])}`);
  return route;
}

/** Its own role comes first, then the option, then what its name suggests. */
function roleOf(feature: Feature, { areas, start }: PlanOptions, remarks: Remarks): Role | undefined {
  const { place, properties, lines, polygons, folder = '' } = feature;
  const meant = (text: string = ''): Role | undefined => ROLE_WORDS.find(([, words]) => words.test(text))?.[0];
  const [own, name = ''] = [properties.get('role'), properties.get('name')];
  if (meant(own)) return meant(own);
  if (own) remarks.add(`left out the role "${own.slice(0, 40)}"`, place);
  const isOutline = polygons.length > 0 || (lines.length > 0 && lines.every(isClosed));
  // When only areas are wanted, a line can be nothing else.
  if (areas && (isOutline || (start && lines.length > 0))) return areas;
  const named = meant(name) ?? meant(folder);
  if (named !== 'fence' && named !== 'keep-out') {
    if (meant(name) !== 'start' || isOutline || lines.length > 0) return undefined;
    remarks.add('took it for the start, by its name', place);
    return 'start';
  }
  const fits = isOutline || (lines.length > 0 ? ONLY_AN_AREA.test(name) : !!properties.get('radius'));
  remarks.add(
    fits
      ? `took it for a ${named} area, by its name`
      : `its name suggests a ${named} area, but it has no outline or radius, and was taken for a goal`,
    place,
  );
  return fits ? named : undefined;
}

function isClosed(line: Position[]): boolean {
  return line.length > 3 && line[0].lat === line.at(-1)!.lat && line[0].lon === line.at(-1)!.lon;
}
