import type { Verdict } from '../autonomy/reporting/reports.ts';
import { asClause, capitalised } from '../events/describe-event.ts';
import type { Vehicle } from '../link/vehicle.ts';
import type { HoldCause, RunEnding } from './control.ts';
import type { FailsafeActions } from './failsafes.ts';
import { unmoved, type Stall } from './stall-watch.ts';
import type { Supervised } from './supervised.ts';
import { A_WHILE, describeReturn } from './warnings.ts';

const UNHEARD = 'the vehicle does not move as it is told, or answer an order, so its commands are not reaching it';

/** What a supervisor does when something is wrong: it holds, asks the operator, sends the vehicle home, or ends the run. */
export class Interventions {
  private readonly run: Supervised;
  private readonly vehicle: Vehicle;
  private readonly isAttended: boolean;

  constructor(run: Supervised, vehicle: Vehicle, isAttended: boolean) {
    this.run = run;
    this.vehicle = vehicle;
    this.isAttended = isAttended;
  }

  forFailsafes(): FailsafeActions {
    return {
      lacks: (lack, text, lasts) => {
        this.run.log.raise(
          lack,
          () => (this.run.control.isOnMission && this.run.control.state !== 'piloted' ? `${text} Holding.` : text),
          lasts,
        );
        this.holdFor(lack);
      },
      regained: (lack) => {
        // The first hold may have been lost along with the reports.
        if (lack !== 'sensor') this.holdFor(lack);
        this.run.log.say('message', `The ${lack} is back`);
        this.run.control.lift(lack);
      },
      settle: (text) =>
        this.run.control.isOnMission && this.settle(() => this.run.log.raise('manoeuvre', text, A_WHILE)),
      askOperator: (reason, outcome) => this.run.control.isOnMission && this.askOperator(reason, outcome),
      unmoved: () => this.run.control.isOnMission && this.stalled(unmoved(this.vehicle)),
      recall: (reason, text, lasts) => {
        this.run.autonomy.post(this.run.restartState.returnHome(reason));
        this.run.restartState.isRecalled = true;
        this.run.piloting.leave();
        this.run.log.raise(
          'battery',
          () => text() + describeReturn(this.run.control, this.run.restartState.isHomeward),
          lasts,
        );
      },
      alert: (...condition) => this.run.log.raise(...condition),
      whyNoRanges: () => this.run.assumptions.whyBlind(this.vehicle.whyNoRanges),
    };
  }

  /** One that ignores an order to hold, too, is not being reached. */
  stalled({ reason, mayBeDeaf }: Stall): void {
    const { control } = this.run;
    if (!mayBeDeaf) return this.askOperator(reason, 'stopped');
    control.hold('stalled', (error) => {
      const { whyStill } = this.vehicle;
      const unheard = UNHEARD + (whyStill ? `: ${asClause(whyStill)}` : '');
      if (control.isOnMission) this.askOperator(error ? unheard : reason, 'stopped');
      control.lift('stalled');
    });
  }

  /** A vehicle that is not tracking is first taken to open water, since a stop might leave it anywhere. */
  finish(outcome: Verdict, given: string): void {
    const fault = outcome !== 'reached' && this.vehicle.rangesFault;
    const reason = fault ? `${given}; ${fault}` : given;
    if (['reached', 'partial', 'returned'].includes(outcome)) this.run.control.finish({ outcome, reason });
    else if (!this.run.assumptions.tracking.fault) this.emergency({ outcome, reason });
    else this.giveUpOnceClear({ outcome, reason });
  }

  emergency(ending: RunEnding): void {
    this.run.control.stop(ending, 'emergency', (error) => error && this.run.log.say('alert', error.message));
  }

  holdFor(cause: HoldCause): void {
    if (this.run.control.isOnMission) this.run.control.hold(cause);
  }

  /** Stops, and then plans afresh from where the vehicle is. */
  settle(tell: () => void): void {
    tell();
    this.run.control.hold('settling');
    this.run.control.lift('settling');
  }

  askOperator(reason: string, outcome: RunEnding['outcome']): void {
    if (!this.run.control.isOnMission) return this.run.log.raise('waiting', `${capitalised(reason)}.`, A_WHILE);
    if (!this.isAttended || this.run.control.ending) return this.giveUpOnceClear({ outcome, reason });
    const isWaiting = (): boolean => this.run.control.isOnMission && this.run.control.holds.has('operator');
    this.run.log.raise('waiting', `${capitalised(reason)}. The mission waits for Resume.`, isWaiting);
    this.holdFor('operator');
  }

  private giveUpOnceClear(ending: RunEnding): void {
    const { control, log } = this.run;
    if (!control.ending)
      log.raise('ending', `${capitalised(ending.reason)}. The run ends once the vehicle is clear.`, Infinity);
    control.ending ??= ending;
    this.holdFor('operator');
  }
}
