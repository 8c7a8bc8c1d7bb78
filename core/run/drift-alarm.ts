import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { formatRisk } from '../events/describe-event.ts';
import { describeSet } from './assumptions/tracking-watch.ts';
import type { CycleResult } from './autonomy-messages.ts';
import type { StatusLog } from './status-log.ts';

/** Seconds of warning before a held vehicle touches something, and before one that a pilot may be driving does. */
const WARNING = { held: 60, piloted: 10 };
/** A held vehicle's warning is given again at this many seconds. */
const LAST_WARNING = 15;

/** Warns of where a vehicle that is not flying its mission is being carried. `limit` is the risk that p_safe allows. */
export function warnOfDrift(
  log: StatusLog,
  who: keyof typeof WARNING,
  { risk = 0, contactIn = Infinity }: CycleResult,
  set: Vec3 | undefined,
  limit: number,
): void {
  if (set && contactIn < WARNING[who]) {
    const text = `The vehicle is moving ${describeSet(set)}, and would meet an obstacle in ${Math.floor(contactIn)} s.`;
    log.sayOnce('alert', text, `contact ${contactIn < LAST_WARNING}`);
  } else if (who === 'held' && risk > limit)
    log.sayOnce(
      'alert',
      `The vehicle is held at a risk of ${formatRisk(risk)}, which is over the limit.`,
      'held at risk',
    );
}
