import { add, clamp, norm, scaled, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { MotionLimits } from '../autonomy/motion/model.ts';

/** Per second squared. With the streamer's correction, it makes a critically damped loop. */
const INTEGRAL_GAIN = 0.0225;
/** A hull lags whenever its speed changes. So it is judged once that has been this many seconds under this share of the limit. */
const [STEADY_FOR, STEADY_SHARE] = [1.5, 0.3];
/** Of the top speed, the most that is added for a current that has not been estimated. */
const MAX_SHARE = 0.7;
/** A gap between reports counts for this many seconds at most. */
const MAX_INTERVAL = 0.5;

/**
 * What to add to a hull's speed ahead, if it is told a speed through the water. That is the known current along its nose,
 * and whatever more it proves to need. A hull that keeps its speed over the ground by itself proves to need none.
 */
export class Trim {
  private readonly limits: MotionLimits;
  /** The share of the current that it needs to be told of, and the speed that it needs besides. */
  private share: number;
  private extra = 0;
  private last: { t: number; current: Vec3; velocity: Vec3 } | undefined;
  private steadySince = -Infinity;

  constructor(limits: MotionLimits, isOverGround: boolean = false) {
    this.limits = limits;
    this.share = isOverGround ? 0 : 1;
  }

  /** `error` is from the vehicle to where it should be, and `velocity` is what it should be making over the ground. */
  follow({ t, yaw, current = [0, 0, 0] }: Navigation, error: Vec3, velocity: Vec3): number {
    const { limits, last = { t, current, velocity } } = this;
    const ahead = ([x, y]: Vec3): number => x * Math.cos(yaw) + y * Math.sin(yaw);
    const seconds = Math.min(MAX_INTERVAL, t - last.t);
    if (
      norm(...subtract(velocity, last.velocity)) > STEADY_SHARE * limits.maxAcceleration * (t - last.t) &&
      seconds > 0
    )
      this.steadySince = t;
    // What is newly known of the current may be what the extra speed had been making up for.
    const known = this.share * ahead(add(last.current, scaled(current, -1)));
    this.extra -= clamp(known, Math.min(0, this.extra), Math.max(0, this.extra));
    const gain = t >= this.steadySince + STEADY_FOR ? INTEGRAL_GAIN * seconds * ahead(error) : 0;
    const share = clamp(this.share - (gain * ahead(current)) / (norm(...current) ** 2 || 1), 0, 1);
    const most = MAX_SHARE * limits.maxSpeed;
    this.extra = clamp(this.extra + gain + (share - this.share) * ahead(current), -most, most);
    [this.share, this.last] = [share, { t, current, velocity }];
    return this.extra - share * ahead(current);
  }
}
