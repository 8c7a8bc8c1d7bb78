import { formatChance } from '../geometry/chance.ts';
import { STEP } from '../motion/model.ts';
import type { Certificate, Price } from '../safety/certificate.ts';
import { PilotAccount } from './pilot-account.ts';

/**
 * The account behind p_mission. A certificate's prices are entered before it is sent, and each step's is spent as it is
 * flown. A later certificate replaces the prices of what has not been flown, so every step is paid for exactly once.
 * What is flown by the sticks is paid for under p_pilot, and takes nothing from the mission.
 */
export class Ledger {
  private readonly pMission: number | undefined;
  private flown = 0;
  /** From `start` on, one a step. Past the last, the vehicle stays as it is. */
  private prices: Price[] = [];
  private start = 0;
  private committed = 0;
  private mostShown = 0;
  private readonly pPilot: number | undefined;
  private readonly pilot = new PilotAccount();
  /** Whose account is open, and what the other one has spent. */
  private payer: 'mission' | 'pilot' = 'mission';
  private otherSpent = 0;
  /** The most that each has been committed to: the mission in all, and the pilot in one period. */
  private readonly most = { mission: 0, pilot: 0 };

  constructor(pMission: number | undefined, pPilot?: number) {
    this.pMission = pMission;
    this.pPilot = pPilot;
  }

  get isPiloted(): boolean {
    return this.payer === 'pilot';
  }

  /** The part of `spent` that piloting has taken. */
  get pilotRisk(): number {
    return this.isPiloted ? Math.max(0, this.committed - this.otherSpent) : this.otherSpent;
  }

  /** The run's risk so far. It is never below a risk that has been shown, even while someone else drives. */
  get spent(): number {
    return Math.min(1, Math.max(this.committed, this.mostShown));
  }

  /** For the operator, after "the", once the promise is broken. */
  get breach(): string | undefined {
    const [promised, rate] = [this.pMission, this.pPilot].map((chance) => 1 - (chance ?? -Infinity));
    const against = (spent: number, limit: number): string =>
      `is up to ${formatChance(Math.min(1, spent))}, against a limit of ${formatChance(limit, 'down')}`;
    if (this.most.mission > promised)
      return `promise of p_mission ${this.pMission} is broken: the risk taken ${against(this.spent - this.pilotRisk, promised)}`;
    if (this.most.pilot > rate)
      return `promise of p_pilot ${this.pPilot} is broken: the risk taken in ten minutes ${against(this.most.pilot, rate)}`;
    return undefined;
  }

  /** From `time` on, `payer` pays. */
  open(payer: Ledger['payer'], time: number): void {
    if (payer !== this.payer) [this.payer, this.otherSpent] = [payer, this.shareOf(this.payer, time)];
  }

  /** What the mission will have spent by `time`. */
  spentBy(time: number): number {
    return this.shareOf('mission', time);
  }

  /** What piloting will have spent in the ten minutes before `time`. */
  recentlyPiloted(time: number): number {
    return this.pilot.recent(time, this.shareOf('pilot', time));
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
    this.flown = this.bookedBy(now);
    const joint = { risk: prices[0].risk, cost: kept.pop()!.cost + prices[0].cost };
    [this.prices, this.start] = [[...kept, joint, ...prices.slice(1)], start - kept.length * STEP];
  }

  /** Nothing before `time` can be changed any more. */
  commitTo(time: number): void {
    const { most } = this;
    this.committed = Math.max(this.committed, this.bookedBy(time));
    this.pilot.mark(time, this.shareOf('pilot', time));
    most.mission = Math.max(most.mission, this.spentBy(time));
    most.pilot = Math.max(most.pilot, this.recentlyPiloted(time));
  }

  /** The mission pays for nothing after `time`, until the next certificate. */
  suspend(time: number): void {
    this.commitTo(time);
    [this.flown, this.prices] = [this.bookedBy(time), []];
  }

  /** For risk that no certificate priced: that of another planner's part of the run, or of a vehicle that has strayed. */
  charge(risk: number, payer: Ledger['payer'] = this.payer): void {
    this.flown += risk;
    this.committed += risk;
    if (payer !== this.payer) this.otherSpent += risk;
    if (payer === 'mission') this.most.mission += risk;
  }

  show(risk: number): void {
    this.mostShown = Math.max(this.mostShown, risk);
  }

  private shareOf(payer: Ledger['payer'], time: number): number {
    return payer === this.payer ? this.bookedBy(time) - this.otherSpent : this.otherSpent;
  }

  private bookedBy(time: number): number {
    const { prices } = this;
    const last = this.indexAt(time);
    const beyond = Math.max(0, last + 1 - prices.length) * (prices.at(-1)?.cost ?? 0);
    return prices.slice(0, last + 1).reduce((sum, { cost }) => sum + cost, this.flown + beyond);
  }

  private indexAt(time: number): number {
    return Math.max(0, Math.round((time - this.start) / STEP));
  }
}
