import { echoesAround, sightOf, type FacePoint } from '../coverage/face.ts';
import { halfSizeOf } from '../geometry/hull.ts';
import { IDENTITY } from '../geometry/transform.ts';
import { clamp, toVec3, type Point } from '../geometry/vector.ts';
import type { Snapshot } from '../safety/certificate.ts';

/** A wall is followed if it lies within this many times the distance to be kept. */
const REACH = 3;
/** Of that distance, the softness by which the wall's range is taken, and its bearing. See `sightOf`. */
const [FOLLOWING, FACING] = [0.1, 0.4];
/** The steepest that the vehicle closes with its line along the wall, in radians. */
const MAX_CLOSING = 0.8;

/** The nearest wall at the vehicle's level, and the way along it at a distance. Places are in the odometry frame. */
export class WallAssist {
  private readonly points: FacePoint[];
  private readonly distance: number;
  private readonly turningRadius: number;

  /** `run` is how far from `from` the vehicle may be steered. */
  constructor({ context, obstacles }: Snapshot, from: Point, distance: number, run: number) {
    const { map } = obstacles.check.surroundings.sensed!;
    const { vehicle } = context.task;
    const height = Math.max(halfSizeOf(vehicle)[2], map.tree.resolution);
    const echoes = echoesAround(map, IDENTITY, toVec3(from), { reach: REACH * distance + run, height });
    this.points = echoes.map(([x, y]) => ({ x, y, along: 0 }));
    this.distance = distance;
    this.turningRadius = vehicle.limits.maxSpeed / vehicle.limits.maxTurnRate;
  }

  /** The yaw at which the wall lies, if there is one within reach. */
  bearingFrom({ x, y }: Point): number | undefined {
    const sight = sightOf(this.points, x, y, FACING * this.distance);
    return sight && sight.range < REACH * this.distance ? sight.bearing : undefined;
  }

  /** The yaw along which to go, with the wall on the left hand (1) or the right (-1). */
  courseFrom({ x, y }: Point, hand: number): number {
    const { points, distance } = this;
    const { range, bearing } = sightOf(points, x, y, FOLLOWING * distance)!;
    const closing = Math.atan((range - distance) / Math.max(FACING * distance, this.turningRadius));
    return bearing + hand * (clamp(closing, -MAX_CLOSING, MAX_CLOSING) - Math.PI / 2);
  }
}
