import { distance } from 'fastest-levenshtein';
import { CENTRED, MAX_WALL, STICK_NAMES, type Sticks } from '../autonomy/piloting/sticks.ts';
import { InputError } from '../mission/input-error.ts';
import { readBytes } from './files.ts';
import { readRows } from './table.ts';
import { isNumeric, parseNumber } from './typed-numbers.ts';

const LARGEST_FILE = 32 * 2 ** 20;
/** Seconds: a day. */
const LONGEST = 86_400;
const COLUMNS = ['t', ...STICK_NAMES, 'wall'] as const;
type Column = (typeof COLUMNS)[number];
const HEADER = 't,forward,left,up,turn';

/** The sticks from `t` seconds after the launch, until the next row. */
export interface StickRow {
  t: number;
  sticks: Sticks;
}

/** Reads a recorded pilot. A header may give the columns in any order, and leave out sticks that stay centred. */
export function readStickFile(file: string): StickRow[] {
  const rows: StickRow[] = [];
  let columns: string[] | undefined;
  readRows(readBytes(file, LARGEST_FILE), file, (cells, line, isComment) => {
    const refuse = (cause: string): never => {
      throw new InputError(`${file}, line ${line}: ${cause}`);
    };
    const names = cells.slice(0, cells.findLastIndex(Boolean) + 1).map(nameOf);
    if (isComment && (columns || !names.every(isColumn))) return;
    if (!columns && !cells.some(isNumeric)) return void (columns = headerOf(names, refuse));
    columns ??= ['t', ...STICK_NAMES];
    if (names.length > columns.length) refuse(`it has ${names.length} values, for the columns ${columns.join(',')}`);
    const row = rowOf(cells, columns, refuse);
    if (row.t < (rows.at(-1)?.t ?? 0)) refuse(`t goes back, from ${rows.at(-1)?.t ?? 0} to ${row.t}`);
    if (row.t > LONGEST) refuse(`t is ${row.t}, over the limit of ${LONGEST} s. It counts seconds from the launch`);
    rows.push(row);
  });
  if (!rows.at(-1)?.t)
    throw new InputError(`${file}: it needs rows of ${HEADER}, the last with the time at which to end`);
  return rows;
}

/** Without a unit, as in "t (s)". */
function nameOf(cell: string): string {
  const name = cell.toLowerCase().replace(/[ _]?[([].*|_[sm]$/, '');
  return name === 'time' ? 't' : name;
}

function isColumn(name: string): name is Column {
  return COLUMNS.includes(name as Column);
}

function headerOf(names: string[], refuse: (cause: string) => never): string[] {
  // While a stick is missing, any other column may be meant for it.
  const hasEveryStick = STICK_NAMES.every((name) => names.includes(name));
  const unknown = names.find(
    (name): boolean => !isColumn(name) && (!hasEveryStick || distance(name, 'wall') < 2 || name.includes('wall')),
  );
  const doubled = names.find((name, i) => isColumn(name) && names.indexOf(name) < i);
  if (unknown !== undefined) refuse(`"${unknown.slice(0, 40)}" is not one of the columns ${COLUMNS.join(', ')}`);
  if (doubled) refuse(`two columns are named ${doubled}`);
  if (!names.includes('t')) refuse(`there is no column t, as in ${HEADER}`);
  return names;
}

function rowOf(cells: string[], columns: string[], refuse: (cause: string) => never): StickRow {
  const row = { t: 0, sticks: { ...CENTRED } };
  columns.forEach((name, i) => {
    if (!isColumn(name)) return;
    const value = name === 'wall' && !cells[i] ? 0 : parseNumber(cells[i] ?? '');
    if (!Number.isFinite(value))
      refuse(cells[i] ? `${name} is "${cells[i].slice(0, 40)}", not a number` : `${name} is missing`);
    if (name === 't') row.t = value;
    else if (name === 'wall' && (value < 0 || value > MAX_WALL))
      refuse(`wall is ${value}, and must be from 0 to ${MAX_WALL} m`);
    else if (name !== 'wall' && Math.abs(value) > 1) refuse(`${name} is ${value}, and a stick runs from -1 to 1`);
    else if (value !== 0) row.sticks[name] = value;
  });
  return row;
}
