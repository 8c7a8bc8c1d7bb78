import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import type { Visibility } from '../safety/visibility.ts';
import type { Itinerary } from '../tasks/itinerary.ts';

/** After this many stalls it is worth trying another kind of plan, and after that many, there is as good as no plan. */
const [HINDERED_STALLS, MAX_STALLS] = [4, 30];
/** Times that the vehicle may back out on its way to one target. */
const MAX_RETREATS = 5;
/** With no way home, submaps more uncertain than this share of the map's scale are forgotten. */
const LAST_RESORT_SCALES = 0.2;

/** Counts what has gone wrong on the way to one target, and gives that up in the end: first for home, and at last for a stop. */
export class Setbacks {
  /** Cycles in a row with no safe route, and in which the vehicle could not set off. */
  failures = 0;
  stalls = 0;
  retreats = 0;
  private readonly context: PlanningContext;
  private readonly itinerary: Itinerary;
  private readonly ports: Pick<ManagerPorts, 'decide'>;

  constructor(context: PlanningContext, itinerary: Itinerary, ports: Setbacks['ports']) {
    this.context = context;
    this.itinerary = itinerary;
    this.ports = ports;
  }

  get isHindered(): boolean {
    return this.stalls >= HINDERED_STALLS;
  }

  get isStalled(): boolean {
    return this.stalls >= MAX_STALLS;
  }

  get keepsRetreating(): boolean {
    return this.retreats >= MAX_RETREATS;
  }

  reset(): void {
    [this.failures, this.stalls, this.retreats] = [0, 0, 0];
  }

  /** Counts a cycle with no safe route. Returns whether the vehicle is to start afresh. */
  fail(cause: string, map: CumulativeMap, visibility: Visibility): boolean {
    const { context, itinerary, ports } = this;
    const reason = itinerary.namingGoal(cause);
    if (++this.failures === 1) ports.decide('no-plan', `No safe route: ${reason}`);
    // A guess may be all that closes the way. It still bars what is sent, but another look may clear it.
    if (this.failures === 2) visibility.forgetBlindCells();
    if (this.failures < context.task.failedCycles) return false;
    const tolerable = Math.max(context.task.vehicle.trackingSigma, LAST_RESORT_SCALES * context.scale);
    if (itinerary.isDiverted) itinerary.endDiversion(`It cannot get where it was sent: ${reason}`);
    else if (!itinerary.returning) {
      ports.decide('contingency', `Returning to the start: ${reason}`);
      itinerary.turnBack(reason);
    } else if (map.forgetBeyond(tolerable) > 0)
      ports.decide('contingency', 'Forgot the submaps that have grown too uncertain, to find a way back');
    else itinerary.finish('stopped', `no safe way back: ${reason}`);
    return true;
  }
}
