export interface BudgetLimits {
  /** In the risk check's units of work. Alone, it makes planning repeatable. */
  work: number;
  /** A further deadline, read from the caller's clock. */
  deadline?: { seconds: number; now: () => number };
}

/** Work between readings of the clock. */
const CLOCK_INTERVAL = 200;
/** A search that the deadline stops with less than this share of its work done says nothing of the map. */
const STARVED_SHARE = 0.1;
export const TOO_BUSY = 'the computer is too busy to finish a search in time';

/** How much of a planning call's allowance is used. */
export class Budget {
  private readonly limits: BudgetLimits;
  private readonly meter: { work: number };
  private readonly firstWork: number;
  private readonly startedAt: number;
  private nextReading = 0;
  private timeShare = 0;

  constructor(limits: BudgetLimits, meter: { work: number }) {
    this.limits = limits;
    this.meter = meter;
    this.firstWork = meter.work;
    this.startedAt = limits.deadline?.now() ?? 0;
  }

  get work(): number {
    return this.meter.work - this.firstWork;
  }

  /** 0 at the start, and 1 or more once spent. */
  get share(): number {
    const { deadline, work } = this.limits;
    if (deadline && this.work >= this.nextReading) {
      this.nextReading = this.work + CLOCK_INTERVAL;
      this.timeShare = (deadline.now() - this.startedAt) / deadline.seconds;
    }
    return Math.max(this.timeShare, this.work / work);
  }

  get isStarved(): boolean {
    return this.timeShare >= 1 && this.work < STARVED_SHARE * this.limits.work && this.limits.work < Infinity;
  }

  /** Time on the paper's scale, where a whole budget is 1.5 s; a longer deadline counts in full. */
  get nominalSeconds(): number {
    return this.share * Math.max(1.5, this.limits.deadline?.seconds ?? 0);
  }

  /** A test that turns true once a further `share` of the budget or `work` units are used, or the budget ends. */
  slice(share: number, work: number = Infinity): () => boolean {
    const endShare = Math.min(1, this.share + share);
    const endWork = this.work + work;
    return () => this.work >= endWork || this.share >= endShare;
  }
}
