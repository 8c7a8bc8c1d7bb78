/** Ranges on another clock are taken to end within this many seconds before they arrive. */
export const LATENCY = 0.2;
/** Seconds by which a stamp may be ahead of the navigation, or behind it, and be on its clock. */
const [AHEAD, BEHIND] = [1.5, 2.5];
/** Seconds of ours that a busy computer may add. They count for more while a simulator runs fast. */
const JITTER = 0.1;
/** A sensor's clock is ahead once this many answers in a row have given a time before its last stamp. */
const PROOFS = 2;

/** Whether a stamp that is this many seconds ahead of the one expected may still be on the same clock. */
export function isOnClock(ahead: number, slack: number = 0): boolean {
  return ahead <= AHEAD + slack && ahead >= -BEHIND - slack;
}

/**
 * Tells which sensors stamp their ranges on the navigation's clock. One that has once been on it stays so, or a backlog
 * of either would pair new scans with old poses, unless the vehicle's own time proves it to be ahead.
 */
export class SensorClocks {
  /** The stamp of the last ranges to come on the navigation's clock. */
  latest = -Infinity;
  /** For each sensor on that clock, its last stamp, and how many times in a row that has lain in the future. */
  private readonly shared = new Map<string, { stamp: number; early: number }>();
  private readonly ahead = new Set<string>();

  /** `expected` is the stamp that ranges arriving now should have, if that is known. `rate` is how fast the clock runs. */
  isShared(sensor: string, stamp: number, expected: number | undefined, rate: number): boolean {
    const slack = JITTER * Math.max(0, rate - 1);
    const isNear = expected !== undefined && isOnClock(stamp - expected, slack);
    if (this.ahead.has(sensor) || !(isNear || this.shared.has(sensor))) return false;
    this.shared.set(sensor, { stamp, early: this.shared.get(sensor)?.early ?? 0 });
    this.latest = stamp;
    return true;
  }

  /** The navigation's clock is known to read no more than `time`. Nothing that has come can have been measured later. */
  notPast(time: number): void {
    for (const [sensor, seen] of this.shared) {
      seen.early = seen.stamp > time + JITTER ? seen.early + 1 : 0;
      if (seen.early < PROOFS) continue;
      this.ahead.add(sensor);
      this.shared.delete(sensor);
      this.latest = -Infinity;
    }
  }
}
