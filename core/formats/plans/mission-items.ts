import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import { toLocal, type Geographic } from '../../mission/local-frame.ts';
import type { PlannedRoute } from './route.ts';

/** One MAVLink mission item. */
export interface MissionItem {
  /** Where it stands in the file, for messages. */
  place: string;
  command: number;
  frame: number;
  /** All seven; the last three are the position. */
  params: (number | null)[];
  /** For an item that follows terrain, its altitude above sea level if the planner worked that out. */
  aboveSea?: number | null;
}

/** `altitude` is above sea level. */
export type Home = Geographic & { altitude: number };

/** MAV_CMD. */
export const WAYPOINT = 16;
const TAKE_OFFS = [22, 84];
const GO_TO = [WAYPOINT, 17, 18, 19, 31, 82, ...TAKE_OFFS];
const NAMES: Record<number, string> = {
  17: 'loitering',
  18: 'loitering',
  19: 'loitering',
  20: 'return to launch',
  21: 'landing',
  85: 'landing',
  177: 'a jump',
  178: 'a change of speed',
  206: 'camera trigger distance',
  530: 'camera mode',
  2000: 'image capture',
};
/** MAV_FRAME. */
const [ABOVE_SEA, ABOVE_HOME, ABOVE_TERRAIN, LOCAL_NED, LOCAL_ENU] = [[0, 5], [3, 6], [10, 11], 1, 4];

export const takesOff = (items: MissionItem[]): boolean => items.some(({ command }) => TAKE_OFFS.includes(command));

/** The goals among `items`, with home as the origin and as z = 0. */
export function goalsOf(
  items: MissionItem[],
  home: Home,
  file: string,
  warn: (text: string) => void,
): PlannedRoute['goals'] {
  const goals: PlannedRoute['goals'] = [];
  const remarks = new Map<string, string[]>();
  const remark = (text: string, { place }: MissionItem): void =>
    void (remarks.get(text)?.push(place) ?? remarks.set(text, [place]));
  for (const item of items) {
    const { command, frame, params, aboveSea } = item;
    const [a, b, height] = params.slice(4).map((value) => value ?? 0);
    const isGlobal = [ABOVE_SEA, ABOVE_HOME, ABOVE_TERRAIN].flat().includes(frame);
    if (command in NAMES || !GO_TO.includes(command))
      remark(`left out ${NAMES[command] ?? 'an action'} (command ${command})`, item);
    if (!GO_TO.includes(command)) continue;
    if (!isGlobal && frame !== LOCAL_NED && frame !== LOCAL_ENU) {
      remark(`left out a waypoint in frame ${frame}`, item);
      continue;
    }
    if (isGlobal && (Math.abs(a) > 90 || Math.abs(b) > 180))
      throw new InputError(`${file}: ${item.place}: ${a}, ${b} is not a latitude and longitude`);
    const [x, y] = a === 0 && b === 0 ? (goals.at(-1)?.position ?? [0, 0]) : toLocal({ lat: a, lon: b }, home);
    const sea = ABOVE_SEA.includes(frame) ? height : ABOVE_TERRAIN.includes(frame) ? aboveSea : undefined;
    const z = typeof sea === 'number' ? sea - home.altitude : height;
    if (ABOVE_TERRAIN.includes(frame) && typeof sea !== 'number')
      remark('took the terrain to be level with home, having no heights for it', item);
    if (ABOVE_SEA.includes(frame) && z < -1)
      remark(
        `its altitudes are above sea level, which puts them below home (${home.altitude} m); check the frame`,
        item,
      );
    if (command === WAYPOINT && params[0]) remark('left out a wait at a waypoint', item);
    const position: Vec3 = isGlobal ? [x, y, z] : frame === LOCAL_NED ? [b, a, 0 - height] : [a, b, height];
    goals.push({
      position: position.map((value) => Math.round(1000 * value) / 1000 + 0) as Vec3,
      radius: command === WAYPOINT && params[1]! > 0 ? params[1]! : undefined,
    });
  }
  for (const [text, places] of remarks)
    warn(`${file}: ${places[0]}${places.length > 1 ? ` and ${places.length - 1} more` : ''}: ${text}`);
  return goals;
}
