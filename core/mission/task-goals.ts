import { GuideLine } from '../autonomy/coverage/guide-line.ts';
import type { Vec2 } from '../autonomy/geometry/polygon.ts';
import { distance, pathLength, type Vec3 } from '../autonomy/geometry/vector.ts';
import { laneHeights } from '../autonomy/tasks/inspect.ts';
import { isSame } from './merge-edits.ts';
import type { Goal, Mission } from './schema.ts';

export type InspectKeys = NonNullable<Goal['inspect']>;

/** Metres between the points of a drawn lane, at most, and the most that one has. */
const [LANE_STRIDE, MAX_LANE_POINTS] = [1, 400];

/** A stand-off leaves this many sigmas of tracking error beside the body, at least. */
const LEAST_SIGMAS = 4;
/** A new inspection stands off by this many metres, or this many times the least if that is more. */
const [USUAL_STAND_OFF, STAND_OFF_ROOM] = [1.5, 1.5];

export const isTask = ({ inspect, explore }: Goal): boolean => inspect !== undefined || explore !== undefined;

/** Whether an edit has left a goal what it was: a place where it was, or a task as it was. */
export function isSameGoal(a: Goal, b: Goal): boolean {
  return isTask(a) || isTask(b)
    ? isSame([a.inspect, a.explore], [b.inspect, b.explore])
    : isSame(a.position, b.position);
}

/** The band that an inspection covers: by default, one lane at the start's height. */
export function bandOf({ z, spacing }: InspectKeys, { start }: Pick<Mission, 'start'>): Vec2 {
  return z ?? [start.position[2] - spacing / 2, start.position[2] + spacing / 2];
}

/** An inspection to begin editing from: at a stand-off that suits the vehicle, and in two lanes if it can change its height. */
export function inspectionAlong(line: Vec2[], mission: Mission): InspectKeys {
  const { vehicle, start, bounds } = mission;
  const distance = Math.max(USUAL_STAND_OFF, Math.ceil(2 * STAND_OFF_ROOM * leastStandOff(vehicle)) / 2);
  const level = start.position[2];
  const [low, high] = level < 0 ? [level - 3, level + 1] : [level - 1, level + 3];
  const z: Vec2 = [Math.max(low, bounds.min[2]), Math.min(high, bounds.max[2])];
  return { line, closed: false, distance, spacing: 2, ...(vehicle.model !== 'unicycle' && { z }) };
}

/** From the vehicle's centre, m. */
export function leastStandOff({ width, radius, tracking_sigma }: Mission['vehicle']): number {
  return (width ? width / 2 : radius) + LEAST_SIGMAS * tracking_sigma;
}

/** The lanes that a vehicle arriving `from` a place would fly, if the face lay just where its line is drawn. */
export function lanesOf(keys: InspectKeys, from: Vec3, mission: Pick<Mission, 'start' | 'vehicle'>): Vec3[][] {
  const line = new GuideLine(keys.line, keys.closed);
  if (line.length === 0) return [];
  const { along, left } = line.stationOf(from[0], from[1]);
  const heights =
    mission.vehicle.model === 'unicycle'
      ? [mission.start.position[2]]
      : laneHeights({ ...keys, z: bandOf(keys, mission) });
  if (Math.abs(heights.at(-1)! - from[2]) < Math.abs(heights[0] - from[2])) heights.reverse();
  const pieces = Math.min(MAX_LANE_POINTS, Math.ceil(line.length / LANE_STRIDE));
  const places = Array.from({ length: pieces + 1 }, (_, i) =>
    line.placeAt((keys.closed ? along : 0) + (i * line.length) / pieces, left < 0 ? -keys.distance : keys.distance),
  )
    // Inside a corner, the lane turns before the line does.
    .filter(([x, y]) => Math.abs(line.stationOf(x, y).left) > 0.99 * keys.distance);
  const away = (end: Vec2 | undefined): number => (end ? distance([...end, from[2]], from) : 0);
  if (!keys.closed && away(places.at(-1)) < away(places[0])) places.reverse();
  return heights.map((z, lane) =>
    (lane % 2 && !keys.closed ? places.toReversed() : places).map((place) => [...place, z]),
  );
}

/** Where the vehicle is expected to be as it comes to each goal, and once it has done the last. */
export function arrivalsOf(mission: Pick<Mission, 'start' | 'vehicle' | 'goals'>): Vec3[] {
  const places = [mission.start.position];
  for (const { inspect, explore, position } of mission.goals) {
    const from = places.at(-1)!;
    places.push(explore ? from : inspect ? (lanesOf(inspect, from, mission).at(-1)?.at(-1) ?? from) : position);
  }
  return places;
}

/** `mission`, with each task's goal put where that begins. So whatever draws, lists or exports a goal can take it for a place. */
export function withTasksPlaced<Keys extends Pick<Mission, 'start' | 'vehicle' | 'goals'>>(mission: Keys): Keys {
  if (!mission.goals.some(isTask)) return mission;
  const arrivals = arrivalsOf(mission);
  const goals = mission.goals.map((goal, i): Goal => {
    if (!isTask(goal)) return goal;
    const [x, y, z] = (goal.inspect && lanesOf(goal.inspect, arrivals[i], mission)[0]?.[0]) ?? arrivals[i];
    return { ...goal, position: [x, y, z].map((value) => Number(value.toFixed(2)) + 0) as Vec3 };
  });
  return { ...mission, goals };
}

/** A change of lane counts as this many metres, and an exploration as a metre for each of this many square metres. */
const [LANE_CHANGE, EXPLORED_WIDTH] = [30, 1.5];

/** A generous guess at the metres that a goal's task takes; 0 for a place. */
export function lengthOfTask({ inspect, explore, position }: Goal, mission: Mission): number {
  if (inspect)
    return lanesOf(inspect, position, mission).reduce((sum, lane) => sum + pathLength(lane) + LANE_CHANGE, 0);
  if (!explore) return 0;
  const { min, max } = explore.bounds ?? mission.bounds;
  const whole = ((max[0] - min[0]) * (max[1] - min[1])) / EXPLORED_WIDTH;
  return Math.min(whole, explore.distance ?? Infinity, (explore.time ?? Infinity) * mission.vehicle.max_speed);
}
