import { clamp, distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import { indexAt } from '../autonomy/motion/trajectory.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { capitalised, formatRisk } from '../events/describe-event.ts';
import { describeSet } from './assumptions/set-watch.ts';
import type { TrackingWatch } from './assumptions/tracking-watch.ts';
import type { CycleResult } from './autonomy-messages.ts';
import type { Control } from './control.ts';
import { LACKS } from './failsafes.ts';
import { STATES } from './states.ts';
import type { StatusLog } from './status-log.ts';
import { UNTIL_NEXT_CYCLE } from './warnings.ts';

/** Seconds of warning before a held vehicle touches something, and before one that a pilot may be driving does. */
const WARNING = { held: 60, piloted: 10 };
/** A held vehicle's warning is given again at this many seconds. */
const LAST_WARNING = 15;
/** A vehicle is clear once it has been out of trouble for this many seconds, which lets it turn and look. */
const CLEAR_FOR = 20;
/** Seconds for which a run that has been given up waits for that. */
const MAX_EVASION = 300;
/** One that has been sent this many metres, while its position has changed by under this share of that, may be driving blind. */
const [SENT_FOR_NOTHING, STILL_SHARE] = [0.5, 0.2];

/** Watches a vehicle that is not flying its mission. It warns of where that is going, and finds when it is adrift. */
export class PlaceKeeping {
  private readonly control: Control;
  private readonly tracking: TrackingWatch;
  private t = 0;
  private givenUpAt: number | undefined;
  private troubledAt = -Infinity;
  /** Where its position last changed, and the metres that it has been sent since. */
  private rest: { position: Vec3; sent: number } | undefined;

  constructor(control: Control, tracking: TrackingWatch) {
    this.control = control;
    this.tracking = tracking;
  }

  /** Whether a run that has been given up may end, and leave the vehicle where it is. */
  get mayLeave(): boolean {
    const until = Math.min(this.troubledAt + CLEAR_FOR, (this.givenUpAt ?? Infinity) + MAX_EVASION);
    return this.control.state === 'piloted' || this.t > until;
  }

  /** One that should be staying and is not is taken to open water, if it can see and its position answers to its orders. */
  navigation(navigation: Navigation, log: StatusLog): void {
    const { control, tracking } = this;
    const seconds = navigation.t - this.t;
    const t = (this.t = navigation.t);
    this.givenUpAt = control.ending && (this.givenUpAt ?? t);
    const { flying } = control;
    const reference = flying?.states[clamp(indexAt(flying, t), 0, flying.states.length - 1)];
    if (!this.rest || distance(this.rest.position, navigation.position) > STILL_SHARE * SENT_FOR_NOTHING)
      this.rest = { position: navigation.position, sent: 0 };
    else this.rest.sent += (reference?.speed ?? 0) * seconds;
    if (!flying && (t < control.stillAt || tracking.isSwinging(control.stillAt))) tracking.place.skip();
    else tracking.place.navigation(navigation, reference);
    if (control.state === 'flying') return;
    const canSee = [...LACKS, 'planner' as const].every((cause) => !control.holds.has(cause));
    const isUnfinished = control.state === 'adrift' && t < this.troubledAt + CLEAR_FOR;
    const isGivenUp = control.ending !== undefined && tracking.fault !== undefined;
    // Odometry that has frozen looks just like a set against the way.
    const isFrozen = this.rest.sent > SENT_FOR_NOTHING;
    if (isFrozen) tracking.place.forget();
    const isAdrift =
      canSee && !isFrozen && (tracking.set !== undefined || tracking.keepsStraying || isUnfinished || isGivenUp);
    if (isAdrift && control.can('drift')) this.troubledAt = t;
    if (tracking.set && (control.state === 'holding' || control.state === 'adrift'))
      log.raise('adrift', `${capitalised(tracking.fault!)}.`, () => tracking.set !== undefined, 'adrift');
    control.setAdrift(isAdrift);
  }

  /** `limit` is the risk that p_safe allows. */
  cycled({ risk = 0, contactIn = Infinity, evading }: CycleResult, limit: number, log: StatusLog): void {
    const { control, t } = this;
    const { set } = this.tracking;
    const { cycle } = STATES[control.state];
    if (evading || contactIn < Infinity) this.troubledAt = t;
    if (cycle === 'flying' || t < control.stillAt) return;
    if (set && contactIn < WARNING[cycle === 'piloted' ? cycle : 'held']) {
      const text = `The vehicle is moving ${describeSet(set)}, and would meet an obstacle in ${Math.floor(contactIn)} s.`;
      const isTrapped = control.state === 'adrift' && !evading;
      const advice = isTrapped ? ' Searoom has found no way clear of it.' : '';
      log.raise('contact', text + advice, UNTIL_NEXT_CYCLE, `contact ${contactIn < LAST_WARNING} ${isTrapped}`);
    } else if (control.state === 'holding' && !this.tracking.fault && risk > limit)
      log.raise(
        'at-risk',
        `The vehicle is held at a risk of ${formatRisk(risk)}, which is over the limit.`,
        UNTIL_NEXT_CYCLE,
        'at risk',
      );
  }
}
