import {
  add,
  clamp,
  distance,
  distanceToBox,
  growBox,
  lerp,
  norm,
  scaled,
  subtract,
  type Box,
  type Vec3,
} from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from './planning-context.ts';

/** Obstacles count out to this many times the sensor's range. */
const REACH_RANGES = 2;
/** A line is followed in strides of at least this share of the map's scale. */
const MIN_STRIDE = 0.25;

/** Cells from an obstacle at which the space beside it is looked up. */
const EDGE_CELLS = 1.5;

/** What is known to lie round the vehicle, for judging where it will be carried. Places are in the odometry frame. */
export class Nearby {
  /** Metres. */
  readonly reach: number;
  private readonly boxes: Box[];
  private readonly context: PlanningContext;
  private readonly map: CumulativeMap;

  constructor(context: PlanningContext, map: CumulativeMap, { position, offset }: Navigation) {
    this.context = context;
    this.map = map;
    this.reach = REACH_RANGES * context.task.vehicle.sensor.range;
    const around = (centre: Vec3): Box => growBox({ min: centre, max: centre }, this.reach);
    const known = context.known
      .within(around(add(position, offset)))
      .map(({ min, max }) => ({ min: subtract(min, offset), max: subtract(max, offset) }));
    this.boxes = [...known, ...map.solids.within(around(position))];
  }

  /** Metres between the body at `point` and the nearest obstacle. */
  gapAt([x, y, z]: Vec3): number {
    let least = Infinity;
    for (const box of this.boxes) least = Math.min(least, distanceToBox(x, y, z, box));
    return least - this.context.task.vehicle.radius;
  }

  /** Whether the map ends in free space by `point`, and does not merely end where the sensor stopped seeing. */
  isSeenBy(point: Vec3): boolean {
    const size = this.map.tree.resolution;
    const box = this.boxes.reduce((a, b) => (distanceToBox(...point, b) < distanceToBox(...point, a) ? b : a));
    const nearest = point.map((value, axis) => clamp(value, box.min[axis], box.max[axis])) as Vec3;
    const beside = lerp(nearest, point, Math.min(1, (EDGE_CELLS * size) / distance(nearest, point)));
    return this.map.stateOf(...(beside.map((value) => Math.floor(value / size)) as Vec3)) === 'free';
  }

  /** The least gap while the body moves at `velocity` for `seconds`, and the time at which it touches, if it does. */
  along(from: Vec3, velocity: Vec3, seconds: number): { gap: number; at: Vec3; contact?: number } {
    const speed = norm(...velocity);
    const duration = Math.min(seconds, this.reach / speed);
    const to = add(from, scaled(velocity, duration));
    const length = distance(from, to);
    const stride = MIN_STRIDE * this.context.scale;
    let [least, at] = [this.gapAt(from), from];
    for (let run = 0, gap = least; run < length;) {
      // Within this stride the gap cannot fall below the least so far, or below half of what it is.
      run = Math.min(length, run + Math.max(stride, gap - least || 0, gap / 2));
      const point = lerp(from, to, run / length);
      gap = this.gapAt(point);
      if (gap <= 0 && gap < least) return { gap, at: point, contact: run / speed };
      if (gap < least) [least, at] = [gap, point];
    }
    return { gap: least, at };
  }
}
