import { z } from 'zod';
import { RUNS } from '../autonomy/coverage/coverage.ts';
import { STRATEGY_NAMES } from '../autonomy/planning/tube.ts';
import { UNSET, withCellSize } from './cell-size.ts';
import { UNITS, UP_AXES } from './map-keys.ts';
import {
  PROFILE_OF_MODEL,
  PROFILES,
  SENSOR_DEFAULTS,
  vehicleOfProfile,
  withBallRoundHull,
  type Vehicle,
} from './profiles.ts';

/** Metres from the origin. Further out, the local frame is no longer flat. */
export const FURTHEST = 100_000;

const metres = z.number().min(-FURTHEST).max(FURTHEST);
const length = z.number().positive().max(FURTHEST);
const seconds = z.number().positive();
const point = z.tuple([metres, metres, metres], { error: 'must be three numbers, [x, y, z]' });
const pair = z.tuple([metres, metres], { error: 'must be two numbers' });
const angle = z.number().min(-360).max(360).default(0);
const PROBABILITY = 'must be a probability above 0 and below 1, such as 0.99';
const probability = z.number().gt(0, PROBABILITY).lt(1, PROBABILITY);
const LIMIT = `${PROBABILITY}, or none`;
/** A probability, or `none` in any letter case. */
const limit = z.union(
  [z.number().gt(0, LIMIT).lt(1, LIMIT), z.string().trim().toLowerCase().pipe(z.literal('none', LIMIT))],
  LIMIT,
);

/** One of `names`, in any letter case. */
function choice<const Name extends string>(names: readonly Name[]): z.ZodType<Name, string> {
  const error = (issue: { input?: unknown }): string =>
    `must be one of ${names.join(', ')}, not "${String(issue.input)}"`;
  return z
    .string()
    .trim()
    .toLowerCase()
    .pipe(z.enum(names as [Name, ...Name[]], { error })) as z.ZodType<Name, string>;
}

const keysOf = <Table extends object>(table: Table): (keyof Table & string)[] => Object.keys(table) as never;

const box = z
  .strictObject({ min: point, max: point })
  .refine(({ min, max }) => min.every((low, axis) => low <= max[axis]), 'min must not exceed max on any axis');

const heights = pair.refine(([low, high]) => low <= high, 'must be [low, high]');
const cellSize = z.number().min(0.01).max(50);

/** How to read a map file. */
export const mapFileKeys = z
  .strictObject({
    resolution: cellSize,
    unit: choice(keysOf(UNITS)),
    up: choice(UP_AXES),
    offset: z.tuple([z.number(), z.number(), z.number()], { error: 'must be three numbers, [x, y, z]' }),
    z: heights,
    columns: z.string().max(200),
    crs: z.union([z.string().max(4000), z.int().transform(String)]),
  })
  .partial();

const obstacles = z.strictObject({
  boxes: z.array(box).max(20_000).default([]),
  file: z.string().min(1).optional(),
  ...mapFileKeys.shape,
});

const SHARE = 'must be a share from 0 to 1, such as 0.02 for 2%';
const share = z.number().min(0, SHARE).max(1, SHARE);
const sensorFaults = z
  .strictObject({
    false_echoes: share,
    missed_echoes: share,
    grazing: z.number().min(0).max(90),
    latency: z.number().min(0).max(5),
  })
  .partial();

const craftSpeed = z.number().min(-100).max(100);
/** A box that moves at a steady velocity, from where its centre is at the start. */
const craft = z.strictObject({
  size: z.tuple([length, length, length], { error: 'must be three lengths, along x, y and z' }),
  position: point,
  velocity: z.tuple([craftSpeed, craftSpeed, craftSpeed], { error: 'must be three speeds, [x, y, z]' }),
});

