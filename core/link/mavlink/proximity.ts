import type { common } from 'node-mavlink';
import { NO_MOVE } from '../../autonomy/geometry/pose.ts';
import { wrapAngle } from '../../autonomy/geometry/vector.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { tracedLength } from '../beams.ts';
import type { Ranges } from '../waiting-scans.ts';

/** ArduPilot's PROXIMITY_SENSOR_ID_START. The sector with this id faces ahead, and the others follow clockwise. */
const FIRST_ID = 10;
const SECTORS = 8;
const WIDTH = (2 * Math.PI) / SECTORS;
/** Rays across a sector, from edge to edge. They are under 2 degrees apart. */
const RAYS = 24;
/** A finer scan accounts for a sector's echo if it is at most this many seconds older, with an echo this near in range, m. */
const [FINER_AGE, FINER_MATCH] = [0.5, 0.3];

/** Whether ArduPilot's DISTANCE_SENSOR gives the nearest echo in an eighth of the circle, and not one beam's. */
export function isSector({ id, orientation, horizontalFov }: common.DistanceSensor): boolean {
  return id >= FIRST_ID && id < FIRST_ID + SECTORS && (orientation as number) < SECTORS && !(horizontalFov > 0);
}

/** Gathers each round of ArduPilot's proximity sectors into one scan. */
export class ProximitySectors {
  private readonly sensor: SensorView;
  private readonly deliver: (stamp: number, ranges: Ranges) => void;
  private readonly heard = new Set<number>();
  private round: common.DistanceSensor[] = [];
  private wall = 0;
  private finer: { points: Float32Array; wall: number } | undefined;

  constructor(sensor: SensorView, deliver: (stamp: number, ranges: Ranges) => void) {
    this.sensor = sensor;
    this.deliver = deliver;
  }

  /** ArduPilot leaves a sector out until it has had an echo there. */
  get lacksAhead(): boolean {
    return this.heard.size > 0 && !this.heard.has(0);
  }

  add(sector: common.DistanceSensor, wall: number): void {
    if (this.round.some(({ orientation }) => orientation === sector.orientation)) this.flush();
    this.heard.add(sector.orientation);
    this.wall = wall;
    if (this.round.push(sector) === SECTORS) this.flush();
  }

  /** ArduPilot makes its sectors from a companion's OBSTACLE_DISTANCE, and would then only blur what that shows. */
  noteFiner({ points, northAligned, mount }: Ranges, wall: number): void {
    if (!northAligned && !mount?.yaw && !mount?.roll) this.finer = { points, wall };
  }

  /** Ends the round. */
  flush(): void {
    const { round, sensor } = this;
    if (round.length === 0) return;
    this.round = [];
    const points = Float32Array.from(round.flatMap((sector) => this.raysOf(sector)));
    // The autopilot has already turned the bearings to the body's.
    const mount = sensor.mount && { ...NO_MOVE, position: sensor.mount.position };
    this.deliver(round[0].timeBootMs / 1000, { points, beamWidth: WIDTH, mount });
  }

  private raysOf({ orientation, currentDistance, maxDistance }: common.DistanceSensor): number[] {
    const { sensor } = this;
    const middle = -WIDTH * orientation;
    const range = currentDistance >= maxDistance ? Infinity : currentDistance / 100;
    const length = tracedLength({ range, reach: maxDistance / 100 }, sensor.range);
    if (!length || this.isShownFiner(middle, range)) return [];
    // A direction that no sensor covers is sent like an empty one, so silence counts only where the profile looks.
    const isCovered = (bearing: number): boolean =>
      Math.abs(wrapAngle(bearing - (sensor.mount?.yaw ?? 0))) <= sensor.sector / 2 + 1e-6;
    return Array.from({ length: RAYS }, (_, i) => middle + (i / (RAYS - 1) - 0.5) * WIDTH)
      .filter((bearing) => range < sensor.range || isCovered(bearing))
      .flatMap((bearing) => [length * Math.cos(bearing), length * Math.sin(bearing), 0]);
  }

  private isShownFiner(middle: number, range: number): boolean {
    if (!this.finer || this.wall - this.finer.wall > FINER_AGE) return false;
    const { points } = this.finer;
    for (let at = 0; at < points.length; at += 3) {
      const length = Math.hypot(points[at], points[at + 1]);
      const isAlike = range === Infinity || (length < this.sensor.range && Math.abs(length - range) <= FINER_MATCH);
      if (isAlike && Math.abs(wrapAngle(Math.atan2(points[at + 1], points[at]) - middle)) <= WIDTH / 2) return true;
    }
    return false;
  }
}
