import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import { toLocal, wrapLongitude, type Geographic } from '../../mission/local-frame.ts';
import { rounded } from '../rounded.ts';
import { Remarks } from '../account.ts';
import type { PlannedGoal, PlannedRoute } from './planned-route.ts';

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
  /** The keys of its goal that MAVLink has no parameter for. */
  keys?: Pick<PlannedGoal, 'name' | 'straight' | 'survey'>;
}

/** `altitude` is above sea level, and NaN if the file does not give it. */
export type Home = Geographic & { altitude: number };

/** Where autopilots differ. */
export interface Dialect {
  /** Most planners write a yaw of 0 for none. */
  zeroIsNorth?: boolean;
  /** To ArduPilot, an altitude of 0 means the present one. */
  zeroKeepsHeight?: boolean;
  /** The vehicle dives, so the heights that a planner looks up for terrain are not its ground's. */
  dives?: boolean;
}

/** MAV_CMD. */
export const WAYPOINT = 16;
export const CHANGE_SPEED = 178;
const [LOITER_TIME, DELAY, CONDITION_DELAY, CONDITION_YAW] = [19, 93, 112, 115];
const TAKE_OFFS = [22, 84];
const GO_TO = [WAYPOINT, 17, 18, LOITER_TIME, 31, 82, ...TAKE_OFFS];
const NAMES: Record<number, string> = {
  17: 'loitering',
  18: 'loitering',
  20: 'return to launch',
  21: 'landing',
  85: 'landing',
  177: 'a jump',
  179: 'a change of home',
  206: 'camera trigger distance',
  530: 'camera mode',
  2000: 'image capture',
  5000: 'the point to return to from the fence',
  5100: 'a rally point',
};
/** MAV_FRAME. */
const [ABOVE_SEA, ABOVE_HOME, ABOVE_TERRAIN, LOCAL_NED, LOCAL_ENU] = [[0, 5], [3, 6], [10, 11], 1, 4];

/** In a change of speed: SPEED_TYPE, and the speed that stands for the vehicle's own. */
export const [AIRSPEED, GROUND_SPEED, OWN_SPEED] = [0, 1, -2];
export const FULL_TURN = 360;

export const takesOff = (items: MissionItem[]): boolean => items.some(({ command }) => TAKE_OFFS.includes(command));

export function placeOfItem({ place, params }: MissionItem, file: string): Geographic {
  const [lat, lon] = [params[4] ?? 0, wrapLongitude(params[5] ?? 0)];
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) return { lat, lon };
  throw new InputError(`${file}: ${place}: ${lat}, ${lon} is not a latitude and longitude`);
}

