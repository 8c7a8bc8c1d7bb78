import type { GeoKeys } from 'geotiff-geokeys-to-proj4';
import type { Vec2 } from '../autonomy/geometry/polygon.ts';
import { InputError } from '../mission/input-error.ts';
import { wrapLongitude, type Geographic } from '../mission/local-frame.ts';
import { UNITS } from '../mission/map-keys.ts';
import { lazily } from './lazily.ts';
import { option } from './option-words.ts';

/** A coordinate reference system: between a file's own x and y, east first, and places on Earth. */
export interface Crs {
  name: string;
  toPlace(point: Vec2): Geographic;
  fromPlace(place: Geographic): Vec2;
  /** Metres in the unit of x and y. Undefined for degrees. */
  metres?: number;
  /** Metres in the unit of height, if it says. Negative if it counts depths. */
  heightMetres?: number;
  /** Why places may be wrong by more than a metre or two, if so. */
  doubt?: string;
}

export const DEGREES: Crs = {
  name: 'latitude and longitude',
  toPlace: ([lon, lat]) => ({ lat, lon: wrapLongitude(lon) }),
  fromPlace: ({ lat, lon }) => [lon, lat],
};
/** As a `crs`: the file is in metres, in the mission's own frame. */
export const LOCAL = /^\s*local\s*$/i;
export const NAME_A_CRS = `name its coordinate system with ${option('crs')}, as in EPSG:32631 or "UTM 31N"`;

/** GeoTIFF's GTModelTypeGeoKey, and its code for a system that has no EPSG code. */
const [PROJECTED, GEOGRAPHIC, USER_DEFINED] = [1, 2, 32767];
/** EPSG codes of geographic systems lie in this range, with few exceptions. */
const GEOGRAPHIC_CODES = [4000, 4999];
/** Datums on these ellipsoids are within about 2 m of WGS 84, but for those that follow. */
const MODERN = /WGS.?(19)?84|GRS.?(19)?80|NAD83|6378137/i;
/** By EPSG code or by name: the Greek, Israeli, Kuwaiti and Vietnamese datums, which lie 6 to 324 m from WGS 84. */
const OFF_CENTRE =
  /^EPSG:(2100|4121|2039|4141|431[89]|3183[89]|31901|4756|340[56]|589[6-9]|920[5-9]|921[0-8])$|GGRS|Greek|Israel|KUDAMS|VN.2000/i;

/** Older national grids that are still in use, by their first and last EPSG code, with proj4's name for their datum. */
const OLD_GRIDS: [number, number, string][] = [
  [27700, 27700, 'OSGB36'],
  [31466, 31469, 'potsdam'],
  [21781, 21781, 'ch1903'],
  [2056, 2056, 'ch1903'],
  [28992, 28992, 'EPSG_4289'],
];
/** What the library spells in a way that proj4 misreads: axes to the west or south, oblique and some plain Mercators. */
const MISREAD = /\+axis=\w*[ws]|\+proj=omerc|\+lat_ts(?!=)/;
/** proj4's kinds of datum that have a shift to WGS 84, of three or seven parameters. */
const SHIFTED = [1, 2];

/** From an EPSG code, "UTM 55S", a PROJ string or WKT. `place` starts an error's message. */
export function crsOf(given: string, place: string): Crs {
  const text = given.trim();
  const [, zone, side] = /^UTM\s*(?:zone\s*)?(\d{1,2})\s*(N|S|north|south)$/i.exec(text) ?? [];
  if (zone && +zone >= 1 && +zone <= 60) return crsOf(`EPSG:${(/^s/i.test(side) ? 32700 : 32600) + +zone}`, place);
  if (/^WGS\s*84$|\bCRS:?84$/i.test(text)) return DEGREES;
  const code = Number(/^(?:(?:urn:ogc:def:crs:)?EPSG[:\s]*(?:[\d.]*:)?)?(\d{4,6})$/i.exec(text)?.[1]);
  if (code >= GEOGRAPHIC_CODES[0] && code <= GEOGRAPHIC_CODES[1])
    return crsOfKeys({ GTModelTypeGeoKey: GEOGRAPHIC, GeographicTypeGeoKey: code }, place)!;
  if (code) return crsOfKeys({ GTModelTypeGeoKey: PROJECTED, ProjectedCSTypeGeoKey: code }, place)!;
  if (/^\+\w+=/.test(text)) return projection(text, 'its PROJ string', place);
  const name = /^[A-Z_]+\s*\[\s*"([^"]*)"/i.exec(text)?.[1];
  if (name === undefined)
    throw new InputError(`${place}: "${text.slice(0, 60)}" is not an EPSG code, a UTM zone, a PROJ string or WKT`);
  const level = node(text, /\b(PROJC|GEOGC|GEODC)R?S\s*\[/i) ?? text;
  const vertical = node(text, /\bVERT_?CR?S\s*\[/i);
  const [, unitName = '', size] = /UNIT\s*\[\s*"([^"]*)"\s*,\s*([\d.]+)/i.exec(vertical ?? '') ?? [];
  // Some programs write 1 as the size of a foot.
  const unit = /f[eo]{2}t/i.test(unitName) && Number(size) === 1 ? UNITS.ft : Number(size);
  const sign = /,\s*down\b|"Direction"\s*,\s*-1/i.test(vertical ?? '') ? -1 : 1;
  return { ...projection(level, name.slice(0, 80), place), ...(unit > 0 && { heightMetres: sign * unit }) };
}

