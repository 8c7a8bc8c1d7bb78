import type { Dispatch } from '../autonomy/reporting/reports.ts';
import type { CycleMessage } from './autonomy-messages.ts';
import type { Control } from './control.ts';
import { CycleClock } from './cycle-clock.ts';
import { STATES } from './states.ts';

/** Seconds between judgements of the risk of a vehicle that is not flying its mission. */
const WATCH_PERIOD = 0.5;

/** Decides which kind of cycle is due, one at a time, and whether what it sends still counts. */
export class Cycles {
  planning: CycleClock;
  /** How many have planned. */
  planned = 0;
  private watching = new CycleClock(WATCH_PERIOD);
  private readonly control: Control;
  private underWay: CycleClock | undefined;
  /** `control.changes` when the last cycle began, if that may send anything. */
  private sendsFor: number | undefined;

  constructor(control: Control, period: number) {
    this.control = control;
    this.planning = new CycleClock(period);
  }

  setPeriod(period: number): void {
    this.planning = new CycleClock(period);
  }

  /** Makes the next judgement of the risk due at once, as for a log's last pose. */
  hurry(): void {
    this.watching = new CycleClock(WATCH_PERIOD);
  }

  /** If a cycle is due at vehicle time `t`, starts it and returns its terms. */
  start(
    t: number,
    wall: number,
  ): Pick<CycleMessage, 'flying' | 'lookAhead' | 'wallSeconds' | 'paused' | 'mayLeave'> | undefined {
    const { control } = this;
    const { cycle } = STATES[control.state];
    // A plan must start from rest, or from a trajectory that the manager knows.
    const paused = cycle !== 'flying' ? cycle : t < control.restAt ? 'held' : undefined;
    const clock = paused ? this.watching : this.planning;
    const terms = this.underWay ? undefined : clock.start(t, wall);
    if (!terms) return undefined;
    this.underWay = clock;
    if (!paused) this.planned++;
    const mayLeave = paused === 'held' && control.isHeldByChoice && t >= control.restAt;
    this.sendsFor = !paused || paused === 'adrift' || mayLeave ? control.changes : undefined;
    return {
      ...terms,
      lookAhead: terms.lookAhead + (paused ? control.lag : 0),
      flying: control.flying?.id ?? 0,
      paused,
      mayLeave,
    };
  }

  finish(t: number): void {
    this.underWay?.finish(t + (this.underWay === this.planning ? this.control.lag : 0));
    this.underWay = undefined;
  }

  /** The cycle under way will never come back. */
  abandon(): void {
    this.underWay?.abandon();
    this.underWay = this.sendsFor = undefined;
  }

  /** A dispatch is void if the state has changed since its cycle began, or if it would reach the vehicle too late. */
  counts(dispatch: Dispatch, t: number): boolean {
    return this.sendsFor === this.control.changes && t + this.control.lag < dispatch.validUntil;
  }
}
