import { STEP } from '../autonomy/motion/model.ts';
import type { Sticks } from '../autonomy/piloting/sticks.ts';
import type { Dispatch } from '../autonomy/reporting/reports.ts';
import type { CycleMessage } from './autonomy-messages.ts';
import type { Control } from './control.ts';
import { CycleClock } from './cycle-clock.ts';
import { PilotClock } from './pilot-clock.ts';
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
  private readonly piloting = new PilotClock();
  private underWay: CycleClock | PilotClock | undefined;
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
    this.watching.hurry();
  }

  /** If a cycle is due at vehicle time `t`, starts it and returns its terms. With `sticks`, it answers those and plans nothing. */
  start(
    t: number,
    wall: number,
    sticks?: Sticks,
  ): Pick<CycleMessage, 'sticks' | 'flying' | 'lookAhead' | 'wallSeconds' | 'paused' | 'mayLeave'> | undefined {
    const { control } = this;
    const { cycle } = STATES[control.state];
    // A plan must start from rest, or from a trajectory that the manager knows.
    const paused = cycle !== 'flying' ? cycle : t < control.restAt ? 'held' : undefined;
    if (this.underWay) return undefined;
    const clock = paused ? this.watching : sticks ? this.piloting : this.planning;
    const terms = clock instanceof PilotClock ? clock.start(t, sticks!, control.notice) : clock.start(t, wall);
    if (!terms) return undefined;
    this.underWay = clock;
    if (clock === this.planning) this.planned++;
    if (clock === this.piloting) this.planning.hurry();
    const mayLeave = paused === 'held' && control.isHeldByChoice && t >= control.restAt;
    this.sendsFor = !paused || paused === 'adrift' || mayLeave ? control.changes : undefined;
    return {
      ...terms,
      lookAhead: terms.lookAhead + (paused ? control.lag : 0),
      flying: control.flying?.id ?? 0,
      paused,
      sticks,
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
    // An answer to the sticks may be half a step late, which moves the vehicle's reference by millimetres.
    const grace = this.underWay === this.piloting ? STEP / 2 : 0;
    return this.sendsFor === this.control.changes && t + this.control.lag < dispatch.validUntil + grace;
  }
}
