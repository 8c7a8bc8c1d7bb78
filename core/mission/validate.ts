import { closest, distance as editDistance } from 'fastest-levenshtein';
import { z } from 'zod';
import { gapOfBody } from '../autonomy/geometry/hull.ts';
import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { distanceToBox, formatPlace, growBox, type Box } from '../autonomy/geometry/vector.ts';
import type { Obstacles } from '../autonomy/mapping/obstacles.ts';
import type { Fault, KeyPath } from './fault.ts';
import { withPlaces } from './home-goals.ts';
import { describeBody } from './profiles.ts';
import { missionSchema, unlaidSchema, type Mission } from './schema.ts';
import { FIELDS } from './screen-words.ts';
import { layMissingLanes } from './survey-goals.ts';
import { lawnmower, MAX_LANES } from './survey.ts';
import { taskFaults } from './task-faults.ts';
import { isTask, withTasksPlaced } from './task-goals.ts';
import { vehicleOf } from './task-of.ts';
import { zoneAt } from './zone-at.ts';

/** Seconds. A preview judges the risk of every tenth of one. */
const MAX_WAITING = 4 * 3600;
/** A term of `tracking_by_motion` that gives more is taken for a mistake of units. */
const MAX_NOISE_MULTIPLE = 30;

/** Checks plain data against the schema, then the keys against each other. */
export function validateMission(data: unknown): { mission?: Mission; faults: Fault[] } {
  return validate(missionSchema, data);
}

/** As `validateMission`, but the surveys that have no goals are given theirs, and those may be all that there are. */
export function validateAndLay(data: { surveys?: unknown }): { mission?: Mission; faults: Fault[] } {
  if (!Array.isArray(data.surveys) || data.surveys.length === 0) return validateMission(data);
  const written = validate(unlaidSchema, data);
  if (!written.mission) return written;
  layMissingLanes(written.mission);
  // With no goals even now, no survey has lanes, and the faults say why.
  return written.mission.goals.length > 0 ? validateMission(written.mission) : { faults: written.faults };
}

function validate(schema: z.ZodType<Mission>, data: unknown): { mission?: Mission; faults: Fault[] } {
  const parsed = schema.safeParse(withPlaces(data), { reportInput: true });
  const mission = parsed.data && withTasksPlaced(parsed.data);
  if (parsed.success) return { mission, faults: [...contradictions(mission!), ...taskFaults(mission!)] };
  // A misspelt key also shows up as a missing one, so misspellings come first.
  const issues = parsed.error.issues.toSorted(
    (a, b) => +(b.code === 'unrecognized_keys') - +(a.code === 'unrecognized_keys'),
  );
  return { faults: issues.flatMap(faultsOf) };
}

/** Checks the `vehicle` key of plain data. */
export function validateVehicle(data: unknown): { vehicle?: Mission['vehicle']; faults: Fault[] } {
  const parsed = z.object({ vehicle: missionSchema.shape.vehicle.unwrap() }).safeParse(data, { reportInput: true });
  return { vehicle: parsed.data?.vehicle, faults: parsed.error?.issues.flatMap(faultsOf) ?? [] };
}

/** Whether the body, at the start, overlaps something in the prior. */
export function startFaults({ start, vehicle }: Mission, prior: Obstacles): Fault[] {
  const { position } = start;
  const [body, place] = [
    vehicleOf(vehicle),
    { x: position[0], y: position[1], z: position[2], yaw: yawOfHeading(start.heading) },
  ];
  const near = prior.within(growBox({ min: position, max: position }, vehicle.radius));
  const hit = near.find((box) => distanceToBox(...position, box) === 0 || gapOfBody(body, place, box) < 0);
  if (!hit) return [];
  const how =
    distanceToBox(...position, hit) === 0 ? 'is inside' : `puts the vehicle's body (${describeBody(vehicle)}) inside`;
  const message = `the start ${formatPlace(position)} ${how} a known obstacle, ${span(hit)}`;
  return [{ path: ['start', 'position'], message }];
}

function faultsOf(issue: z.core.$ZodIssue): Fault[] {
  const path = issue.path as KeyPath;
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownKey(path, key));
  if (issue.input === undefined && issue.code === 'invalid_type') return [{ path, message: 'is missing' }];
  const isScalar = typeof issue.input === 'number' || typeof issue.input === 'string';
  const given = isScalar
    ? `, not ${typeof issue.input === 'string' ? JSON.stringify(issue.input.slice(0, 40)) : issue.input}`
    : '';
  const comma = typeof issue.input === 'string' && /^-?\d+,\d+$/.test(issue.input) ? ' (write a decimal point)' : '';
  if (issue.code === 'invalid_type' && issue.message.startsWith('Invalid input')) {
    const kinds: Record<string, string> = {
      object: 'a set of keys',
      array: 'a list',
      string: 'text',
      int: 'a whole number',
      boolean: 'true or false',
    };
    return [{ path, message: `must be ${kinds[issue.expected] ?? `a ${issue.expected}`}${given}${comma}` }];
  }
  const message = issue.message
    .replace(/^Too (small|big): expected number to be /, 'must be ')
    .replace(/>=|<=|>|</, (sign) => `${{ '>=': 'at least', '<=': 'at most', '>': 'above', '<': 'below' }[sign]} `);
  return [{ path, message: message.includes(', not ') ? message : message + given + comma }];
}

