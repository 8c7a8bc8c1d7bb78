import type { Random } from '../autonomy/geometry/random.ts';

/** What a link does to each message, in each direction. Times are simulated seconds. */
export interface Impairment {
  /** The share that is dropped. */
  loss?: number;
  delay?: number;
  /** Up to this much more delay, drawn for each message, which reorders them. */
  jitter?: number;
  /** Nothing passes from the first of these times until the second. */
  cut?: [number, number?];
  /** Only what is sent to the vehicle is cut. */
  oneWay?: boolean;
}

/** Seconds each way that a rehearsal's link may take. Beyond it, the navigation is too old to fly on. */
export const MAX_DELAY = 2;

/** Stands between the simulated vehicle and its sockets. */
export class Radio {
  private readonly impairment: Impairment;
  private readonly random: Random;
  private underWay: { due: number; deliver: () => void }[] = [];
  private now = 0;
  private isCut = false;

  constructor(impairment: Impairment, random: Random) {
    this.impairment = impairment;
    this.random = random;
  }

  /** Whether messages can come twice or out of order. */
  get isUnreliable(): boolean {
    return !!(this.impairment.loss || this.impairment.jitter);
  }

  carry(deliver: () => void, way: 'to' | 'from' = 'to'): void {
    const { loss = 0, delay = 0, jitter = 0, oneWay } = this.impairment;
    if ((this.isCut && !(oneWay && way === 'from')) || this.random.next() < loss) return;
    if (delay + jitter === 0) deliver();
    else this.underWay.push({ due: this.now + delay + jitter * this.random.next(), deliver });
  }

  /** For what sets up a session over TCP, which is delayed but never lost. */
  carrySurely(deliver: () => void): void {
    const { delay = 0 } = this.impairment;
    if (delay === 0) deliver();
    else this.underWay.push({ due: this.now + delay, deliver });
  }

  /** Lets `seconds` pass. The vehicle's clock, which may not have started yet, reads `t`. */
  advance(seconds: number, t: number): void {
    const [from = Infinity, until = Infinity] = this.impairment.cut ?? [];
    this.isCut = t >= from && t < until;
    this.now += seconds;
    const due = this.underWay.filter((each) => each.due <= this.now + 1e-6);
    this.underWay = this.underWay.filter((each) => each.due > this.now + 1e-6);
    for (const { deliver } of due.sort((a, b) => a.due - b.due)) deliver();
  }
}
