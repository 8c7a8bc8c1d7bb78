import type { Assumptions } from './assumptions/assumptions.ts';
import type { Autonomy } from './autonomy-messages.ts';
import type { Control } from './control.ts';
import type { Piloting } from './piloting.ts';
import type { RestartState } from './restart-state.ts';
import type { StatusLog } from './status-log.ts';

/** The parts of a supervisor that its helpers and the operator's orders act on. */
export interface Supervised {
  readonly control: Control;
  readonly autonomy: Autonomy;
  readonly assumptions: Assumptions;
  readonly restartState: RestartState;
  readonly log: StatusLog;
  readonly piloting: Piloting;
  /** The vehicle's clock. */
  readonly t: number;
}
