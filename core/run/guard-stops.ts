import type { Dispatch } from '../autonomy/reporting/reports.ts';
import { Guard } from './guard.ts';
import type { Interventions } from './interventions.ts';
import { A_WHILE } from './warnings.ts';
import type { Supervised } from './supervised.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';

/** Seconds after the guard has acted for which it looks at what the planner sends. */
const SCREENING = 60;
/** While there is a track, the echoes may be about to move off. Trajectories are then only dropped, for this many seconds. */
const GUARD_PATIENCE = 30;

/** Acts on the guard: it stops the vehicle, and for a while lets through no trajectory that leads into the same echoes. */
export class GuardStops {
  readonly guard: Guard;
  /** The autonomy is following something that moves. */
  hasTracks = false;
  private readonly run: Supervised;
  private readonly interventions: Interventions;
  private stoppedAt = -Infinity;

  constructor(run: Supervised, interventions: Interventions, vehicle: VehicleSpec) {
    this.run = run;
    this.interventions = interventions;
    this.guard = new Guard(vehicle);
  }

  /** Call this with each report. Returns whether the vehicle had to be stopped. */
  stopIfDue(): boolean {
    const { assumptions, control } = this.run;
    const why = this.guard.whyBrake(assumptions.latest!, control.lag);
    if (!why || !control.flying) return false;
    this.interventions.settle(() => this.tell(`The guard is stopping the vehicle: ${why}`));
    return true;
  }

  /** Sends the vehicle `dispatch`, unless the guard bars it. */
  pass(dispatch: Dispatch): void {
    const { control, piloting, t } = this.run;
    if (t > this.stoppedAt + SCREENING || !this.guard.bars(dispatch)) return control.follow(dispatch);
    // A pilot can see, and will try another way.
    if (piloting.sticks) return;
    if (control.state !== 'flying' || (this.hasTracks && t < this.stoppedAt + GUARD_PATIENCE)) return;
    this.tell('The guard has refused a trajectory that leads into the same echoes');
    this.interventions.askOperator('the planner cannot see what the guard has stopped for', 'stopped');
  }

  private tell(text: string): void {
    const { log, t } = this.run;
    this.stoppedAt = t;
    log.record({ type: 'decision', t, kind: 'guard', text });
    log.keep('guard', text, A_WHILE);
  }
}
