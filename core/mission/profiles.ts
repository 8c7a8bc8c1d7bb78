import type { Pose } from '../autonomy/geometry/pose.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';

/**
 * Built-in vehicles, in the mission file's own keys and units. Those that float and have no side thruster have a large
 * `heading_sigma`: to keep their track in a current they turn off its heading, and the more so the slower they go.
 */
export const PROFILES = {
  auv: {
    model: 'unicycle',
    radius: 0.8,
    max_speed: 0.35,
    max_acceleration: 0.1,
    max_turn_rate: 17,
    tracking_sigma: 0.1,
    heading_sigma: 10,
    drift: 0.03,
    vertical_drift: 0,
    heading_drift: 0.05,
    scale_error: 0.005,
    heading_bias: 1,
    sensor: { type: 'scanning-sonar', range: 10 },
  },
  boat: {
    model: 'unicycle',
    radius: 0.9,
    max_speed: 1.5,
    max_acceleration: 0.5,
    max_turn_rate: 30,
    tracking_sigma: 0.15,
    heading_sigma: 6,
    drift: 0.03,
    heading_drift: 0.05,
    scale_error: 0.005,
    heading_bias: 1,
    sensor: { type: 'lidar', range: 25 },
  },
  rov: {
    model: 'multirotor',
    radius: 0.35,
    max_speed: 0.5,
    max_acceleration: 0.3,
    max_turn_rate: 45,
    tracking_sigma: 0.06,
    drift: 0.02,
    vertical_drift: 0,
    heading_drift: 0.05,
    scale_error: 0.005,
    heading_bias: 1,
    sensor: { type: 'multibeam', range: 12 },
  },
  drone: {
    model: 'multirotor',
    radius: 0.3,
    max_speed: 1,
    max_acceleration: 1,
    max_turn_rate: 90,
    tracking_sigma: 0.04,
    drift: 0.01,
    heading_drift: 0.02,
    scale_error: 0.005,
    heading_bias: 1,
    sensor: { type: 'lidar', range: 15 },
  },
  'fixed-wing': {
    model: 'fixed-wing',
    radius: 0.5,
    max_speed: 2,
    max_acceleration: 1,
    max_turn_rate: 30,
    tracking_sigma: 0.1,
    drift: 0.03,
    heading_drift: 0.02,
    scale_error: 0.005,
    heading_bias: 1,
    sensor: { type: 'lidar', range: 15 },
  },
  // docs/missions.md says which figures of these two are their maker's, and which are estimates.
  bluerov2: {
    model: 'multirotor',
    radius: 0.35,
    max_speed: 0.4,
    max_acceleration: 0.3,
    max_turn_rate: 30,
    tracking_sigma: 0.08,
    drift: 0.03,
    vertical_drift: 0,
    heading_drift: 0.05,
    scale_error: 0.01,
    heading_bias: 2,
    sensor: { type: 'scanning-sonar', range: 10, vertical_field: 25, beam_width: 2, sweep_time: 4.5 },
  },
  blueboat: {
    model: 'unicycle',
    radius: 0.8,
    max_speed: 1.5,
    max_acceleration: 0.5,
    max_turn_rate: 40,
    tracking_sigma: 0.2,
    heading_sigma: 6,
    drift: 0.03,
    heading_drift: 0.05,
    scale_error: 0.01,
    heading_bias: 2,
    sensor: { type: 'lidar', range: 25 },
  },
  torpedo: {
    model: 'fixed-wing',
    length: 1.6,
    width: 0.2,
    max_speed: 1,
    max_acceleration: 0.3,
    max_turn_rate: 20,
    max_pitch: 25,
    max_pitch_rate: 15,
    turning_radius: 3,
    tracking_sigma: 0.08,
    drift: 0.02,
    vertical_drift: 0,
    heading_drift: 0.02,
    scale_error: 0.003,
    heading_bias: 0.3,
    sensor: {
      type: 'multibeam',
      range: 20,
      sector: 130,
      vertical_field: 90,
      beams: 16,
      mount: { position: [0, 0, 0] as Vec3, yaw: 0, pitch: -10, roll: 0 },
    },
  },
  ugv: {
    model: 'unicycle',
    length: 0.5,
    width: 0.43,
    height: 0.25,
    max_speed: 1,
    max_acceleration: 1,
    max_turn_rate: 90,
    tracking_sigma: 0.03,
    drift: 0.01,
    heading_drift: 0.1,
    scale_error: 0.005,
    heading_bias: 0.3,
    sensor: { type: 'lidar', range: 10, vertical_field: 1, beams: 1, spacing: 0.5 },
  },
} as const;

