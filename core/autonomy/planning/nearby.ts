import type { Navigation } from '../estimation/navigation.ts';
import { transform, untransform, type Transform } from '../geometry/transform.ts';
import {
  add,
  clamp,
  distance,
  distanceToBox,
  growBox,
  lerp,
  norm,
  scaled,
  type Box,
  type Vec3,
} from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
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
  private readonly sensed: Box[];
  /** The prior's, which are in the world. */
  private readonly known: Box[];
  private readonly frame: Transform;
  private readonly context: PlanningContext;
  private readonly map: CumulativeMap;

  constructor(context: PlanningContext, map: CumulativeMap, navigation: Navigation) {
    this.frame = navigation;
    this.context = context;
    this.map = map;
    this.reach = REACH_RANGES * context.task.vehicle.sensor.range;
    const around = (centre: Vec3): Box => growBox({ min: centre, max: centre }, this.reach);
    this.known = context.known.within(around(transform(navigation.position, navigation)));
    this.sensed = map.solids.within(around(navigation.position));
  }

  /** Metres between the body at `point` and the nearest obstacle. */
  gapAt(point: Vec3): number {
    const gap = Math.min(gapTo(this.sensed, point), gapTo(this.known, transform(point, this.frame)));
    return gap - this.context.task.vehicle.radius;
  }

  /** Whether the map ends in free space by `point`, and does not merely end where the sensor stopped seeing. */
  isSeenBy(point: Vec3): boolean {
    const size = this.map.tree.resolution;
    const inWorld = transform(point, this.frame);
    const nearest =
      gapTo(this.known, inWorld) <= gapTo(this.sensed, point)
        ? untransform(nearestOn(this.known, inWorld), this.frame)
        : nearestOn(this.sensed, point);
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

function gapTo(boxes: Box[], [x, y, z]: Vec3): number {
  let least = Infinity;
  for (const box of boxes) least = Math.min(least, distanceToBox(x, y, z, box));
  return least;
}

function nearestOn(boxes: Box[], point: Vec3): Vec3 {
  const { min, max } = boxes.reduce((a, b) => (distanceToBox(...point, b) < distanceToBox(...point, a) ? b : a));
  return point.map((value, axis) => clamp(value, min[axis], max[axis])) as Vec3;
}