/** From GeoTIFF's keys, which LAS uses too. Undefined if they name no system. */
export function crsOfKeys(keys: Record<string, unknown>, place: string): Crs | undefined {
  const { VerticalCSTypeGeoKey, VerticalUnitsGeoKey, ...level } = keys;
  delete level.VerticalDatumGeoKey;
  const isProjected = level.GTModelTypeGeoKey === PROJECTED || level.ProjectedCSTypeGeoKey !== undefined;
  const code = isProjected ? level.ProjectedCSTypeGeoKey : level.GeographicTypeGeoKey;
  const isListed = typeof code === 'number' && code > 0 && code !== USER_DEFINED;
  const esri = /ESRI PE String = (.*\])/.exec(String(level.PCSCitationGeoKey))?.[1];
  if (esri && !isListed) return crsOf(esri, place);
  const spelt = isProjected ? (level.ProjectionGeoKey ?? level.ProjCoordTransGeoKey) : level.GeogGeodeticDatumGeoKey;
  if (!isListed && spelt === undefined) return undefined;
  // A listed projection already has its datum, and the library will not take both.
  if (isListed && isProjected) delete level.GeographicTypeGeoKey;
  const { toProj4 } = lazily('geotiff-geokeys-to-proj4') as typeof import('geotiff-geokeys-to-proj4');
  const name = isListed ? `EPSG:${code}` : 'its own projection';
  const { proj4, errors, conversionParameters } = toProj4(level as GeoKeys);
  const datum = OLD_GRIDS.find(([first, last]) => Number(code) >= first && Number(code) <= last)?.[2];
  const isUnknown =
    errors.CRSNotSupported || errors.conversionNotSupported || errors.coordinateTransformationNotSupported;
  if (isUnknown || (!datum && MISREAD.test(proj4)))
    throw new InputError(`${place}: ${name} is not a coordinate system that is known here; ${NAME_A_CRS}`);
  const isDegrees = proj4.includes('+proj=longlat');
  // A unit that has a key of its own comes apart from the string. Files put east first, whatever their system does.
  const unit = isDegrees || conversionParameters.x === 1 ? '' : ` +to_meter=${conversionParameters.x}`;
  let rest = proj4.replace(unit ? /\+(units|to_meter|axis)=\S+/g : /\+axis=neu/, '');
  // The library has one shift for the whole of an old datum, and places by it were found up to 85 m out.
  if (!datum && !level.GeogTOWGS84GeoKey && !proj4.includes('+a=6378137')) rest = rest.replace(/\+towgs84=\S+/, '');
  const crs = projection(`${rest}${unit}${datum ? ` +datum=${datum}` : ''}`, name, place);
  if (VerticalCSTypeGeoKey === undefined && VerticalUnitsGeoKey === undefined) return crs;
  const heightIn = (vertical: object): number =>
    toProj4({ GeographicTypeGeoKey: 4326, ...vertical } as GeoKeys).conversionParameters.z;
  const ofSystem = heightIn({ VerticalCSTypeGeoKey });
  const size = VerticalUnitsGeoKey === undefined ? ofSystem : heightIn({ VerticalUnitsGeoKey });
  return { ...crs, heightMetres: Math.sign(ofSystem) * Math.abs(size) };
}

function projection(definition: string, name: string, place: string): Crs {
  const proj4 = lazily('proj4') as typeof import('proj4');
  try {
    const converter = proj4('WGS84', definition);
    const { projName, to_meter, datum } = new proj4.Proj(definition) as {
      projName?: string;
      to_meter?: number;
      datum?: { datum_type: number };
    };
    const isTied = (MODERN.test(definition) && !OFF_CENTRE.test(name)) || SHIFTED.includes(datum?.datum_type ?? 0);
    return {
      name,
      toPlace(point) {
        const [lon, lat] = Number.isFinite(point[0] + point[1]) ? converter.inverse(point) : [NaN, NaN];
        return { lat, lon: wrapLongitude(lon) };
      },
      fromPlace: ({ lat, lon }) => converter.forward<Vec2>([lon, lat]),
      metres: projName === 'longlat' ? undefined : (to_meter ?? 1),
      doubt: isTied
        ? undefined
        : `no shift from the datum of ${name} to WGS 84 is known, so it may lie hundreds of metres out`,
    };
  } catch {
    throw new InputError(`${place}: its coordinate system, ${name}, cannot be worked out; ${NAME_A_CRS}`);
  }
}

/** The first node of WKT that starts so, with all that it holds. */
function node(wkt: string, start: RegExp): string | undefined {
  const from = wkt.search(start);
  for (let [at, depth, isQuoted] = [from, 0, false]; from >= 0 && at < wkt.length; at++)
    if (wkt[at] === '"') isQuoted = !isQuoted;
    else if (!isQuoted && wkt[at] === '[') depth++;
    else if (!isQuoted && wkt[at] === ']' && --depth === 0) return wkt.slice(from, at + 1);
  return undefined;
}

/** `point` on Earth. `place` starts the error's message if it is not. */
export function placeOn(crs: Crs, point: Vec2, place: string): Geographic {
  const found = crs.toPlace(point);
  if (Math.abs(found.lat) <= 90 && Math.abs(found.lon) <= 180) return found;
  throw new InputError(`${place}: ${point.join(', ')} is no place on Earth in ${crs.name}; ${NAME_A_CRS}`);
}

/** `crs`, if it can put a file where it belongs among other things on Earth. */
export function tied(crs: Crs, place: string): Crs {
  if (!crs.doubt) return crs;
  throw new InputError(
    `${place}: ${crs.doubt}; convert it to WGS 84, or set ${option('crs')} to a PROJ string with +towgs84`,
  );
}
