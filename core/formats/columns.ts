import { InputError } from '../mission/input-error.ts';
import { UNITS } from '../mission/map-keys.ts';
import { option } from './option-words.ts';
import { isNumeric, parseAngle, parseNumber } from './typed-numbers.ts';

const NAMES = {
  x: ['x', 'east', 'easting', 'e'],
  y: ['y', 'north', 'northing', 'n'],
  lat: ['lat', 'latitude'],
  lon: ['lon', 'long', 'lng', 'longitude'],
  z: ['z', 'up', 'alt', 'altitude', 'height', 'elevation', 'elev'],
  depth: ['depth', 'down', 'sounding', 'waterdepth'],
  radius: ['radius', 'r', 'tolerance', 'acceptanceradius'],
  name: ['name', 'label'],
};
export type Role = keyof typeof NAMES;

/** Where each role stands in a row, and the metres in its unit. That is -1 for degrees south or west. */
export type Columns = Partial<Record<Role, { at: number; metres: number }>>;

const UNIT_WORDS: Record<string, number> = {
  ...UNITS,
  km: 1000,
  feet: UNITS.ft,
  fathoms: 1.8288,
  meters: 1,
  metres: 1,
  deg: 1,
  degrees: 1,
  dd: 1,
  wgs84: 1,
};

/** Words that add nothing to a column's name, and words that make it about something else. */
const FILLER = /^(coord(inate)?s?|pos(ition)?|local|utm|gps|in)$/;
const SIDE = /^([nsew]|north|south|east|west)$/;
const OTHER = /^(err(or)?|sigma|std|sd|uncertainty|accuracy|speed|vel(ocity)?|rate|offset|min|max)$/;

/** A weak name, such as a lone n or "depth below datum", yields to any other for its role. */
function meaningOf(cell: string): { role?: Role; metres: number; isWeak: boolean } {
  const all = cell
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z0-9]+/)
    .filter(Boolean);
  const unit = all
    .slice(1)
    .findLast((word) => Object.hasOwn(UNIT_WORDS, word) && (word !== 'in' || word === all.at(-1)));
  const side = /^l(at|on|ng)/.test(all[0]) ? all.slice(1).filter((word) => SIDE.test(word)) : [];
  const words = all.filter(
    (word, i) => !FILLER.test(word) && (i === 0 || !(Object.hasOwn(UNIT_WORDS, word) || side.includes(word))),
  );
  // "Lat N/S" heads the letters, "Lat (S)" the degrees.
  if (side.length > 1 || /^(ns|ew|hem|dir|ref)/.test(words[1] ?? '')) return { metres: 1, isWeak: true };
  const sign = /^[sw]/.test(side[0] ?? '') ? -1 : 1;
  const named = (name: string): Role | undefined =>
    (Object.keys(NAMES) as Role[]).find((role) => NAMES[role].includes(name));
  const exact = named(words.join(''));
  const loose = words[0]?.length > 2 && !words.some((word) => OTHER.test(word)) ? named(words[0]) : undefined;
  return {
    role: exact ?? loose,
    metres: sign * UNIT_WORDS[unit ?? 'm'],
    isWeak: !exact || /^([enr]|name|label)$/.test(words.join('')),
  };
}

/** The columns that a row names, if it is a header. `place` starts an error's message. */
export function columnsOf(cells: string[], place: string): Columns | undefined {
  const columns: Columns = {};
  const weak = new Set<Role>();
  let doubled: Role | undefined;
  cells.forEach((cell, at) => {
    const { role, metres, isWeak } = meaningOf(cell);
    if (!role || (isWeak && columns[role])) return;
    if (columns[role] && !weak.delete(role)) doubled = role;
    if (isWeak) weak.add(role);
    columns[role] = { at, metres };
  });
  if (!(columns.x && columns.y) && !(columns.lat && columns.lon)) return undefined;
  if (doubled || (columns.z && columns.depth))
    throw new InputError(
      `${place}: it is ambiguous: ${doubled ? `two columns give ${doubled}` : 'there is both a depth and a z'}; ${NAME_THEM}`,
    );
  return columns;
}

export const NAME_THEM = `name the columns in a header, or with ${option('columns')}, as in x,y,depth or lat,lon,z`;

/** For a table without a header, whose first row of numbers is `cells`. Only what cannot be read two ways is guessed. */
export function guessColumns(cells: string[], place: string): Columns {
  const first = cells.findIndex(isNumeric);
  const [one, other] = cells.slice(first, first + 2);
  const names = [one, other].map((cell) => parseAngle(cell)?.kind);
  const looksGeographic = (cell: string): boolean =>
    Number.isNaN(parseNumber(cell)) ||
    (/[.,]\d{4}/.test(cell) && !/[.,]\d{0,3}0*$/.test(cell) && Math.abs(parseNumber(cell)) <= 180);
  if (!(names[0] && names[1]) && [one, other].every(looksGeographic))
    throw new InputError(
      `${place}: it is ambiguous whether latitude or longitude comes first, or these are x and y; ${NAME_THEM}`,
    );
  const numbers = cells.slice(first).filter(isNumeric).length;
  if (numbers > 3)
    throw new InputError(`${place}: it is ambiguous which of its ${numbers} numbers are the position; ${NAME_THEM}`);
  const guess = [...new Array<string>(first).fill(''), names[0] ?? 'x', names[1] ?? 'y', numbers === 3 ? 'z' : ''];
  const columns = columnsOf(guess, place);
  if (!columns)
    throw new InputError(`${place}: its first two numbers are not a latitude and a longitude; ${NAME_THEM}`);
  return columns;
}
