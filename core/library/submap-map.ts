import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { CumulativeMap } from '../autonomy/mapping/cumulative-map.ts';
import { queryAt } from '../autonomy/mapping/map-query.ts';
import type { PointOccupancy } from '../autonomy/mapping/point-query.ts';
import { dynamicsOf } from '../autonomy/motion/vehicle.ts';
import { MAX_LEAVES } from '../formats/octomap-bt.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { checkPoints } from './occupancy-map.ts';

/** The map that a vehicle builds as it drifts: submaps, each as uncertain as the way travelled since it was made. */
export class SubmapMap {
  private readonly map: CumulativeMap;
  private readonly range: number;
  private t = -Infinity;

  /** The mission gives the size of a cell, the submaps' period, the vehicle's drift and the sensor's range. */
  constructor(mission: Mission) {
    const { map, vehicle } = taskOf(mission);
    this.map = new CumulativeMap(map, dynamicsOf(vehicle).rates, MAX_LEAVES);
    this.range = vehicle.sensor.range;
  }

  /** The vehicle has gone straight to `origin` by `t` seconds, and has measured beams from there to each of `ends`. */
  insertScan(t: number, origin: Vec3, ends: Vec3[]): void {
    checkPoints([origin, ...ends]);
    if (!Number.isFinite(t) || t < this.t)
      throw new InputError('a scan’s time must be a number, no earlier than the last');
    this.t = t;
    this.map.moveTo(origin);
    this.map.insert(t, origin, ends.flat(), this.range);
  }

  /** The chance that `point` is solid, as seen from the last scan's origin. Unknown space counts as free. */
  query(point: Vec3): PointOccupancy {
    checkPoints([point]);
    return queryAt(this.map, point);
  }
}