const sensor = z
  .strictObject({
    type: choice(keysOf(SENSOR_DEFAULTS)),
    range: z.number().positive().max(1000),
    sector: z.number().min(10).max(360),
    vertical_field: z.number().min(0).max(180),
    beams: z.int().min(1).max(128),
    spacing: z.number().min(0.1).max(30),
    beam_width: z.number().min(0).max(30),
    noise: z.number().min(0).max(10),
    sweep_time: z.number().min(0.1).max(120),
    mount: z.strictObject({ position: point.default([0, 0, 0]), yaw: angle, pitch: angle, roll: angle }),
  })
  .partial();

const hullSide = z.number().min(0.01).max(100);

const vehicle = z
  .strictObject({
    profile: choice(keysOf(PROFILES)),
    model: choice(keysOf(PROFILE_OF_MODEL)),
    radius: z.number().min(0).max(100),
    length: hullSide,
    width: hullSide,
    height: hullSide,
    heading_sigma: z.number().min(0).max(45),
    turning_radius: z.number().min(0).max(1000),
    min_speed: z.number().min(0),
    max_speed: z.number().min(0.01).max(100),
    max_acceleration: z.number().min(0.001).max(100),
    max_turn_rate: z.number().min(0.1).max(1000),
    max_pitch: z.number().min(0).max(85),
    max_pitch_rate: z.number().min(0.1).max(1000),
    tracking_sigma: z.number().min(0).max(100),
    tracking_by_motion: z.strictObject({
      rest: z.number().min(0.05).max(100),
      speed: z.number().min(0).max(100).default(0),
      turn: z.number().min(0).max(100).default(0),
      climb: z.number().min(0).max(100).default(0),
    }),
    drift: z.number().min(0).max(10),
    vertical_drift: z.number().min(0).max(10),
    heading_drift: z.number().min(0).max(45),
    scale_error: z.number().min(0).max(0.2, 'must be a share of at most 0.2, such as 0.01 for 1%'),
    heading_bias: z.number().min(0).max(20),
    sensor,
  })
  .partial()
  .transform(({ sensor: given, ...keys }): Vehicle => {
    const base = vehicleOfProfile(keys.profile ?? PROFILE_OF_MODEL[keys.model ?? 'unicycle']);
    const type = given?.type ?? base.sensor.type;
    const fitted = type === base.sensor.type ? base.sensor : { ...SENSOR_DEFAULTS[type], type };
    // A radius alone asks for a ball, and another model does not steer as the profile's does.
    if (keys.radius !== undefined && !keys.length && !keys.width)
      for (const key of ['length', 'width', 'height'] as const) delete base[key];
    if (keys.model && keys.model !== base.model)
      for (const key of ['turning_radius', 'heading_sigma'] as const) delete base[key];
    return withBallRoundHull({ ...base, profile: undefined, ...keys, sensor: { ...fitted, ...given } });
  });

const polygon = z.array(pair).min(3, 'needs at least three corners').max(1000, 'has more than 1,000 corners');
/** What an earlier run covered, as Searoom writes it. */
const covered = z
  .string()
  .max(400_000)
  .regex(RUNS, 'is not as Searoom wrote it; leave it out to cover everything again');

const inspect = z.strictObject({
  line: z.array(pair).min(2, 'needs at least two points').max(1000, 'has more than 1,000 points'),
  closed: z.boolean().default(false),
  distance: z.number().min(0.1).max(1000).default(1.5),
  z: heights.optional(),
  spacing: z.number().min(0.1).max(1000).default(2),
  covered: covered.optional(),
});

const explore = z.strictObject({ bounds: box, time: seconds, distance: length }).partial();

const goal = z.strictObject({
  position: point,
  radius: length,
  name: z.union([z.string().max(200), z.number().transform(String)]).optional(),
  speed: z.number().min(0.01).max(100).optional(),
  wait: z.number().min(0).max(86_400).optional(),
  heading: z.number().min(-360).max(360).optional(),
  pass: z.boolean().optional(),
  straight: z.boolean().optional(),
  altitude: z.number().positive().max(1000).optional(),
  survey: z.int().min(0).optional(),
  /** A file gives only `home: {radius}`; see `withPlaces`. Nor does it give a task's place. */
  home: z.literal(true, 'must be a set of keys, such as {radius: 1}').optional(),
  inspect: inspect.optional(),
  explore: explore.optional(),
  if_blocked: choice(['skip', 'hold', 'return']).optional(),
});

