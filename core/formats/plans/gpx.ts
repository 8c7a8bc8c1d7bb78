import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import { toLocal, wrapLongitude } from '../../mission/local-frame.ts';
import { counted } from '../account.ts';
import { parseNumber } from '../typed-numbers.ts';
import { featureAt, routeOfFeatures, type Feature, type Position } from './features.ts';
import type { PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';
import { simplified } from './waypoints.ts';
import { childrenOf, parseXml, textOf, within, type Element } from './xml.ts';

/** A track of more points than this is thinned, to within the least of these tolerances that is enough, m. */
const [MAX_TRACK_POINTS, TOLERANCES] = [900, [0.5, 1, 2, 5, 10, 20, 50]];

/** The goals are its routes; with none, its tracks; with none, its waypoints. A closed route or track may be an area. */
export function readGpx(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  const root = parseXml(bytes, file, ['gpx']);
  const featureOf = (element: Element): Feature =>
    featureAt(`line ${element.lineNumber}`, [['name', textOf(element, 'name') ?? '']]);
  const linesOf = (name: string, point: string): Feature[] =>
    childrenOf(root, name).flatMap((element) => {
      const line = within(element, [point]).map((each) => positionOf(each, file));
      return line.length > 0 ? [{ ...featureOf(element), lines: [line] }] : [];
    });
  const kinds = Object.entries({
    route: linesOf('rte', 'rtept'),
    track: linesOf('trk', 'trkpt'),
    waypoint: childrenOf(root, 'wpt').map((each) => ({ ...featureOf(each), points: [positionOf(each, file)] })),
  });
  const read = (features: Feature[], warn: PlanOptions['warn']): PlannedRoute =>
    routeOfFeatures(features, file, { ...options, warn });
  const isArea = (feature: Feature): boolean =>
    feature.lines.length > 0 && read([feature], () => {}).goals.length === 0;
  const areas = new Set(kinds.flatMap(([, features]) => features.filter(isArea)));
  const ways = kinds
    .map(([kind, features]) => ({ kind, features: features.filter((feature) => !areas.has(feature)) }))
    .filter(({ features }) => features.length > 0);
  for (const { kind, features } of ways.slice(1))
    options.warn(`${file}: left out ${counted(features.length, kind)}, since it has a ${ways[0].kind}`);
  const chosen = ways.at(0)?.features ?? [];
  if (ways.at(0)?.kind === 'track') thin(chosen, file, options);
  if (chosen.length > 1 && ways[0].kind !== 'waypoint')
    options.warn(`${file}: joined its ${counted(chosen.length, ways[0].kind)}, one after the other`);
  return read([...chosen, ...areas], options.warn);
}

function positionOf(point: Element, file: string): Position {
  const [lat, lon] = ['lat', 'lon'].map((name) => parseNumber(point.getAttribute(name) ?? ''));
  const [height, where] = [textOf(point, 'ele'), `${file}: line ${point.lineNumber}`];
  if (!(Math.abs(lat) <= 90 && Math.abs(wrapLongitude(lon)) <= 180))
    throw new InputError(`${where}: its lat and lon are not a latitude and a longitude`);
  const z = height === undefined ? undefined : parseNumber(height);
  if (Number.isNaN(z)) throw new InputError(`${where}: its ele is not a number`);
  return { lat, lon: wrapLongitude(lon), z, name: textOf(point, 'name') };
}

function thin(tracks: Feature[], file: string, { warn }: PlanOptions): void {
  const count = (lines: unknown[][]): number => lines.reduce((sum, line) => sum + line.length, 0);
  const whole = tracks.map(({ lines }) => lines[0]);
  if (count(whole) <= MAX_TRACK_POINTS) return;
  const paths = whole.map((line) => line.map((at): Vec3 => [...toLocal(at, line[0]), at.z ?? 0]));
  for (const tolerance of TOLERANCES) {
    const kept = paths.map((path) => new Set(simplified(path, tolerance)));
    const lines = whole.map((line, n) => line.filter((_, i) => kept[n].has(paths[n][i])));
    if (count(lines) > MAX_TRACK_POINTS) continue;
    tracks.forEach((track, n) => (track.lines = [lines[n]]));
    return warn(`${file}: thinned ${counted(count(whole), 'track point')} to ${count(lines)}, within ${tolerance} m`);
  }
}
