import { STEP } from '../autonomy/motion/model.ts';

/** Of the time to the planning frame, the share that the search may take. */
const SEARCH_SHARE = 0.5;
/** The next look-ahead is at least this many times what a cycle took, if it was late and if it was not. */
const [AFTER_LATE, AFTER_TIMELY] = [1.5, 1.2];
/** After a timely cycle, at most this share of the look-ahead is kept, so that one stall does not slow the vehicle for minutes. */
const KEPT_SHARE = 0.6;
/** The look-ahead stretches to at most this many periods. */
const MAX_PERIODS = 20;

/** Decides when a live run plans, and how far ahead: one period, or more while cycles come back late. */
export class CycleClock {
  /** Cycles that came back after their planning frame. */
  late = 0;
  private readonly period: number;
  private lookAhead: number;
  private next = -Infinity;
  private startedAt: number | undefined;
  /** The vehicle's clock against ours, which differ when a simulator runs fast. */
  private first: { t: number; wall: number } | undefined;

  constructor(period: number) {
    this.period = this.lookAhead = period;
  }

  /** If a cycle is due at vehicle time `t`, starts it and returns its terms. */
  start(t: number, wall: number): { lookAhead: number; wallSeconds: number } | undefined {
    this.first ??= { t, wall };
    if (this.startedAt !== undefined || t < this.next - STEP / 2) return undefined;
    const speed = wall > this.first.wall ? Math.max(1, (t - this.first.t) / (wall - this.first.wall)) : 1;
    [this.startedAt, this.next] = [t, t + this.lookAhead];
    return { lookAhead: this.lookAhead, wallSeconds: (SEARCH_SHARE * this.lookAhead) / speed };
  }

  finish(t: number): void {
    const taken = t - this.startedAt!;
    if (taken >= this.lookAhead) this.late++;
    const shortened = Math.min(this.lookAhead - this.period / 2, KEPT_SHARE * this.lookAhead);
    const wanted = taken >= this.lookAhead ? AFTER_LATE * taken : Math.max(AFTER_TIMELY * taken, shortened);
    this.lookAhead = Math.round(Math.min(MAX_PERIODS * this.period, Math.max(this.period, wanted)) / STEP) * STEP;
    this.startedAt = undefined;
  }

  /** Makes the next cycle due at once. */
  hurry(): void {
    this.next = -Infinity;
  }

  /** The cycle under way will never come back. */
  abandon(): void {
    this.startedAt = undefined;
  }
}
