import { BRISK } from '../motion/lag.ts';
import type { TrackingLoop } from '../motion/tracking.ts';

/** Seconds in which a hull is taken to follow a change of speed, unless it has proved slower. It may take twice as long, or no time. */
const RESPONSE = 0.8;
/** A lag that has been measured may be out by this share. */
const LAG_ERROR = 0.3;
/** Seconds for which an order stands. */
const ORDER_KEPT = 1;
/** Its speed through the water may be this share off what it was told. */
const THRUST_ERROR = 0.15;
/** The excess is averaged over this many time constants of the tracking loop, and counts from this many sigmas. */
const [TIME_CONSTANTS, EXCESS_SIGMAS] = [1.5, 4];
/** Tracking error alone gives that average a sigma of this share of its own rate's. */
const AVERAGED_SHARE = 0.5;

/**
 * Sets a hull's way over the ground against the speed that it was told. What it gains is the current along it. A hull that
 * keeps its speed over the ground by itself gains nothing, which says nothing of the current, so only a clear excess counts.
 */
export class SurgeWatch {
  private readonly loop: TrackingLoop;
  private readonly orders: { t: number; speed: number }[] = [];
  private expected = 0;
  private lag = 0;
  /** Averages of the excess, and of what lag and thrust could explain. */
  private excess = 0;
  private explained = 0;
  private wasClear = false;

  constructor(loop: TrackingLoop) {
    this.loop = loop;
  }

  /** The hull has been told to make `speed` ahead from time `t`, and has shown a `lag` of so many seconds. */
  told(t: number, speed: number, lag: number): void {
    this.lag = lag;
    this.orders.push({ t, speed });
    while (this.orders[0].t < t - 10 * ORDER_KEPT) this.orders.shift();
  }

  /** The current along a hull that has made `speed` over the `seconds` up to `t`, and the variance of that, if it shows. */
  follow(t: number, seconds: number, speed: number): { value: number; variance: number } | undefined {
    const order = this.orders.findLast((each) => each.t < t);
    if (!order || order.t < t - ORDER_KEPT) return void ([this.expected, this.excess, this.wasClear] = [0, 0, false]);
    const { bandwidth, steady } = this.loop;
    const share = Math.min(1, (seconds * bandwidth) / TIME_CONSTANTS);
    const [response, error] = this.lag > BRISK ? [this.lag, LAG_ERROR] : [RESPONSE, 1];
    this.expected += (order.speed - this.expected) * Math.min(1, seconds / response);
    const doubt = error * Math.abs(order.speed - this.expected) + THRUST_ERROR * Math.abs(this.expected);
    const value = speed - this.expected;
    this.excess += (value - this.excess) * share;
    this.explained += (doubt - this.explained) * share;
    const isNew = !this.wasClear;
    this.wasClear = Math.abs(this.excess) > EXCESS_SIGMAS * AVERAGED_SHARE * Math.sqrt(steady[2]) + this.explained;
    if (!this.wasClear) return undefined;
    // Errors last for a time constant, so the reports within one count as one. The first stands for those that led to it.
    return { value, variance: (steady[2] + doubt ** 2) / (isNew ? 1 : Math.min(1, seconds * bandwidth)) };
  }
}