/** The goals among `items`, with home as the origin and as z = 0. */
export function goalsOf(
  items: MissionItem[],
  home: Home,
  file: string,
  warn: (text: string) => void,
  { zeroIsNorth = false, zeroKeepsHeight, dives }: Dialect = {},
): PlannedRoute['goals'] {
  const goals: PlannedRoute['goals'] = [];
  const remarks = new Remarks();
  const remark = (text: string, { place }: MissionItem): void => remarks.add(text, place);
  let speed: number | undefined;
  for (const item of items) {
    const { command, frame, params, aboveSea } = item;
    if (command === CHANGE_SPEED) {
      const [type, value] = [params[0] ?? AIRSPEED, params[1] ?? 0];
      if (type !== AIRSPEED && type !== GROUND_SPEED) remark('left out a speed of climb or descent', item);
      else if (value > 0 || value === OWN_SPEED) speed = value > 0 ? value : undefined;
      else if (params[2]! > 0) remark('left out a change of throttle', item);
      continue;
    }
    if ([DELAY, CONDITION_DELAY, CONDITION_YAW].includes(command)) {
      const note = addStay(goals.at(-1), item);
      if (note) remark(note, item);
      continue;
    }
    const [a, b, height] = params.slice(4).map((value) => value ?? 0);
    const isGlobal = [ABOVE_SEA, ABOVE_HOME, ABOVE_TERRAIN].flat().includes(frame);
    if (command in NAMES || !GO_TO.includes(command))
      remark(`left out ${NAMES[command] ?? 'an action'} (command ${command})`, item);
    if (!GO_TO.includes(command)) continue;
    if (!isGlobal && frame !== LOCAL_NED && frame !== LOCAL_ENU) {
      remark(`left out a waypoint in frame ${frame}`, item);
      continue;
    }
    const present = goals.at(-1)?.position ?? [0, 0, 0];
    const [x, y] = !isGlobal || (a === 0 && b === 0) ? present : toLocal(placeOfItem(item, file), home);
    const keepsHeight = params[6] === null || (isGlobal && height === 0 && zeroKeepsHeight);
    const isOverTerrain = ABOVE_TERRAIN.includes(frame) && !keepsHeight;
    const hasTerrain = isOverTerrain && typeof aboveSea === 'number' && !dives && !Number.isNaN(home.altitude);
    const sea = hasTerrain ? aboveSea : ABOVE_SEA.includes(frame) ? height : undefined;
    const z = keepsHeight ? present[2] : sea === undefined ? height : sea - home.altitude;
    if (keepsHeight && z !== 0)
      remark(`an altitude ${params[6] === null ? 'that is not given' : 'of 0'} keeps the present height`, item);
    if (ABOVE_SEA.includes(frame) && !keepsHeight && z < -1)
      remark(
        `its altitudes are above sea level, which puts them below home (${home.altitude} m); check the frame`,
        item,
      );
    if (Number.isNaN(z))
      throw new InputError(`${file}: ${item.place}: its altitude is above sea level, and home's is not given`);
    const up = keepsHeight ? z : frame === LOCAL_NED ? 0 - height : z;
    const position: Vec3 = isGlobal ? [x, y, up] : frame === LOCAL_NED ? [b, a, up] : [a, b, up];
    goals.push({
      position: rounded(position),
      ...ordersOf(item, zeroIsNorth),
      ...(speed !== undefined && { speed }),
      ...(isOverTerrain && !hasTerrain && { aboveGround: item.place }),
      ...item.keys,
    });
  }
  remarks.tell(file, warn);
  return goals;
}

/** What the first four parameters of a waypoint or a timed loiter say. */
function ordersOf({ command, params }: MissionItem, zeroIsNorth: boolean): Partial<PlannedGoal> {
  const [hold, radius, passRadius] = params.map((value) => value ?? 0);
  const yaw = params[3];
  const wait = hold > 0 && (command === WAYPOINT || command === LOITER_TIME) && { wait: hold };
  if (command !== WAYPOINT) return { ...wait };
  const heading = yaw !== null && (yaw !== 0 || zeroIsNorth) && { heading: compassHeading(yaw) };
  return {
    ...(radius > 0 && { radius }),
    ...wait,
    ...heading,
    ...(passRadius !== 0 && !wait && !heading && { pass: true }),
  };
}

/** Gives a delay or a turn to the goal before it. Returns a remark, if it is not taken just as written. */
function addStay(goal: PlannedGoal | undefined, { command, params }: MissionItem): string | undefined {
  const amount = params[0] ?? 0;
  if (!goal) return `left out a ${command === CONDITION_YAW ? 'turn' : 'delay'} before the first waypoint`;
  if (command === CONDITION_YAW && params[3]) return 'left out a turn by an angle, as against one to a heading';
  if (command !== CONDITION_YAW && amount < 0) return 'left out a delay until a time of day';
  delete goal.pass;
  if (command === CONDITION_YAW) goal.heading = compassHeading(amount);
  else goal.wait = (goal.wait ?? 0) + amount;
  return command === CONDITION_DELAY
    ? 'took a delay of the next action for a wait at the waypoint before it'
    : undefined;
}

export function compassHeading(degrees: number): number {
  return degrees < 0 ? (FULL_TURN + (degrees % FULL_TURN)) % FULL_TURN : degrees % FULL_TURN;
}
