import { clamp } from '../autonomy/geometry/vector.ts';
import type { Intake } from './intake.ts';

/** Navigation is old beyond this many of the vehicle's seconds. A fast simulator is given at least so many of ours. */
const [OLD, LEAST_OLD] = [1, 0.6];
/** The longest round trip that can count as the link's usual one, s. */
const LONGEST_USUAL = 3.5;
/** Velocities close their loop over the link, and weave if even its quickest round trip takes this many seconds. */
const LONGEST_TO_STEER = 1.4;
/** An answer within this many seconds of the usual round trip shows that nothing is queued. */
const PROMPT = 0.25;
/** A clock within this share of real time is taken to keep it. Any other is taken to run this share faster. */
const RATE_MARGIN = 0.1;
/** Two clocks this many seconds apart, that have never agreed, are not the same clock. */
const OTHER_CLOCK = 30;
/** Seconds for which navigation must be old to be distrusted, and fresh to be trusted again. */
const [OLD_FOR, FRESH_FOR] = [0.2, 0.5];
/** Where no question is answered, the clock's rate is learned over this many seconds, and may then stray by this share. */
const [LEARNING, STRAY] = [2, 0.01];

/**
 * Judges the age of navigation by its stamps. Those fall behind our clock both when a link backs up and when a
 * simulator slows down. Only a backlog also delays the answer to a question, or leaves them behind the vehicle's own time.
 */
export class Backlog {
  /** The latest report is too old to steer by. */
  isOld = false;
  /** Why navigation is not to be trusted, once it has been old for more than a moment. */
  cause: string | undefined;
  /** The vehicle's seconds in one of ours, while nothing was queued. */
  pace = 1;
  private first: number | undefined;
  private last: { stamp: number; wall: number } | undefined;
  /** A report that is known to have been fresh. */
  private fresh: { stamp: number; wall: number } | undefined;
  private changedAt = -Infinity;
  private quickest = Infinity;
  /** When the latest question to have been answered was asked. */
  private askedAt = -Infinity;
  /** The time that the vehicle last gave, and when that came. */
  private told: { time: number; wall: number } | undefined;
  private clocksAgree = false;
  private epoch = 0;
  private readonly steersByVelocity: boolean;

  constructor(steersByVelocity: boolean = false) {
    this.steersByVelocity = steersByVelocity;
  }

  get hasAnswers(): boolean {
    return this.quickest < Infinity;
  }

  /** The stamps have begun to fall behind, and only a question can show why. */
  get isInDoubt(): boolean {
    return this.isOld || this.slip > PROMPT;
  }

  /** Our seconds that the stamps have lost since a report was last known to be fresh. */
  private get slip(): number {
    const { last, fresh } = this;
    return last && fresh ? last.wall - fresh.wall - (last.stamp - fresh.stamp) / this.pace : 0;
  }

  /** A question asked at `asked` was answered at `wall`, perhaps with the vehicle's `time`. `rate` is its clock's. */
  answered(asked: number, wall: number, rate: number, time: number | undefined): void {
    this.quickest = Math.min(this.quickest, wall - asked);
    this.askedAt = Math.max(this.askedAt, asked);
    if (time !== undefined) this.told = { time, wall };
    if (!this.last || wall - asked > Math.min(this.quickest, LONGEST_USUAL) + PROMPT) return;
    this.fresh = { stamp: this.last.stamp, wall };
    if (rate > 0) this.pace = Math.abs(rate - 1) < RATE_MARGIN ? 1 : rate * (1 + RATE_MARGIN);
  }

  /** Takes in the intake's navigation of time `t`, and returns whether `cause` has changed. */
  follow({ epoch, clock, rangesStamp }: Intake, t: number): boolean {
    const { cause } = this;
    if (epoch !== this.epoch) this.restart();
    this.epoch = epoch;
    this.report(epoch + t, clock.wall, clock.rate, rangesStamp);
    return this.cause !== cause;
  }

  /** The vehicle's clock has jumped. */
  restart(): void {
    [this.last, this.fresh, this.told, this.clocksAgree] = [undefined, undefined, undefined, false];
  }

  /** `rangesStamp` is that of the last ranges on the same clock, which shows the time to be at least that. */
  report(stamp: number, wall: number, rate: number, rangesStamp: number): void {
    this.first ??= wall;
    const waited = wall - (this.last?.wall ?? wall);
    this.last = { stamp, wall };
    if (this.hasAnswers) this.fresh ??= this.last;
    else if (this.fresh) this.fresh = { ...this.fresh, wall: this.fresh.wall + STRAY * waited };
    else if (wall - this.first > LEARNING && wall - this.first < 2 * LEARNING && Math.abs(rate - 1) < RATE_MARGIN)
      this.fresh = this.last;
    if (this.slip < 0) this.fresh = this.last;
    const limit = clamp(OLD / this.pace, LEAST_OLD, OLD);
    const age = Math.max(
      this.queued(wall),
      this.behind(stamp, wall, limit),
      (rangesStamp - stamp) / Math.max(1, this.pace, rate),
    );
    const isTooSlow = this.steersByVelocity && this.hasAnswers && this.quickest > LONGEST_TO_STEER;
    if ((age > limit || isTooSlow) !== this.isOld) [this.isOld, this.changedAt] = [!this.isOld, wall];
    if (wall - this.changedAt < (this.isOld ? OLD_FOR : FRESH_FOR)) return;
    const cause = isTooSlow
      ? `the link's round trip is ${this.quickest.toFixed(1)} s, so the odometry is too old to steer by velocities; use a quicker link, or poses or trajectories`
      : `the odometry arrives at least ${(age * this.pace).toFixed(1)} s late: the link is backed up, or its stamps are behind those of the ranges or the vehicle's clock`;
    this.cause = this.isOld ? (this.cause ?? cause) : undefined;
  }

  /** Our seconds for which the latest report has waited in the link. It cannot be older than the latest answer. */
  private queued(wall: number): number {
    if (!this.hasAnswers) return this.slip;
    const usual = Math.min(this.quickest, LONGEST_USUAL);
    return Math.max(this.quickest - usual, Math.min(this.slip, wall - this.askedAt - usual));
  }

  /** Our seconds by which a stamp is behind the time that the vehicle gave before it came. */
  private behind(stamp: number, wall: number, limit: number): number {
    if (!this.told || wall < this.told.wall) return 0;
    const seconds = this.told.time - stamp;
    const pace = Math.max(1, this.pace);
    this.clocksAgree ||= Math.abs(seconds) < limit * pace;
    return this.clocksAgree || seconds < OTHER_CLOCK ? seconds / pace : 0;
  }
}
