/** Wall seconds over which the clock's rate is measured. */
const RATE_WINDOW = 3;
const ROUND_TRIPS_KEPT = 5;

export const wallSeconds = (): number => performance.now() / 1000;

/** The vehicle's clock as its reports show it, against ours. They run at different rates when a simulator runs fast. */
export class VehicleClock {
  /** The latest report: its time, and ours when it came. */
  t = -Infinity;
  wall = -Infinity;
  private readonly marks: { t: number; wall: number }[] = [];
  private readonly roundTrips: number[] = [];

  /** The vehicle's seconds in one of ours. */
  get rate(): number {
    const [first] = this.marks;
    return first && this.wall - first.wall > 0.05 ? (this.t - first.t) / (this.wall - first.wall) : 1;
  }

  /** The median recent round trip, in the vehicle's seconds. */
  get lag(): number {
    return (this.roundTrips.toSorted((a, b) => a - b)[this.roundTrips.length >> 1] ?? 0) * this.rate;
  }

  report(t: number, wall: number): void {
    [this.t, this.wall] = [t, wall];
    if (wall - (this.marks.at(-1)?.wall ?? -Infinity) >= 0.25) this.marks.push({ t, wall });
    while (this.marks.length > 2 && this.marks[1].wall < wall - RATE_WINDOW) this.marks.shift();
  }

  /** The stamp that a report arriving at `wall` would have. */
  at(wall: number): number {
    return this.t + (wall - this.wall) * this.rate;
  }

  /** Something sent at `sent` on our clock has just been answered. */
  answered(sent: number): void {
    if (this.roundTrips.push(wallSeconds() - sent) > ROUND_TRIPS_KEPT) this.roundTrips.shift();
  }
}
