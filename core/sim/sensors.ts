import { invert, placePoints, rotate, type Pose } from '../autonomy/geometry/pose.ts';
import type { Random } from '../autonomy/geometry/random.ts';
import { clamp, norm, RADIANS_PER_DEGREE, wrapAngle, type Vec3 } from '../autonomy/geometry/vector.ts';
import { BEAM_SHEETS } from '../autonomy/mapping/scan.ts';
import { STEP } from '../autonomy/motion/model.ts';
import { SOUNDER_WIDTH } from '../autonomy/safety/shaft-sight.ts';
import { NO_ECHO } from '../link/beams.ts';
import { beamWidthOf } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import type { World } from './world.ts';

type SensorSettings = Mission['vehicle']['sensor'];
type Faults = NonNullable<Mission['world']['sensor_faults']>;
/** Measures for one step from the true pose, and returns beam ends in the body frame; see `Scan`. A sweeping head's sector is turned by `turn`. */
export type Sensor = (world: World, pose: Pose, turn?: number) => Float32Array | undefined;
/** The range that the sensor reports for a beam whose nearest surface is `truth` metres off. */
type Reader = (truth: number) => number;

/** Metres. No sensor reports anything nearer. */
const MIN_RANGE = 0.01;

export function createSensor(settings: SensorSettings, random: Random, faults: Faults = {}): Sensor {
  const { range, noise } = settings;
  const { false_echoes: falseShare = 0, missed_echoes: missedShare = 0, grazing = 90 } = faults;
  const read: Reader = (truth) => {
    const heard = missedShare > 0 && random.next() < missedShare ? Infinity : truth;
    const measured =
      falseShare > 0 && random.next() < falseShare
        ? range * random.next()
        : heard + (heard < Infinity ? noise * random.normal() : 0);
    return measured < range * 0.9999 ? Math.max(MIN_RANGE, measured) : range * NO_ECHO;
  };
  const create = settings.type === 'scanning-sonar' ? scanningSonar : beamArray;
  return create(settings, read, grazing * RADIANS_PER_DEGREE);
}

/** The beam of a sounder, as its axis and two rings of rays. A wall beside it is too steep to echo. */
const SOUNDER_RAYS = [1, 4, 8].flatMap((count, ring) =>
  Array.from({ length: count }, (_, i): Vec3 => {
    const [tilt, bearing] = [(ring * SOUNDER_WIDTH) / 4, (2 * Math.PI * i) / count];
    return [Math.sin(tilt) * Math.cos(bearing), Math.sin(tilt) * Math.sin(bearing), -Math.cos(tilt)];
  }),
);

/** How far below `position` the nearest thing in a sounder's beam lies; Infinity if there is none. */
export function sound(world: World, position: Vec3, range: number): number {
  const cast = world.rayCaster(position, range, Math.PI / 4);
  return Math.min(...SOUNDER_RAYS.map((ray) => -ray[2] * cast(...ray)));
}

/**
 * A function that gives the distance to the nearest surface in a beam. Within a wide beam, a box is nearest at an edge of
 * the beam or at its own nearest point, so those rays find it however thin it is.
 */
