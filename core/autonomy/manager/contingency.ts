import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Frame } from '../planning/frame.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import type { Views } from '../planning/map-views.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import type { Retreat } from './retreat.ts';
import type { Visibility } from '../safety/visibility.ts';

/** The manager's parts that the ladder needs. */
interface Parts {
  context: PlanningContext;
  map: CumulativeMap;
  itinerary: Itinerary;
  dispatcher: Dispatcher;
  visibility: Visibility;
  retreat: Retreat;
  ports: ManagerPorts;
}

/** What the ladder may do to the manager's plan. */
interface PlanActions {
  /** Returns whether a retreat is now under way. */
  planRetreat(frame: Frame, views: Views): boolean;
  returnHome(reason: string): void;
  dropPlan(): void;
}

/** With no way home, submaps more uncertain than this share of the map's scale are forgotten, once. */
const LAST_RESORT_SCALES = 0.2;

/** The ladder for when no safe route is found: retreat, back off, return, forget uncertain submaps, and at last stop. */
export class Contingency {
  /** Cycles in a row that have found no safe route. */
  failures = 0;
  private readonly parts: Parts;
  private readonly actions: PlanActions;
  private hasForgotten = false;

  constructor(parts: Parts, actions: PlanActions) {
    this.parts = parts;
    this.actions = actions;
  }

  fail(cause: string, frame: Frame, views: Views): void {
    const { context, itinerary, dispatcher, visibility, retreat, ports } = this.parts;
    const reason = itinerary.namingGoal(cause);
    if (++this.failures === 1) ports.decide('no-plan', `No safe route: ${reason}`);
    if (!retreat.isImpossible && retreat.isNeeded(frame, views) && this.actions.planRetreat(frame, views)) {
      dispatcher.reset();
      return ports.decide('contingency', 'Making for clear water by the least risky way');
    }
    if (this.failures === 2) {
      if (dispatcher.backOff(frame, views.guarding)) return;
      // A guess may be all that closes the way. It still bars what is sent, but another look may clear it.
      visibility.forgetBlindCells();
      dispatcher.waryCycles = 0;
    }
    if (this.failures >= context.task.failedCycles) this.escalate(reason);
  }

  /** Gives up the present target. */
  escalate(reason: string): void {
    const { context, map, itinerary, ports } = this.parts;
    const tolerable = Math.max(context.task.vehicle.trackingSigma, LAST_RESORT_SCALES * context.scale);
    if (itinerary.isDiverted) {
      itinerary.endDiversion(`It cannot get where it was sent: ${reason}`);
      this.actions.dropPlan();
    } else if (!itinerary.returning) {
      ports.decide('contingency', `Returning to the start: ${reason}`);
      this.actions.returnHome(reason);
    } else if (!this.hasForgotten && map.forgetBeyond(tolerable) > 0) {
      ports.decide('contingency', 'Forgot the submaps that have grown too uncertain, to find a way back');
      this.hasForgotten = true;
      this.actions.dropPlan();
    } else itinerary.finish('stopped', `no safe way back: ${reason}`);
  }
}