/** Percent. Below this the vehicle returns, unless the mission sets `failsafe.low_battery`. */
export const LOW_BATTERY = 20;

export type ProfileName = keyof typeof PROFILES;

/** The profile that fills in a vehicle which names only its model. */
export const PROFILE_OF_MODEL = { unicycle: 'auv', multirotor: 'drone', 'fixed-wing': 'fixed-wing' } as const;

/** Degrees, metres and seconds. `beams` are rows, one above another; `spacing` is between columns. */
export const SENSOR_DEFAULTS = {
  'scanning-sonar': { range: 10, sector: 120, vertical_field: 12, beams: 1, spacing: 1.8, noise: 0.03, sweep_time: 3 },
  multibeam: { range: 20, sector: 120, vertical_field: 60, beams: 8, spacing: 2, noise: 0.03, sweep_time: 0.2 },
  lidar: { range: 15, sector: 360, vertical_field: 90, beams: 16, spacing: 2, noise: 0.01, sweep_time: 0.1 },
} as const;

/** Degrees across a beam of a sensor that gives no `beam_width`. The arrays' beams count as lines. */
const BEAM_WIDTHS = { 'scanning-sonar': 2, multibeam: 0, lidar: 0 } as const;

export function beamWidthOf({ type, beam_width }: Vehicle['sensor']): number {
  return beam_width ?? BEAM_WIDTHS[type];
}

/** Every key of a vehicle that is one of the profiles, unchanged. */
export function vehicleOfProfile(profile: ProfileName): Vehicle {
  const { sensor, ...keys } = PROFILES[profile];
  return withBallRoundHull({
    profile,
    radius: 0,
    min_speed: 0,
    max_pitch: 30,
    max_pitch_rate: 20,
    ...keys,
    sensor: structuredClone({ ...SENSOR_DEFAULTS[sensor.type], ...sensor }),
  });
}

/** Degrees. One sigma of a hull's error in heading, where the profile gives none. */
export const HEADING_SIGMA = 2;

/** Degrees. A stock `heading_sigma` is mostly for crabbing. Of any other, all may be yawing at random. */
export function yawingOf({ profile, heading_sigma: sigma }: Vehicle): number {
  const isStock = profile && sigma === vehicleOfProfile(profile).heading_sigma;
  return isStock || sigma === undefined ? HEADING_SIGMA : sigma;
}

/** The length, width and height of a vehicle that has a hull. */
export function hullSizeOf({ length, width, height }: Partial<Vehicle>): Vec3 | undefined {
  return length && width ? [length, width, height ?? width] : undefined;
}

/** Such as "radius 0.8 m" or "2.4 by 0.4 m". */
export function describeBody(vehicle: Vehicle): string {
  return hullSizeOf(vehicle) ? `${vehicle.length} by ${vehicle.width} m` : `radius ${vehicle.radius} m`;
}

/** A vehicle with a hull has the radius of the ball round that, to the next millimetre. */
export function withBallRoundHull(vehicle: Vehicle): Vehicle {
  const size = hullSizeOf(vehicle);
  return size ? { ...vehicle, radius: Math.ceil(500 * Math.hypot(...size)) / 1000 } : vehicle;
}

type Numbers<Key extends string> = Record<Key, number>;

export interface Vehicle extends Numbers<
  Exclude<keyof typeof PROFILES.drone, 'model' | 'sensor'> | 'min_speed' | 'max_pitch' | 'max_pitch_rate'
> {
  profile?: ProfileName;
  model: keyof typeof PROFILE_OF_MODEL;
  /** A hull. It is as tall as it is wide unless `height` says otherwise, and `radius` is then that of the ball round it. */
  length?: number;
  width?: number;
  height?: number;
  heading_sigma?: number;
  /** Multiples of `tracking_sigma`: at rest, and for each m/s of speed, degree a second of turn and m/s of climb. */
  tracking_by_motion?: Numbers<'rest' | 'speed' | 'turn' | 'climb'>;
  /** With this, a fixed-wing turns and pitches only as it moves. */
  turning_radius?: number;
  /** In z, where that differs from `drift`: 0 with a pressure sensor. */
  vertical_drift?: number;
  sensor: Numbers<keyof typeof SENSOR_DEFAULTS.lidar> & {
    type: keyof typeof SENSOR_DEFAULTS;
    beam_width?: number;
    /** Metres forward, left and up of the centre; degrees to the left, nose up and left side up. */
    mount?: Pose;
  };
}
