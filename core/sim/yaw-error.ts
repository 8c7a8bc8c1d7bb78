import type { Random } from '../autonomy/geometry/random.ts';
import { STEP } from '../autonomy/motion/model.ts';
import type { TrackingLoop } from '../autonomy/motion/tracking.ts';

/** How far a hull's heading is from the one that it steers for. It is shaken and corrected as its position is. */
export class YawError {
  angle = 0;
  private rate = 0;
  private readonly loop: TrackingLoop;
  private readonly disturbance: number;
  private readonly random: Random;

  /** `sigma` is the steady error, rad. */
  constructor(sigma: number, loop: TrackingLoop, random: Random) {
    this.loop = loop;
    this.disturbance = loop.steady[0] > 0 ? (sigma * loop.disturbance) / Math.sqrt(loop.steady[0]) : 0;
    this.random = random;
  }

  step(): void {
    const push = this.loop.feedback(this.angle, this.rate) + this.disturbance * this.random.normal();
    this.angle += (this.rate + (push * STEP) / 2) * STEP;
    this.rate += push * STEP;
  }
}
