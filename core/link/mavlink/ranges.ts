import { common } from 'node-mavlink';
import { compose, NO_MOVE, type Pose } from '../../autonomy/geometry/pose.ts';
import { RADIANS_PER_DEGREE, wrapAngle, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { fan, tracedLength } from '../beams.ts';
import type { Ranges } from '../waiting-scans.ts';
import { UPSIDE_DOWN } from '../ned.ts';
import { attitudeOf } from '../ros/messages.ts';

/** In OBSTACLE_DISTANCE: this bin says nothing. */
export const UNKNOWN_DISTANCE = 0xffff;
/** MAV_SENSOR_ORIENTATION. Those from 0 to 7 are eighths of a turn, clockwise. */
const [BACKWARD, UPWARD, CUSTOM] = [12, 24, 100];
export const DOWNWARD = 25;
/** The `signalQuality` of a reading that is no good. 0 means that the sensor gives none. */
export const INVALID_SIGNAL = 1;

/** Each bin's bearing to the left. They run clockwise from `angleOffset`: from the nose in a body frame, and else from north. */
function binsOf(scan: common.ObstacleDistance): { width: number; bins: { distance: number; bearing: number }[] } {
  const width = (scan.incrementF || scan.increment) * RADIANS_PER_DEGREE;
  const first = scan.angleOffset * RADIANS_PER_DEGREE;
  const used = Number.isFinite(width + first) ? scan.distances.slice(0, width === 0 ? 1 : undefined) : [];
  return { width, bins: used.map((distance, i) => ({ distance, bearing: -(first + i * width) })) };
}

/** The bins that the profile's sensor looks into. A companion fills the others with `UNKNOWN_DISTANCE`. */
export function coveredBins(scan: common.ObstacleDistance, sensor: SensorView, yaw: number): boolean[] {
  const turn = isInBodyFrame(scan) ? 0 : Math.PI / 2 - yaw - (sensor.mount?.yaw ?? 0);
  return binsOf(scan).bins.map(({ bearing }) => Math.abs(wrapAngle(bearing + turn)) <= sensor.sector / 2 + 1e-6);
}

const isInBodyFrame = ({ frame }: common.ObstacleDistance): boolean =>
  frame === common.MavFrame.BODY_FRD || frame === common.MavFrame.BODY_NED;

/** Distances are centimetres. Bins that say nothing are taken to have met nothing where they are `open`. */
export function readObstacleDistance(scan: common.ObstacleDistance, sensor: SensorView, open: boolean[] = []): Ranges {
  const { width, bins } = binsOf(scan);
  const points = bins.flatMap(({ distance, bearing }, i) => {
    if (distance === UNKNOWN_DISTANCE && !open[i]) return [];
    const range = distance >= scan.maxDistance ? Infinity : Math.max(1, distance) / 100;
    const length = tracedLength({ range, reach: scan.maxDistance / 100 }, sensor.range);
    return length === undefined ? [] : fan(length, bearing, width);
  });
  const northAligned = !isInBodyFrame(scan);
  return { points: Float32Array.from(points), beamWidth: Math.abs(width), mount: sensor.mount, northAligned };
}

export function isValidReading({ signalQuality, currentDistance, minDistance }: common.DistanceSensor): boolean {
  return signalQuality !== INVALID_SIGNAL && currentDistance >= Math.max(1, minDistance);
}

/** Undefined if it says nothing, or faces a way that we do not know. `position` is the sensor's, on the body. */
export function readDistanceSensor(
  beam: common.DistanceSensor,
  sensor: SensorView,
  position: Vec3 = [0, 0, 0],
): Ranges | undefined {
  const { currentDistance, maxDistance, horizontalFov, verticalFov } = beam;
  const mount = mountOf(beam);
  const range = currentDistance >= maxDistance ? Infinity : currentDistance / 100;
  const length = tracedLength({ range, reach: maxDistance / 100 }, sensor.range);
  if (!mount || length === undefined || !isValidReading(beam)) return undefined;
  const [width, height] = [horizontalFov, verticalFov].map((angle) => (angle > 0 && angle < Math.PI ? angle : 0));
  return { points: Float32Array.from(fan(length, 0, width, height)), mount: { ...mount, position }, single: true };
}

export function mountOf({ orientation, quaternion: [w, x, y, z] }: common.DistanceSensor): Pose | undefined {
  const facing: number = orientation;
  if (facing < 8 || facing === BACKWARD)
    return { ...NO_MOVE, yaw: (-Math.PI / 4) * (facing === BACKWARD ? 4 : facing) };
  if (facing === UPWARD || facing === DOWNWARD)
    return { ...NO_MOVE, pitch: (facing === UPWARD ? 1 : -1) * (Math.PI / 2) };
  const isTurn = Math.abs(Math.hypot(w, x, y, z) - 1) < 0.01;
  return facing === CUSTOM && isTurn ? compose(UPSIDE_DOWN, { ...NO_MOVE, ...attitudeOf({ w, x, y, z }) }) : undefined;
}
