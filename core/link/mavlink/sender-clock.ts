import { LATENCY } from '../sensor-clocks.ts';

/** The latest so many stamps are compared with their arrival, and so many answers to TIMESYNC are kept. */
const [STAMPS_KEPT, ANSWERS_KEPT] = [15, 5];
/** Seconds by which ranges on the autopilot's clock may seem to come before they were measured, as messages overtake. */
const EARLY = 0.11;
/** Ranges that seem up to this many seconds old may be so, or be on a clock that is behind. Older ones are the latter. */
const OLDEST = 1;
/** With a clock that TIMESYNC has given, they are believed to be up to this many seconds old. */
const OLDEST_SYNCED = 2.5;
/** A clock runs if it keeps pace with the arrivals to within this share, and the least of these seconds. */
const [PACE_SHARE, PACE_SLACK] = [0.25, 0.3];

/** When ranges were measured, on the autopilot's clock, and by how many seconds that may be out. */
export interface Timing {
  stamp: number;
  doubt: number;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Sets one sender's clock against the autopilot's. A companion computer counts from its own start, or from 1970. */
export class SenderClock {
  private readonly offsets: number[] = [];
  /** By message, since one sender may stamp each kind in its own way. */
  private readonly streams = new Map<number, { stamp: number; arrival: number }[]>();

  /** The sender and the autopilot have answered the same TIMESYNC, and the sender's time was `ahead` by so many seconds. */
  synced(ahead: number): void {
    if (this.offsets.push(ahead) > ANSWERS_KEPT) this.offsets.shift();
  }

  /** `arrival` is the stamp that the autopilot's own reports have as this one comes. */
  time(message: number, stamp: number, arrival: number): Timing {
    const recent = [...(this.streams.get(message) ?? []), { stamp, arrival }].slice(-STAMPS_KEPT);
    this.streams.set(message, recent);
    const [gained, passed] = [stamp - recent[0].stamp, arrival - recent[0].arrival];
    const byArrival = { stamp: arrival - LATENCY / 2, doubt: LATENCY / 2 };
    const isRunning = gained > 0 ? Math.abs(gained - passed) < PACE_SLACK + PACE_SHARE * passed : passed < EARLY;
    const ahead = isRunning ? median(recent.map((each) => each.stamp - each.arrival)) : stamp - arrival;
    const offset = median(this.offsets);
    if (ahead - offset < EARLY && ahead - offset > -OLDEST_SYNCED) return { stamp: stamp - offset, doubt: 0 };
    if (ahead < EARLY && ahead > -LATENCY) return { stamp, doubt: 0 };
    if (!isRunning) return byArrival;
    const oldest = ahead < 0 && ahead > -OLDEST ? -ahead : LATENCY;
    return { stamp: stamp - ahead - oldest / 2, doubt: oldest / 2 };
  }
}
