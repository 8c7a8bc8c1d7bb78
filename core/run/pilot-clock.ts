import { STEP } from '../autonomy/motion/model.ts';
import { CENTRED, isCentred, stickChange, type Sticks } from '../autonomy/piloting/sticks.ts';

/** Seconds between cycles while the sticks stay as they are. */
const PERIOD = 0.3;
/** A smaller move of a stick waits for the next of those. */
const NOTICED = 0.05;
/** Of the time that a slow cycle took, the share that is still allowed for after each quicker one. */
const KEPT_SHARE = 0.8;

/** Decides when the sticks are answered, and how far ahead: one step, the notice that the vehicle needs, and what the last cycles have taken. */
export class PilotClock {
  private next = -Infinity;
  private startedAt = 0;
  private delay = 0;
  private answered = CENTRED;

  /** If a cycle is due at vehicle time `t`, starts it and returns its terms. */
  start(t: number, sticks: Sticks, notice: number): { lookAhead: number; wallSeconds: number } | undefined {
    const { answered } = this;
    const hasMoved = stickChange(answered, sticks) > NOTICED || isCentred(answered) !== isCentred(sticks);
    if (!hasMoved && t < this.next - STEP / 2) return undefined;
    [this.startedAt, this.next, this.answered] = [t, t + PERIOD, sticks];
    return { lookAhead: STEP * (1 + Math.round((notice + this.delay) / STEP)), wallSeconds: 0 };
  }

  finish(t: number): void {
    this.delay = Math.max(KEPT_SHARE * this.delay, t - this.startedAt - STEP);
  }

  /** The cycle under way will never come back. */
  abandon(): void {
    this.next = -Infinity;
  }
}
