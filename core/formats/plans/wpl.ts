import { InputError } from '../../mission/input-error.ts';
import { decodeText } from '../text.ts';
import { parseNumber } from '../typed-numbers.ts';
import { areasOfItems, isFenceItem } from './fence-items.ts';
import { goalsOf, placeOfItem, takesOff, WAYPOINT, type MissionItem } from './mission-items.ts';
import type { PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';
import type { WrittenItem } from './waypoints.ts';

export const WPL_HEADER = /^\s*QGC\s+WPL\s+(\d+)/i;
/** About a millimetre of latitude. */
const DECIMALS = 8;

/** MAV_CMD: planners write home as a waypoint, as nothing, or as a change of home. */
const HOME_COMMANDS = [WAYPOINT, 0, 179];
const ABOVE_SEA = 0;
/** MAV_CMD: up to here they are for navigation, and from here on for fences and rally points. */
const [LAST_NAVIGATION, FIRST_FENCE] = [95, 5000];

/** A `QGC WPL` list of waypoints, or of a fence's corners. */
export function readWpl(bytes: Buffer, file: string, { warn, onUsed, start }: PlanOptions): PlannedRoute {
  const text = decodeText(bytes);
  const version = WPL_HEADER.exec(text)?.[1];
  if (version !== '110' && version !== '120')
    throw new InputError(`${file}: line 1: it is version ${version}, and only "QGC WPL 110" and 120 can be read`);
  const items = text.split('\n').flatMap((row, i): (MissionItem & { index: number })[] => {
    if (/^\s*(#|QGC|$)/i.test(row)) return [];
    const cells = row.trim().split(/[\s;]/.test(row.trim().replaceAll(', ', '')) ? /[\s;]+/ : /, */);
    const values = cells.slice(0, 11).map((cell) => (/^-?nan$/i.test(cell) ? null : parseNumber(cell)));
    const [index, , frame, command] = values.map((value) => value ?? NaN);
    if (values.length < 11 || Number.isNaN(index + frame + command) || !values.every((at) => Number.isFinite(at ?? 0)))
      throw new InputError(`${file}: line ${i + 1}: an item is twelve numbers`);
    return [{ place: `line ${i + 1}`, index, frame, command, params: values.slice(4) }];
  });
  const [top, ...rest] = items;
  // Version 120 has no home, but some planners write one all the same. It then stands out by its frame.
  const standsOut = top?.frame === ABOVE_SEA && rest.some(({ frame }) => frame !== ABOVE_SEA && frame !== 2);
  const hasHome = top?.index === 0 && HOME_COMMANDS.includes(top.command) && (version === '110' || standsOut);
  const first = items.find(
    ({ params, command }, i) =>
      (params[4] || params[5]) && (command <= LAST_NAVIGATION || command >= FIRST_FENCE || (hasHome && i === 0)),
  );
  if (!first && start && items.some(isFenceItem))
    return { origin: start, goals: [], ...areasOfItems(items, start, file, start) };
  if (!first) throw new InputError(`${file}: it holds no item with a position`);
  const isHome = hasHome && first === top;
  if (hasHome) onUsed?.(`${file}: ${top.place} is home, and not a goal`);
  const waypoints = items.slice(+hasHome).filter((item) => !isFenceItem(item));
  if (!isHome && !items.some(isFenceItem))
    warn(`${file}: it has no home, so that is put at its first waypoint, at sea level`);
  const origin = placeOfItem(first, file);
  const altitude = !isHome ? 0 : top.frame === ABOVE_SEA ? (top.params[6] ?? NaN) : NaN;
  const goals = goalsOf(waypoints, { ...origin, altitude }, file, warn, { zeroKeepsHeight: true });
  return {
    origin,
    start: goals.length > 0 ? [0, 0, 0] : undefined,
    goals,
    ...areasOfItems(items, origin, file, isHome ? origin : start),
    profile: takesOff(items) ? 'drone' : undefined,
  };
}

/** `home` is a latitude and longitude. The format has no way to say "no yaw" but 0. */
export function writeWpl(home: number[], items: WrittenItem[]): string {
  const rows = [{ command: WAYPOINT, frame: 0, params: [0, 0, 0, 0, ...home, 0] }, ...items].map(
    ({ command, frame, params }, i) =>
      [i, Number(i === 0), frame, command, ...params.map((value) => (value ?? 0).toFixed(DECIMALS)), 1].join('\t'),
  );
  return `QGC WPL 110\n${rows.join('\n')}\n`;
}
