import type { VehicleListener } from '../link/vehicle.ts';
import type { Interventions } from './interventions.ts';
import { warnOfVehicle } from './warnings.ts';
import type { Supervised } from './supervised.ts';

interface Ports {
  interventions: Interventions;
  /** Has the failsafes look at the assumptions now. */
  review(): void;
  restartAutonomy(): void;
}

/** What a run does with the news of its link that is neither a measurement nor a status. */
export function heedVehicle(
  run: Supervised,
  { interventions, review, restartAutonomy }: Ports,
): Omit<VehicleListener, 'navigation' | 'scan' | 'status' | 'collided'> {
  const { assumptions, control } = run;
  return {
    sonar: (picture) => run.log.record({ type: 'sonar', t: run.t, ...picture }),
    warn: (text) => warnOfVehicle(text, run.log),
    inform: (text) => run.log.sayOnce('message', text),
    closed() {
      const { latest } = assumptions;
      const text = 'The link to the vehicle has dropped. Reconnecting.';
      run.log.raise('link', text, () => assumptions.latest === latest, 'dropped');
    },
    reset(cause) {
      assumptions.tracking.forget();
      interventions.askOperator(`${cause}, so the map no longer fits and is begun again`, 'stopped');
      restartAutonomy();
    },
    distrust(cause) {
      assumptions.distrust = cause;
      review();
    },
    unreached(cause) {
      assumptions.unreached = cause;
      review();
    },
    takenOver(cause) {
      control.lose();
      interventions.askOperator(`${cause}, so Searoom has stopped commanding`, 'stopped');
    },
  };
}
