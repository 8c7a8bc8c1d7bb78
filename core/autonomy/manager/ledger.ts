import { formatChance } from '../geometry/chance.ts';
import { STEP } from '../motion/model.ts';
import type { Certificate, Price } from '../safety/certificate.ts';

/**
 * The account behind p_mission. A certificate's prices are entered before it is sent, and each step's is spent as it is
 * flown. A later certificate replaces the prices of what has not been flown, so every step is paid for exactly once.
 */
export class Ledger {
  private readonly pMission: number | undefined;
  private flown = 0;
  /** From `start` on, one a step. Past the last, the vehicle stays as it is. */
  private prices: Price[] = [];
  private start = 0;
  private committed = 0;
  private mostShown = 0;

  constructor(pMission: number | undefined) {
    this.pMission = pMission;
  }

  /** The mission's risk so far. It is never below a risk that has been shown, even for a pilot's driving. */
  get spent(): number {
    return Math.min(1, Math.max(this.committed, this.mostShown));
  }

  /** For the operator, after "the", once the promise is broken. */
  get breach(): string | undefined {
    const promised = 1 - (this.pMission ?? -Infinity);
    if (this.committed <= promised) return undefined;
    const [spent, limit] = [formatChance(this.spent), formatChance(promised, 'down')];
    return `promise of p_mission ${this.pMission} is broken: the risk taken is up to ${spent}, against a limit of ${limit}`;
  }

  /** What will have been spent by `time`. */
  spentBy(time: number): number {
    const { prices } = this;
    const last = this.indexAt(time);
    const beyond = Math.max(0, last + 1 - prices.length) * (prices.at(-1)?.cost ?? 0);
    return prices.slice(0, last + 1).reduce((sum, { cost }) => sum + cost, this.flown + beyond);
  }

  riskAt(time: number): number {
    return (this.prices[this.indexAt(time)] ?? this.prices.at(-1))?.risk ?? 0;
  }

  /** Takes `certificate`'s prices in place of those from its start on. `now` is no later than that start. */
  enter({ start, prices }: Certificate, now: number): void {
    const [from, to] = [this.indexAt(now), this.indexAt(start)];
    const kept = Array.from({ length: to - from + 1 }, (_, i) => ({
      risk: this.riskAt(now + i * STEP),
      cost: i === 0 ? 0 : ((this.prices[from + i] ?? this.prices.at(-1))?.cost ?? 0),
    }));
    this.flown = this.spentBy(now);
    const joint = { risk: prices[0].risk, cost: kept.pop()!.cost + prices[0].cost };
    [this.prices, this.start] = [[...kept, joint, ...prices.slice(1)], start - kept.length * STEP];
  }

  /** Nothing before `time` can be changed any more. */
  commitTo(time: number): void {
    this.committed = Math.max(this.committed, this.spentBy(time));
  }

  /** The mission pays for nothing after `time`, until the next certificate. */
  suspend(time: number): void {
    this.commitTo(time);
    [this.flown, this.prices] = [this.spentBy(time), []];
  }

  /** For risk that no certificate priced: that of another planner's part of the run, or of a vehicle that has strayed. */
  charge(risk: number): void {
    this.flown += risk;
    this.committed += risk;
  }

  show(risk: number): void {
    this.mostShown = Math.max(this.mostShown, risk);
  }

  private indexAt(time: number): number {
    return Math.max(0, Math.round((time - this.start) / STEP));
  }
}