function unknownKey(path: KeyPath, key: string): Fault {
  const known = knownKeys(path);
  const onScreen = known.find((each) => FIELDS[each] === key.toLowerCase());
  const nearest = onScreen ?? closest(key.toLowerCase(), known);
  const isNear = (other: string): boolean => editDistance(key.toLowerCase(), other) <= Math.max(2, key.length / 2);
  const task = path.length === 0 && !onScreen && ['inspect', 'explore'].find(isNear);
  const hint = task
    ? `; a task is written in goals, as "- ${task}:"`
    : onScreen || isNear(nearest)
      ? `; did you mean "${nearest}"?`
      : `. The keys here are ${known.join(', ')}.`;
  return { path: [...path, key], message: `unknown key${hint}` };
}

function knownKeys(path: KeyPath): string[] {
  let schema = z.toJSONSchema(missionSchema, { io: 'input' }) as z.core.JSONSchema.JSONSchema;
  for (const key of path) schema = (typeof key === 'number' ? schema.items : schema.properties?.[key]) as typeof schema;
  return Object.keys(schema.properties ?? {});
}

function contradictions({ bounds, start, goals, surveys = [], keep_out, vehicle, map }: Mission): Fault[] {
  const faults: Fault[] = [];
  const add = (path: KeyPath, message: string): number => faults.push({ path, message });
  if (distanceToBox(...start.position, bounds) > 0)
    add(['start', 'position'], `the start ${formatPlace(start.position)} is outside the bounds, ${span(bounds)}`);
  goals.forEach((goal, i) => {
    const { position, radius, speed, wait, heading, pass, altitude } = goal;
    if (altitude !== undefined && vehicle.model === 'unicycle')
      add(['goals', i, 'altitude'], 'cannot be kept by a vehicle that holds its z; a torpedo, ROV or drone can');
    if (
      !isTask(goal) &&
      distanceToBox(position[0], position[1], altitude ? bounds.min[2] : position[2], bounds) >= radius
    )
      add(['goals', i, 'position'], `the goal ${formatPlace(position)} is outside the bounds, ${span(bounds)}`);
    const stay = wait ? 'wait' : heading === undefined ? undefined : 'heading';
    if (stay && pass) add(['goals', i, stay], 'cannot be kept at a goal that is passed without stopping');
    else if (stay && vehicle.min_speed > 0) add(['goals', i, stay], 'cannot be kept by a vehicle that cannot stop');
    else if (stay === 'heading' && vehicle.model === 'fixed-wing')
      add(['goals', i, stay], 'cannot be kept by a vehicle that cannot turn on the spot');
    if (speed !== undefined && speed < vehicle.min_speed)
      add(['goals', i, 'speed'], `is below the vehicle's least speed, ${vehicle.min_speed} m/s`);
  });
  if (goals.reduce((sum, { wait = 0 }) => sum + wait, 0) > MAX_WAITING)
    add(
      ['goals', goals.findLastIndex(({ wait }) => wait), 'wait'],
      `brings the mission's waits to over ${MAX_WAITING / 3600} hours in all`,
    );
  surveys.forEach(({ polygon, spacing, heading }, i) => {
    if (lawnmower(polygon, spacing, heading).length === 0)
      add(['surveys', i], `has no width, or more than ${MAX_LANES} lanes at a spacing of ${spacing} m`);
  });
  const zone = zoneAt(keep_out, start.position);
  if (zone >= 0) add(['start', 'position'], `the start ${formatPlace(start.position)} is inside keep_out[${zone}]`);
  const hullKey = (['length', 'width', 'height'] as const).find((key) => vehicle[key] !== undefined);
  if (hullKey && !(vehicle.length && vehicle.width))
    add(['vehicle', hullKey], 'a hull needs both a length and a width');
  if (vehicle.turning_radius && vehicle.model !== 'fixed-wing')
    add(['vehicle', 'turning_radius'], `only a fixed-wing has one; a ${vehicle.model} can turn on the spot`);
  const limits = { speed: vehicle.max_speed, turn: vehicle.max_turn_rate, climb: vehicle.max_speed };
  for (const [term, unit] of [
    ['speed', 'm/s'],
    ['turn', 'degree a second'],
    ['climb', 'm/s'],
  ] as const) {
    const multiple = (vehicle.tracking_by_motion?.[term] ?? 0) * limits[term];
    if (multiple > MAX_NOISE_MULTIPLE)
      add(
        ['vehicle', 'tracking_by_motion', term],
        `gives ${Math.round(multiple)} times tracking_sigma at the vehicle's limit, and ${MAX_NOISE_MULTIPLE} is the most; it is a multiple for each ${unit}`,
      );
  }
  if (vehicle.min_speed > vehicle.max_speed) add(['vehicle', 'min_speed'], `exceeds max_speed (${vehicle.max_speed})`);
  if (vehicle.min_speed > 0 && vehicle.model !== 'fixed-wing')
    add(['vehicle', 'min_speed'], `only a fixed-wing has one; a ${vehicle.model} can stop`);
  if (vehicle.radius > 40 * map.resolution || vehicle.sensor.range > 1000 * map.resolution)
    add(['map', 'resolution'], "is too fine: the vehicle's radius may span 40 cells and the sensor's range 1,000");
  return faults;
}

function span({ min, max }: Box): string {
  return `${formatPlace(min)} to ${formatPlace(max)}`;
}
