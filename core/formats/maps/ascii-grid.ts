import { existsSync } from 'node:fs';
import { InputError } from '../../mission/input-error.ts';
import { UNITS } from '../../mission/map-keys.ts';
import { DEGREES, NAME_A_CRS, type Crs } from '../crs.ts';
import { readBytes } from '../files.ts';
import { option } from '../option-words.ts';
import { decodeText } from '../text.ts';
import { parseNumber } from '../typed-numbers.ts';
import { FEET, Grid } from './grid.ts';
import { crsFor } from './placement.ts';
import { readSoundings } from './soundings.ts';
import type { MapOptions, Shape } from './source.ts';
import { checkClaim } from './three.ts';

const KEYS = /^(ncols|nrows|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)$/;
const MAX_VALUES = 100_000_000;
/** A cell in degrees is smaller than this, which is 11 km. */
const COARSEST_DEGREES = 0.1;

/** An ESRI ASCII grid: a header of keys, and then the heights by rows from the north. */
export function readAsciiGrid(bytes: Buffer, file: string, options: MapOptions): Shape {
  const text = decodeText(bytes).replace('\u001a', '');
  // Survey programs give the same ending to lists of points.
  if (!/^\s*n(cols|rows)\b/im.test(text.slice(0, 4096))) return readSoundings(bytes, file, options);
  const [words, header] = [/\S+/g, new Map<string, number>()];
  const refuse = (at: number, cause: string): never => {
    let line = 1;
    for (let end = text.indexOf('\n'); end >= 0 && end < at; end = text.indexOf('\n', end + 1)) line++;
    throw new InputError(`${file}: line ${line}: ${cause}`);
  };
  const numberOf = (word: RegExpExecArray | null): number => {
    const value = parseNumber(word?.[0] ?? '');
    if (!Number.isNaN(value) || /^[-+]?nan$/i.test(word?.[0] ?? '')) return value;
    return refuse(word?.index ?? text.length, word ? `"${word[0].slice(0, 40)}" is not a number` : 'the file ends');
  };
  let word = words.exec(text);
  for (; word && KEYS.test(word[0].toLowerCase()); word = words.exec(text))
    header.set(word[0].toLowerCase(), numberOf(words.exec(text)));
  numberOf(word);
  const required = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw new InputError(`${file}: header: it has no ${keys[0]}`);
    return value;
  };
  const [width, height, dx, dy] = [
    required('ncols'),
    required('nrows'),
    required('cellsize', 'dx'),
    required('cellsize', 'dy'),
  ];
  if (![width, height].every((count) => Number.isInteger(count) && count > 0) || !(dx > 0 && dy > 0))
    throw new InputError(`${file}: header: ncols and nrows must be whole numbers, and cellsize must be above 0`);
  checkClaim(file, 'values', width * height, MAX_VALUES, 2, text.length);
  const west = required('xllcorner', 'xllcenter') - (header.has('xllcorner') ? 0 : dx / 2);
  const south = required('yllcorner', 'yllcenter') - (header.has('yllcorner') ? 0 : dy / 2);
  const crs = crsFor(file, options) ?? (options.crs ? undefined : guessed(file, west, south, dx, options));
  const grid = new Grid(file, [width, height], [dx, 0, west, 0, -dy, south + height * dy], crs, options);
  const [left, top, right, bottom] = grid.window;
  const values = new Float64Array((right - left) * (bottom - top));
  for (let [at, kept] = [0, 0]; at < width * height; at++, word = words.exec(text)) {
    if (!word) refuse(text.length, `it ends after ${at} of its ${width * height} values; it is cut short`);
    const [column, row] = [at % width, Math.floor(at / width)];
    if (column >= left && column < right && row >= top && row < bottom) values[kept++] = numberOf(word);
  }
  if (word) refuse(word.index, `it has more than the ${width} x ${height} values that its header claims`);
  return grid.ground(
    values,
    header.get('nodata_value'),
    scaleBeside(file, !options.unit && (crs?.heightMetres ?? crs?.metres ?? 1) === 1, options),
  );
}

/** The factor and the offset that GDAL keeps in a file beside the grid, since the format has no place for them. */
function scaleBeside(file: string, needsUnit: boolean, { onUsed }: MapOptions): [number, number] {
  const beside = `${file}.aux.xml`;
  const text = existsSync(beside) ? decodeText(readBytes(beside, 2 ** 24)) : '';
  const [scale = '1', offset = '0', unit = ''] = ['Scale', 'Offset', 'UnitType'].map(
    (tag) => new RegExp(`<${tag}>([^<]*)`).exec(text)?.[1],
  );
  const metres = needsUnit && FEET.test(unit) ? UNITS.ft : 1;
  const [factor, shift] = [metres * Number(scale), metres * Number(offset)];
  if (!Number.isFinite(factor + shift)) throw new InputError(`${beside}: its Scale or Offset is not a number`);
  if (factor !== 1 || shift !== 0) onUsed?.(`${beside}: each height is ${factor} times its value, plus ${shift}`);
  return [factor, shift];
}

/** The format cannot say what its coordinates are. Degrees are guessed only where metres would make no sense. */
function guessed(file: string, west: number, south: number, cell: number, { warn }: MapOptions): Crs | undefined {
  if (!(west >= -181 && west <= 360 && Math.abs(south) <= 91 && cell < COARSEST_DEGREES)) return undefined;
  if (Number.isInteger(Number((100 * cell).toFixed(9))))
    throw new InputError(
      `${file}: header: it is ambiguous whether it is in degrees or in metres; set ${option('crs')} to local, or ${NAME_A_CRS}`,
    );
  warn?.(`${file}: it has no .prj file beside it, and is taken to be in degrees on WGS 84`);
  return DEGREES;
}
