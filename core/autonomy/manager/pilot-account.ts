import { PILOT_PERIOD } from '../safety/budget.ts';

/** Seconds between the marks that are kept of what had been spent. */
const MARK_PERIOD = 5;

/** What piloting has spent, in all and within the last `PILOT_PERIOD`. */
export class PilotAccount {
  /** What it had spent by each time, the oldest first. */
  private readonly marks = [{ time: -Infinity, spent: 0 }];

  mark(time: number, spent: number): void {
    const { marks } = this;
    if (time >= marks.at(-1)!.time + MARK_PERIOD) marks.push({ time, spent });
    while (marks[1]?.time <= time - PILOT_PERIOD) marks.shift();
  }

  /** Of the `spent` by `time`, the most that can lie within the period before it. */
  recent(time: number, spent: number): number {
    return Math.max(
      0,
      spent - (this.marks.findLast((mark) => mark.time <= time - PILOT_PERIOD) ?? this.marks[0]).spent,
    );
  }
}
