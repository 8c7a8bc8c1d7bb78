import { distanceToBox, formatPlace } from '../autonomy/geometry/vector.ts';
import type { Forecast } from '../autonomy/planning/forecast.ts';
import { Zones } from '../autonomy/safety/zones.ts';
import type { Diversion, RunEvent } from '../events/events.ts';
import { InputError } from '../mission/input-error.ts';
import { command, whyNotProceed } from './operator-commands.ts';
import type { Supervised } from './supervised.ts';

/** Milliseconds after which a forecast is given up, as when the planner has been started again meanwhile. */
const FORECAST_WITHIN_MS = 20_000;

/** "Go here": the route to a place that the operator points at, and the order to go there. */
export class Diversions {
  private readonly supervisor: Supervised;
  private readonly waiting = new Map<number, (forecast: Forecast) => void>();
  private nextId = 1;

  constructor(supervisor: Supervised) {
    this.supervisor = supervisor;
  }

  foresee(goal: Diversion): Promise<Forecast> {
    const [id, reason] = [this.nextId++, this.whyNotThere(goal)];
    if (reason) return Promise.resolve({ lead: [], reason });
    return new Promise((resolve) => {
      this.waiting.set(id, resolve);
      setTimeout(
        () => this.foreseen(id, { lead: [], reason: 'the planner did not answer' }),
        FORECAST_WITHIN_MS,
      ).unref();
      this.supervisor.autonomy.post({ kind: 'foresee', id, goal });
    });
  }

  foreseen(id: number, forecast: Forecast): void {
    this.waiting.get(id)?.(forecast);
    this.waiting.delete(id);
  }

  /** A held vehicle sets off for `to`. Without a place, it takes up its mission again, once it is not held. */
  begin(to: Diversion | undefined): void {
    const { supervisor } = this;
    const why = to && (whyNotProceed(supervisor, false) ?? this.whyNotThere(to));
    if (why) throw new InputError(`the vehicle cannot be sent there: ${why}`);
    supervisor.autonomy.post(supervisor.restartState.divert(to));
    supervisor.log.record({ type: 'divert', t: supervisor.t, to });
    // A run that is only piloted has nothing else to go on with.
    if (!to && supervisor.piloting.source && !supervisor.restartState.isHomeward) command(supervisor, 'hold');
    if (!to) supervisor.log.say('message', 'Operator: the Go here is called off');
    else if (supervisor.control.holds.has('operator') || supervisor.piloting.sticks) command(supervisor, 'resume');
  }

  /** The autonomy ends a diversion when it arrives, finds no way, or turns for home. */
  event(event: RunEvent): void {
    const { restartState, log } = this.supervisor;
    const isEnded = event.type === 'decision' && event.kind === 'diversion-ended';
    if (!restartState.diversion || !(isEnded || (event.type === 'phase' && event.phase === 'returning'))) return;
    restartState.diversion = undefined;
    log.record({ type: 'divert', t: event.t });
  }

  private whyNotThere({ position }: Diversion): string | undefined {
    const { bounds, keepOut } = this.supervisor.restartState.inForce;
    if (distanceToBox(...position, bounds) > 0) return `${formatPlace(position)} is outside the geofence`;
    const isInZone = new Zones(bounds, keepOut, false).clearance(...position) < 0;
    return isInZone ? `${formatPlace(position)} is in a keep-out zone` : undefined;
  }
}
