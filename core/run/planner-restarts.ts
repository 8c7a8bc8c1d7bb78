import { A_WHILE } from './warnings.ts';
import type { Supervised } from './supervised.ts';

const MAX_PLANNER_FAILURES = 3;

/** Begins the autonomy again with an empty map, when it has failed or its map no longer fits. */
export class PlannerRestarts {
  private readonly run: Supervised;
  private readonly ports: {
    /** The vehicle must hold, and what the old autonomy asked for be undone. */
    onRestart(): void;
    giveUp(reason: string): void;
  };
  private failures = 0;

  constructor(run: Supervised, ports: PlannerRestarts['ports']) {
    this.run = run;
    this.ports = ports;
  }

  afterFailure(cause: string): void {
    const { autonomy, control, log } = this.run;
    if (++this.failures > MAX_PLANNER_FAILURES || !autonomy.restart)
      return this.ports.giveUp(`the planner failed: ${cause}`);
    const holding = control.isOnMission ? 'Holding while it starts' : 'It is starting';
    const lasting = control.isOnMission ? (): boolean => control.holds.has('planner') : A_WHILE;
    log.raise('planner', `The planner failed (${cause}). ${holding} again with an empty map.`, lasting);
    this.restart();
  }

  restart(): void {
    const { assumptions, autonomy, control, log, restartState, t } = this.run;
    if (!autonomy.restart) return this.ports.giveUp('the map could not be begun again');
    this.ports.onRestart();
    assumptions.localised({});
    autonomy.restart();
    for (const message of control.isOnMission ? restartState.messages : [{ kind: 'watch' } as const])
      autonomy.post(message);
    log.record({ type: 'map', t, leaves: [], cleared: true });
  }
}