/** The area that a survey is to cover, and what its lanes are laid by. Their ends are goals. */
const survey = z.strictObject({
  polygon,
  spacing: length,
  heading: angle,
  z: metres,
  speed: goal.shape.speed,
  radius: length.optional(),
  covered: covered.optional(),
});

const missionKeys = z.strictObject({
  format: z.literal(1, { error: 'must be 1, the only format that this version of Searoom reads' }).default(1),
  name: z.union([z.string().max(200), z.number().transform(String)]).default('Untitled mission'),
  origin: z.strictObject({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }).optional(),
  bounds: box,
  keep_out: z
    .array(
      z.strictObject({
        polygon,
        z: heights.default([-FURTHEST, FURTHEST]),
      }),
    )
    .max(200)
    .default([]),
  start: z.strictObject({ position: point, heading: angle }),
  goals: z
    .array(goal)
    .min(1, 'needs at least one goal')
    .max(1000, 'has more than 1,000 goals, counting both ends of each lane'),
  repeat: z.int().min(1).max(10_000).optional(),
  surveys: z.array(survey).max(200).optional(),
  p_safe: probability.default(0.99),
  p_goal: probability.default(0.9),
  /** Left out, it follows `p_safe`. Read it with `pMissionOf`. */
  p_mission: limit.optional(),
  /** For each ten minutes of piloting. Left out, it follows `p_mission`. */
  p_pilot: probability.optional(),
  /** Left out, it is true. */
  localise: z.boolean().optional(),
  vehicle: vehicle.prefault({}),
  /** Degrees to the left of the bow, and up. Left out, it faces straight ahead. */
  camera: z.strictObject({ yaw: angle, pitch: angle }).optional(),
  map: z
    .strictObject({
      resolution: cellSize.default(UNSET),
      submap_period: z.number().min(1).default(5),
    })
    .prefault({}),
  planner: z
    .strictObject({
      period: z.number().min(0.2).max(30).default(1.5),
      strategy: choice(STRATEGY_NAMES).default('adaptive'),
      tube_radius: z.number().min(0).default(12),
      tube_bias: z.number().min(0).max(1).default(0.9),
      guided: z.boolean().default(true),
      effort: z.number().min(0.01).max(100).default(1),
    })
    .prefault({}),
  failsafe: z
    .strictObject({
      failed_cycles: z.int().min(1).max(1000).default(5),
      low_battery: z.number().min(0).max(100).optional(),
      resume_within: z.number().min(0).max(3600).optional(),
      setpoint_timeout: z.number().min(0).max(60).optional(),
    })
    .prefault({}),
  time_limit: seconds.optional(),
  fixes: z
    .strictObject({ type: choice(['gps', 'usbl']), period: seconds.default(2), sigma: length.default(0.5) })
    .optional(),
  prior: obstacles.extend({ sigma: z.number().min(0).max(100).optional() }).prefault({}),
  world: obstacles
    .extend({
      current: point.default([0, 0, 0]),
      gusts: z.number().min(0).max(100).default(0),
      sensor_faults: sensorFaults.optional(),
      traffic: z.array(craft).max(100).optional(),
    })
    .prefault({}),
});

/** The mission file. Lengths are metres, times seconds and angles degrees. */
export const missionSchema = missionKeys.overwrite(withCellSize);

/** A mission file whose surveys have yet to be given their goals, and which so needs none. */
export const unlaidSchema = missionKeys
  .extend({
    goals: z
      .array(goal)
      .nullish()
      .transform((goals) => goals ?? []),
  })
  .overwrite(withCellSize);

/** A mission with every default filled in, but those that follow other keys. Parsing it again changes nothing. */
export type Mission = z.output<typeof missionSchema>;
export type Goal = Mission['goals'][number];
export type Survey = z.output<typeof survey>;
export type Craft = z.output<typeof craft>;