function beamCaster(
  world: World,
  pose: Pose,
  settings: SensorSettings,
  grazing: number,
): (bearing: number, tilts: number[]) => number {
  const cast = world.rayCaster(pose.position, settings.range, grazing);
  const half = (beamWidthOf(settings) * RADIANS_PER_DEGREE) / 2;
  const offsets = half === 0 ? [0] : world.hasCells ? [-half, 0, half] : [-half, half];
  const [ax, ay, az, bx, by, bz, cx, cy, cz] = rotate([1, 0, 0, 0, 1, 0, 0, 0, 1], pose);
  const along = (bearing: number, tilt: number): number => {
    const [level, z] = [Math.cos(tilt), Math.sin(tilt)];
    const [x, y] = [level * Math.cos(bearing), level * Math.sin(bearing)];
    return cast(x * ax + y * bx + z * cx, x * ay + y * by + z * cy, x * az + y * bz + z * cz);
  };
  const nearest = placePoints(half > 0 ? world.nearestPoints(pose.position, settings.range) : [], invert(pose));
  const targets = Array.from({ length: nearest.length / 3 }, (_, i) => {
    const [x, y, z] = nearest.subarray(3 * i, 3 * i + 3) as unknown as Vec3;
    return { bearing: Math.atan2(y, x), tilt: Math.atan2(z, norm(x, y, 0)) };
  });
  const height = settings.type === 'scanning-sonar' ? settings.vertical_field * RADIANS_PER_DEGREE : 0;
  const slopesToThin = world.slopesToThin(pose.position, settings.range, height / (BEAM_SHEETS.length - 1));
  const tiltsToThin = (bearing: number): number[] => {
    const [cos, sin] = [Math.cos(bearing), Math.sin(bearing)];
    const [x, y, z] = [cos * ax + sin * bx, cos * ay + sin * by, cos * az + sin * bz];
    const level = norm(x, y, 0);
    const tilts = slopesToThin(x / level, y / level).map((slope) => slope - Math.atan2(z, level));
    return tilts.filter((tilt) => Math.abs(tilt) <= height / 2);
  };
  return (bearing, tilts) => {
    let least = Infinity;
    for (const offset of offsets) {
      for (const tilt of tilts) least = Math.min(least, along(bearing + offset, tilt));
      if (height > 0)
        for (const tilt of tiltsToThin(bearing + offset)) least = Math.min(least, along(bearing + offset, tilt));
    }
    for (const target of targets)
      if (Math.abs(wrapAngle(target.bearing - bearing)) <= half)
        least = Math.min(least, along(target.bearing, clamp(target.tilt, Math.min(...tilts), Math.max(...tilts))));
    return least;
  };
}

/** One tall beam on a head that sweeps to and fro, or round and round if its sector is the full circle. */
function scanningSonar(settings: SensorSettings, read: Reader, grazing: number): Sensor {
  const stops = Math.round(settings.sector / settings.spacing);
  const height = settings.vertical_field * RADIANS_PER_DEGREE;
  const tilts = BEAM_SHEETS.map((share) => share * height);
  let [fired, due] = [0, 0];
  return (world, pose, turn = 0) => {
    const cast = beamCaster(world, pose, settings, grazing);
    const points: number[] = [];
    for (due += (stops * STEP) / settings.sweep_time; fired < due; fired++) {
      const stop = settings.sector === 360 ? fired % stops : Math.abs((fired % (2 * stops)) - stops);
      const bearing = turn + (stop / stops - 0.5) * settings.sector * RADIANS_PER_DEGREE;
      const range = read(cast(bearing, tilts));
      points.push(Math.cos(bearing) * range, Math.sin(bearing) * range, 0);
    }
    return points.length > 0 ? Float32Array.from(points) : undefined;
  };
}

/** A lidar or multibeam: rows of beams, all fired at once. The pattern shifts between scans, filling its own gaps. */
function beamArray(settings: SensorSettings, read: Reader, grazing: number): Sensor {
  const columns = Math.round(settings.sector / settings.spacing);
  const interval = Math.round(settings.sweep_time / STEP);
  let [steps, scans] = [0, 0];
  return (world, pose) => {
    if (steps++ % interval !== 0) return undefined;
    scans++;
    const [across, up] = [(scans * 0.7548776662) % 1, (scans * 0.569840291) % 1];
    const tilts = Array.from(
      { length: settings.beams },
      (_, row) => ((row + up) / settings.beams - 0.5) * settings.vertical_field * RADIANS_PER_DEGREE,
    );
    const bearingOf = (column: number): number =>
      ((column + across) / columns - 0.5) * settings.sector * RADIANS_PER_DEGREE;
    const [levels, rises] = [tilts.map(Math.cos), tilts.map(Math.sin)];
    const points = new Float32Array(3 * columns * settings.beams);
    for (let column = 0, at = 0; column < columns; column++) {
      const [x, y] = [Math.cos(bearingOf(column)), Math.sin(bearingOf(column))];
      for (let row = 0; row < settings.beams; row++) {
        points[at++] = x * levels[row];
        points[at++] = y * levels[row];
        points[at++] = rises[row];
      }
    }
    const rays = rotate(points, pose);
    const thin = world.rayCaster(pose.position, settings.range, grazing);
    const wide = beamWidthOf(settings) > 0 ? beamCaster(world, pose, settings, grazing) : undefined;
    for (let i = 0, beam = 0; i < points.length; i += 3, beam++) {
      const range = read(
        wide
          ? wide(bearingOf(Math.floor(beam / settings.beams)), [tilts[beam % settings.beams]])
          : thin(rays[i], rays[i + 1], rays[i + 2]),
      );
      for (let axis = 0; axis < 3; axis++) points[i + axis] *= range;
    }
    return points;
  };
}
