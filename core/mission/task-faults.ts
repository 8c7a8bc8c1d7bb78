import { GuideLine } from '../autonomy/coverage/guide-line.ts';
import { boxesOverlap, distanceToBox, formatPlace } from '../autonomy/geometry/vector.ts';
import type { Fault } from './fault.ts';
import type { Goal, Mission } from './schema.ts';
import { arrivalsOf, bandOf, isTask, leastStandOff, type InspectKeys } from './task-goals.ts';

const MAX_LANES = 200;
/** Metres. */
const LONGEST_LINE = 10_000;
const OF_PLACES = ['wait', 'heading', 'pass', 'straight', 'altitude', 'survey', 'home'] as const;

/** What keeps the mission's inspections and explorations from being done as they are written. */
export function taskFaults(mission: Mission): Fault[] {
  const arrivals = mission.goals.some(({ explore }) => explore?.bounds) ? arrivalsOf(mission) : [];
  return mission.goals.flatMap((goal, i) => {
    const faults = isTask(goal) ? faultsOf(goal, mission) : [];
    const bounds = goal.explore?.bounds;
    if (bounds && !boxesOverlap(bounds, mission.bounds))
      faults.push([['explore', 'bounds'], 'lie outside the geofence']);
    else if (bounds && distanceToBox(...arrivals[i], bounds) > 0)
      faults.push([
        ['explore', 'bounds'],
        `must hold the place where it begins, ${formatPlace(arrivals[i])}. Put a goal inside them before it`,
      ]);
    return faults.map(([keys, message]) => ({ path: ['goals', i, ...keys], message }));
  });
}

function faultsOf(goal: Goal, mission: Mission): [string[], string][] {
  const faults = OF_PLACES.filter((key) => goal[key] !== undefined).map((key): [string[], string] => [
    [key],
    'is for a place, and not for a task',
  ]);
  if (goal.inspect && goal.explore)
    faults.push([['explore'], 'cannot share a goal with inspect; give each a line of its own']);
  if (mission.vehicle.min_speed > 0)
    faults.push([[goal.inspect ? 'inspect' : 'explore'], 'needs a vehicle that can stop']);
  return [...faults, ...(goal.inspect ? inspectFaults(goal.inspect, mission) : [])];
}

function inspectFaults(keys: InspectKeys, mission: Mission): [string[], string][] {
  const { vehicle, bounds, start } = mission;
  const { length } = new GuideLine(keys.line, keys.closed);
  const [low, high] = bandOf(keys, mission);
  const least = leastStandOff(vehicle);
  const [level, reach] = [start.position[2], keys.spacing / 2];
  const isOffLevel = vehicle.model === 'unicycle' && (level + reach <= low || level - reach >= high);
  const lane = Math.min(reach, (high - low) / 2);
  const isOutside = vehicle.model !== 'unicycle' && (low + lane < bounds.min[2] || high - lane > bounds.max[2]);
  const checks: [string, boolean, string][] = [
    ['line', length === 0 || length > LONGEST_LINE, `must be longer than 0 m, and at most ${LONGEST_LINE} m`],
    ['line', keys.closed && keys.line.length < 3, 'needs at least three points if it is closed'],
    [
      'line',
      keys.line.every(([x, y]) => distanceToBox(x, y, level, bounds) > keys.distance + length),
      'lies outside the geofence',
    ],
    ['distance', keys.distance < least, `is too close: this vehicle needs ${least.toFixed(2)} m from its centre`],
    ['distance', keys.distance >= vehicle.sensor.range, `is beyond the sensor's range, ${vehicle.sensor.range} m`],
    ['z', high === low, 'has no height; give [low, high]'],
    ['z', isOffLevel, `is out of reach: this vehicle keeps to z ${level}`],
    ['z', isOutside, `puts a lane outside the geofence, whose z runs from ${bounds.min[2]} to ${bounds.max[2]}`],
    ['spacing', (high - low) / keys.spacing > MAX_LANES, `gives more than ${MAX_LANES} lanes`],
  ];
  return checks.filter(([, isFaulty]) => isFaulty).map(([key, , message]) => [['inspect', key], message]);
}
