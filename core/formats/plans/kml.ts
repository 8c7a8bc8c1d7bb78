import { InputError } from '../../mission/input-error.ts';
import { wrapLongitude } from '../../mission/local-frame.ts';
import { counted, listed, Remarks } from '../account.ts';
import { lazily } from '../lazily.ts';
import { parseNumber } from '../typed-numbers.ts';
import { featureAt, routeOfFeatures, type Feature, type Position } from './features.ts';
import { LARGEST_PLAN_FILE, type PlanOptions } from './route.ts';
import type { PlannedRoute } from './planned-route.ts';
import { childrenOf, nameOf, parseXml, textOf, within, type Element } from './xml.ts';

const GEOMETRIES = ['point', 'linestring', 'linearring', 'polygon', 'track', 'model'];
const MAX_FILES = 10_000;
const PICTURES = ['groundoverlay', 'screenoverlay', 'photooverlay', 'tour'];

/**
 * Google Earth's KML, zipped or not. The tree is walked here, since the converters to GeoJSON drop `altitudeMode` and pass
 * over corners that they cannot read.
 */
export function readKml(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  const documents = bytes.toString('latin1', 0, 2) === 'PK' ? unzipped(bytes, file, options) : { '': bytes };
  const remarks = new Remarks();
  const features = Object.entries(documents).flatMap(([name, document]) => {
    const [part, where] = name ? [`${name}: `, `${file}: ${name}`] : ['', file];
    const root = parseXml(document, where, ['kml', 'document', 'folder', 'placemark']);
    return within(root, ['placemark', 'networklink', ...PICTURES]).flatMap((element) => {
      const place = `${part}line ${element.lineNumber}`;
      if (nameOf(element) === 'placemark') return [featureOf(element, place, where, remarks)];
      const link = within(element, ['href']).at(0)?.textContent?.trim().replace(/^\.\//, '');
      if (nameOf(element) !== 'networklink') remarks.add(`left out a ${element.localName}`, place);
      else if (!link || !Object.hasOwn(documents, link))
        throw new InputError(
          `${file}: ${place}: it links to another file, which is not opened and may hold a fence; save the linked places into this one`,
        );
      return [];
    });
  });
  const route = routeOfFeatures(withoutRepeats(features, remarks), file, options);
  remarks.tell(file, options.warn);
  return route;
}

function featureOf(placemark: Element, place: string, file: string, remarks: Remarks): Feature {
  const data = within(placemark, ['data', 'simpledata']).map((each): [string, string] => [
    each.getAttribute('name') ?? '',
    nameOf(each) === 'data' ? (textOf(each, 'value') ?? '') : (each.textContent ?? ''),
  ]);
  const feature = featureAt(place, [['name', textOf(placemark, 'name') ?? ''], ...data]);
  const parent = placemark.parentNode as Element;
  if (nameOf(parent) === 'folder') feature.folder = textOf(parent, 'name');
  const shapes = within(placemark, GEOMETRIES);
  if (shapes.length === 0) remarks.add('left out a placemark with no geometry', feature.place);
  for (const shape of shapes) {
    const kind = nameOf(shape);
    const mode = (textOf(shape, 'altitudemode') ?? textOf(shape.parentNode as Element, 'altitudemode') ?? 'clamp')
      .trim()
      .toLowerCase();
    const isFlat = mode.startsWith('clamp');
    const read = (element: Element): Position[] => positionsOf(element, file);
    if (kind === 'model') remarks.add('left out a 3D model', feature.place);
    else if (kind === 'linearring') feature.polygons.push([read(shape)]);
    else if (kind === 'polygon') {
      const [outer, inner] = ['outerboundaryis', 'innerboundaryis'].map((side) =>
        childrenOf(shape, side).flatMap((boundary) => within(boundary, ['linearring']).map(read)),
      );
      if (outer.length !== 1) throw new InputError(`${file}: line ${shape.lineNumber}: a polygon needs one outline`);
      feature.polygons.push([...outer, ...inner]);
    } else {
      const given = read(shape);
      if (isFlat && given.some(({ z }) => z))
        remarks.add(
          'left out its altitudes, as Google Earth does unless altitudeMode is absolute or relative',
          feature.place,
        );
      const positions = isFlat ? given.map(({ lat, lon }) => ({ lat, lon })) : given;
      if (mode.startsWith('relative'))
        feature.above = mode.endsWith('seafloor') && given.some(({ z }) => z) ? 'seabed' : 'ground';
      if (kind === 'point') feature.points = feature.points.concat(positions);
      else feature.lines.push(positions);
    }
  }
  return feature;
}

/** A track has an element for each position, with spaces between its numbers. */
function positionsOf(shape: Element, file: string): Position[] {
  const tuples = [
    ...(textOf(shape, 'coordinates')?.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').split(' ') ?? []),
    ...childrenOf(shape, 'coord').map((coord) => (coord.textContent ?? '').trim().replace(/\s+/g, ',')),
  ];
  if (tuples.length === 0) throw new InputError(`${file}: line ${shape.lineNumber}: it has no coordinates`);
  return tuples.map((tuple) => {
    const numbers = tuple.replace(/,$/, '').split(',').map(parseNumber);
    const [lon, lat, z] = [wrapLongitude(numbers[0]), numbers[1], numbers.at(2)];
    if (numbers.length <= 3 && numbers.every(Number.isFinite) && Math.abs(lon) <= 180 && Math.abs(lat) <= 90)
      return { lat, lon, z };
    throw new InputError(
      `${file}: line ${shape.lineNumber}: "${tuple.slice(0, 60)}" is not longitude,latitude,altitude with decimal points`,
    );
  });
}

/** Planners write a route twice: as a line, and as a placemark at each of its corners. The line is kept, with their names. */
function withoutRepeats(features: Feature[], remarks: Remarks): Feature[] {
  const keyOf = ({ lat, lon }: Position): string => `${lat.toFixed(6)} ${lon.toFixed(6)}`;
  const corners = new Map(features.flatMap(({ lines }) => lines.flat().map((corner) => [keyOf(corner), corner])));
  return features.filter(({ place, properties, points, lines, polygons }) => {
    const isPlain = points.length === 1 && lines.length + polygons.length === 0 && !properties.has('role');
    const corner = isPlain && corners.get(keyOf(points[0]));
    if (!corner) return true;
    corner.name = properties.get('name');
    remarks.add('took only the name of a point that is also a corner of a line', place);
    return false;
  });
}

/** Every KML file in the archive, by its name. Any of them may hold a zone. */
function unzipped(bytes: Buffer, file: string, { warn }: PlanOptions): Record<string, Uint8Array> {
  const { unzipSync } = lazily('fflate') as typeof import('fflate');
  const others: string[] = [];
  let [count, packed, unpacked] = [0, 0, 0];
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        if (++count > MAX_FILES) throw new InputError(`${file}: it holds more than the limit of ${MAX_FILES} files`);
        if (!/\.kml$/i.test(name) || name.startsWith('__MACOSX')) return !others.push(name.slice(0, 60));
        // The library unpacks all of it, whatever size is claimed, and deflate can grow a thousandfold.
        [packed, unpacked] = [packed + size, unpacked + originalSize];
        if (unpacked > LARGEST_PLAN_FILE || size > 1.1 * originalSize + 1000 || packed > LARGEST_PLAN_FILE / 8)
          throw new InputError(`${file}: its KML is past the limit of 2 MiB packed and 16 MiB unpacked`);
        return true;
      },
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${file}: it is damaged, or is not a zip archive (${(error as Error).message})`);
  }
  if (Object.keys(files).length === 0) throw new InputError(`${file}: the archive holds no .kml file`);
  const rest = others.filter((name) => !name.endsWith('/'));
  if (rest.length > 0) warn(`${file}: left out ${counted(rest.length, 'other file')} in it: ${listed(rest)}`);
  return files;
}
