import { headingOfYaw } from '../../autonomy/geometry/pose.ts';
import { add, distance, norm, subtract, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { Navigation } from '../../autonomy/estimation/navigation.ts';
import type { MotionState } from '../../autonomy/motion/model.ts';
import type { VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import { strayLimit } from '../../link/streamer.ts';

/** The vehicle is compared with places this many seconds apart, over this many. */
const INTERVAL = 0.5;
const WINDOW = 60;
/** Seconds for which it must keep its place before a set is forgotten. */
const KEPT_FOR = 20;

/** The measured position less all the motion that was asked for, and the length of that motion. */
interface Place {
  t: number;
  position: Vec3;
  sent: number;
}

/** Finds whether a vehicle that should be staying where it is, or nearly, is being carried off. */
export class SetWatch {
  /** Its velocity, once it has moved further than its profile explains. */
  set: Vec3 | undefined;
  private readonly limit: number;
  private places: Place[] = [];
  private asked = { t: 0, move: [0, 0, 0] as Vec3, length: 0 };

  constructor(vehicle: VehicleSpec) {
    // Both ends of a move have tracking error.
    this.limit = strayLimit({ ...vehicle, trackingSigma: Math.SQRT2 * vehicle.trackingSigma });
  }

  /** `reference` is where it should be, if it has a trajectory. */
  navigation({ t, position: measured }: Navigation, reference?: MotionState): void {
    const { asked, limit } = this;
    const seconds = t - asked.t;
    const { vx = 0, vy = 0, vz = 0, speed = 0 } = reference ?? {};
    const move = add(asked.move, [vx * seconds, vy * seconds, vz * seconds]);
    const { length: sent } = (this.asked = { t, move, length: asked.length + speed * seconds });
    if (t - (this.places.at(-1)?.t ?? -Infinity) < INTERVAL) return;
    const position = subtract(measured, move);
    // How a vehicle slips under way says little of how it keeps its place.
    const places = this.places.filter((then) => sent - then.sent < limit && then.t >= t - WINDOW);
    const left = places.findLast((then) => distance(then.position, position) > limit);
    if (left) this.set = subtract(position, left.position).map((part) => part / (t - left.t)) as Vec3;
    else if (t - (places[0]?.t ?? t) >= KEPT_FOR) this.set = undefined;
    // Older places would go on showing a move that has ended.
    const oldest = left ? Math.min(left.t, t - KEPT_FOR) : -Infinity;
    this.places = [...places.filter((then) => then.t >= oldest), { t, position, sent }];
  }

  /** Call this in place of `navigation` while it is not known what the vehicle should be doing, as when it brakes. */
  skip(): void {
    this.places = [];
  }

  forget(): void {
    [this.places, this.set] = [[], undefined];
  }
}

/** Such as "toward 90° at 0.12 m/s". */
export function describeSet([east, north, up]: Vec3): string {
  const heading = Math.round(headingOfYaw(Math.atan2(north, east))) % 360;
  const way = Math.abs(up) <= norm(east, north, 0) ? `toward ${heading}°` : up > 0 ? 'up' : 'down';
  return `${way} at ${norm(east, north, up).toFixed(2)} m/s`;
}
