import { compose, invert, placePoints, type Pose } from '../../autonomy/geometry/pose.ts';
import { norm, RADIANS_PER_DEGREE } from '../../autonomy/geometry/vector.ts';

/** Points within a cell of this many radians each way lie in one direction. */
const CELL = 2 * RADIANS_PER_DEGREE;
/** A point is hidden if it is further than this many times the nearest in its direction, and these metres. */
const [HIDDEN_RATIO, HIDDEN_MARGIN] = [1.25, 0.5];
/** Edges and grazed floors hide some points of a single scan. More than this share are hidden only in a map. */
const MAP_SHARE = 0.3;

/** Topics that are named like a map, such as /cloud_map and /Laser_map, hold one. */
export const isNamedMap = (topic: string): boolean => /(^|[/_])map(_|$)/i.test(topic.slice(topic.lastIndexOf('/')));

/**
 * Of a cloud in a fixed frame, the points that a `sensor` could have seen. A beam traced to any other would clear space
 * that was never seen. Undefined if the cloud is a whole map. Both poses are in our frame.
 */
export function visiblePoints(points: Float32Array, frame: Pose, sensor: Pose): Float32Array | undefined {
  const own = placePoints(points, compose(invert(sensor), frame));
  const count = points.length / 3;
  const [cells, lengths, nearest] = [new Int32Array(count), new Float32Array(count), new Map<number, number>()];
  for (let i = 0; i < count; i++) {
    const [x, y, z] = [own[3 * i], own[3 * i + 1], own[3 * i + 2]];
    cells[i] = 1000 * Math.round(Math.atan2(z, Math.hypot(x, y)) / CELL) + Math.round(Math.atan2(y, x) / CELL);
    lengths[i] = norm(x, y, z);
    nearest.set(cells[i], Math.min(lengths[i], nearest.get(cells[i]) ?? Infinity));
  }
  const isSeen = cells.map((cell, i) => +(lengths[i] <= HIDDEN_RATIO * nearest.get(cell)! + HIDDEN_MARGIN));
  const visible = points.filter((_, at) => isSeen[Math.floor(at / 3)]);
  return visible.length < (1 - MAP_SHARE) * points.length ? undefined : visible;
}
