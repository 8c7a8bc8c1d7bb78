import { placePoints, type Pose } from '../autonomy/geometry/pose.ts';
import type { Random } from '../autonomy/geometry/random.ts';
import { RADIANS_PER_DEGREE } from '../autonomy/geometry/vector.ts';
import { BEAM_SHEETS } from '../autonomy/mapping/scan.ts';
import { STEP } from '../autonomy/motion/model.ts';
import { NO_ECHO } from '../link/beams.ts';
import type { Mission } from '../mission/schema.ts';
import type { World } from './world.ts';

type SensorSettings = Mission['vehicle']['sensor'];

/** Measures for one step from the true pose, and returns beam ends in the body frame; see `Scan`. */
export type Sensor = (world: World, pose: Pose) => Float32Array | undefined;

export function createSensor(settings: SensorSettings, random: Random): Sensor {
  return settings.type === 'scanning-sonar' ? scanningSonar(settings, random) : beamArray(settings, random);
}

function noisyRange(truth: number, { range, noise }: SensorSettings, random: Random): number {
  const measured = truth === Infinity ? truth : Math.max(0.01, truth + noise * random.normal());
  return measured < range * 0.9999 ? measured : range * NO_ECHO;
}

/** One tall beam on a head that sweeps to and fro, or round and round if its sector is the full circle. */
function scanningSonar(settings: SensorSettings, random: Random): Sensor {
  const stops = Math.round(settings.sector / settings.spacing);
  const height = settings.vertical_field * RADIANS_PER_DEGREE;
  const tilts = BEAM_SHEETS.map((share) => share * height);
  let [fired, due] = [0, 0];
  return (world, pose) => {
    const cast = world.rayCaster(pose.position, settings.range);
    const points: number[] = [];
    for (due += (stops * STEP) / settings.sweep_time; fired < due; fired++) {
      const stop = settings.sector === 360 ? fired % stops : Math.abs((fired % (2 * stops)) - stops);
      const bearing = (stop / stops - 0.5) * settings.sector * RADIANS_PER_DEGREE;
      const [x, y] = [Math.cos(bearing), Math.sin(bearing)];
      const fan = tilts.flatMap((tilt) => [x * Math.cos(tilt), y * Math.cos(tilt), Math.sin(tilt)]);
      const rays = placePoints(fan, { ...pose, position: [0, 0, 0] });
      let nearest = Infinity;
      for (let i = 0; i < rays.length; i += 3) nearest = Math.min(nearest, cast(rays[i], rays[i + 1], rays[i + 2]));
      const range = noisyRange(nearest, settings, random);
      points.push(x * range, y * range, 0);
    }
    return points.length > 0 ? Float32Array.from(points) : undefined;
  };
}

/** A lidar or multibeam: rows of thin beams, all fired at once. The pattern shifts between scans, filling its own gaps. */
function beamArray(settings: SensorSettings, random: Random): Sensor {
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
    const [levels, rises] = [tilts.map(Math.cos), tilts.map(Math.sin)];
    const points = new Float32Array(3 * columns * settings.beams);
    for (let column = 0, at = 0; column < columns; column++) {
      const bearing = ((column + across) / columns - 0.5) * settings.sector * RADIANS_PER_DEGREE;
      const [x, y] = [Math.cos(bearing), Math.sin(bearing)];
      for (let row = 0; row < settings.beams; row++) {
        points[at++] = x * levels[row];
        points[at++] = y * levels[row];
        points[at++] = rises[row];
      }
    }
    const rays = placePoints(points, { ...pose, position: [0, 0, 0] });
    const cast = world.rayCaster(pose.position, settings.range);
    for (let i = 0; i < points.length; i += 3) {
      const range = noisyRange(cast(rays[i], rays[i + 1], rays[i + 2]), settings, random);
      for (let axis = 0; axis < 3; axis++) points[i + axis] *= range;
    }
    return points;
  };
}
