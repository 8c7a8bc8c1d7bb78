import { normalTail } from '../geometry/gaussian.ts';
import type { Point } from '../geometry/vector.ts';
import { STEP } from '../motion/model.ts';
import { SIDES, type MovingTrack } from '../traffic/moving-track.ts';
import { contactRisk } from './mission-risk.ts';

/** How the vehicle counts against a track. */
export interface OwnSpread {
  /** Of the ball round its body, m. */
  radius: number;
  /** Of its tracking error on an axis, m^2, and what drift adds to that in a second at its top speed. */
  variance: number;
  driftRate: number;
  /** Seconds by which a track may fall behind its prediction, besides its spread. */
  lag: number;
}

/**
 * The chance of meeting something that moves. To touch a track, the vehicle must be within every one of its sides, so
 * the side that it is furthest beyond gives a bound. Times are seconds from `now`, on the vehicle's clock.
 */
export class TrafficRisk {
  readonly tracks: readonly MovingTrack[];
  readonly now: number;
  readonly own: OwnSpread;

  constructor(tracks: readonly MovingTrack[], now: number, own: OwnSpread) {
    this.tracks = tracks;
    this.now = now;
    this.own = own;
  }

  /** An upper bound on the chance of touching any track. */
  risk(x: number, y: number, seconds: number): number {
    let sum = 0;
    for (const track of this.tracks) sum += normalTail(this.sigmasFrom(track, x, y, seconds));
    return Math.min(1, sum);
  }

  /**
   * A bound on the chance of a first contact along `states`, which are one step apart from `seconds` on, given the risk
   * `before` them. Only the tracking error's share of the spread jitters at `bandwidth`, besides each craft's wander.
   */
  along(states: readonly Point[], seconds: number, before: number, bandwidth: number): { total: number; last: number } {
    let [total, last] = [0, before];
    states.forEach(({ x, y }, i) => {
      const time = seconds + i * STEP;
      const rates = this.tracks.map((track) => {
        const t = this.now + time;
        const least = Math.min(...Array.from({ length: SIDES / 2 }, (_, side) => track.varianceOf(side, t)));
        return (
          (bandwidth ** 2 * this.own.variance + track.wander * Math.abs(t - track.t)) / (this.own.variance + least)
        );
      });
      total += contactRisk(last, (last = this.risk(x, y, time)), Math.sqrt(Math.max(...rates)), STEP);
    });
    return { total, last };
  }

  /** How many sigmas the body, widened by `berth` metres, is from a track; negative if they overlap. */
  sigmasFrom(track: MovingTrack, x: number, y: number, seconds: number, berth: number = 0): number {
    const { radius, variance, driftRate, lag } = this.own;
    const t = this.now + seconds;
    const own = variance + driftRate * Math.abs(t - track.t);
    let most = -Infinity;
    for (let side = 0; side < SIDES; side++) {
      const gap = track.gapBeyond(side, x, y, t, lag) - radius - berth;
      if (gap > 0 || most < 0) most = Math.max(most, gap / Math.sqrt(own + track.varianceOf(side, t)));
    }
    return most;
  }
}
