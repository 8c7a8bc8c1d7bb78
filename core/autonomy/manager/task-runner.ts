import { transform } from '../geometry/transform.ts';
import { distance, pathLength, toVec3, type Vec3 } from '../geometry/vector.ts';
import { SAME_LEVEL } from '../localisation/loop-closure.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { blindSpotOf } from '../safety/launch-trust.ts';
import type { RiskCheck } from '../safety/risk-check.ts';
import { stageAlong, type Step, type TaskView } from '../tasks/coverage-task.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import { Reserve, type Means } from '../tasks/reserve.ts';
import { WayBack } from '../tasks/way-back.ts';

/** A way back that is no more than this many times as long as the straight line is left to the search. */
const WINDING = 1.15;

/** Asks the tasks for their next steps, ends them in time to come home, and leads the way back from where they ended. */
export class TaskRunner {
  private readonly context: PlanningContext;
  private readonly itinerary: Itinerary;
  private readonly ports: Pick<ManagerPorts, 'decide'>;
  private readonly wayBack: WayBack;
  private readonly reserve: Reserve;
  private readonly isLevelScanner: boolean;

  constructor(context: PlanningContext, itinerary: Itinerary, ports: TaskRunner['ports']) {
    [this.context, this.itinerary, this.ports] = [context, itinerary, ports];
    [this.wayBack, this.reserve] = [new WayBack(context), new Reserve(context)];
    this.isLevelScanner = context.task.vehicle.model === 'multirotor' && blindSpotOf(context).levelOnly;
  }

  /** Call this in each cycle that flies. Returns whether the itinerary's target has changed. */
  direct(known: Omit<TaskView, 'here'>, means: Omit<Means, 't' | 'secondsLeft'>, check: RiskCheck): boolean {
    const { itinerary, wayBack } = this;
    const { workload } = itinerary;
    if (workload.isEmpty) return false;
    const { navigation, state } = known;
    const view = { ...known, here: transform(toVec3(state), navigation) };
    wayBack.note(view.here, navigation, check);
    if (itinerary.isDiverted || itinerary.stay) return false;
    const before = [itinerary.goal, itinerary.step?.goal];
    const why = this.reserve.whyTurnBack(wayBack.metres, {
      ...means,
      t: navigation.t,
      secondsLeft: itinerary.secondsLeft,
    });
    if (why && !itinerary.returning && workload.has(itinerary.goal)) {
      this.ports.decide('contingency', `Coming home early: ${why}`);
      itinerary.comeHome(why);
    }
    itinerary.step = this.nextStep(view);
    return itinerary.goal !== before[0] || itinerary.step?.goal !== before[1];
  }

  private nextStep(view: TaskView): Step | undefined {
    const { itinerary } = this;
    while (!itinerary.returning && !itinerary.finished) {
      const wish = itinerary.workload.next(itinerary.goal, view);
      if (wish === 'done') itinerary.moveOn();
      else if (wish !== 'as-written') return wish;
      else break;
    }
    return itinerary.returning || itinerary.goal.home ? this.stepHome(view.here) : undefined;
  }

  /** Near a place where that has failed, the search has its own ways of getting back. */
  private stepHome(here: Vec3): Step | undefined {
    const { context, itinerary, wayBack } = this;
    const { step, lastFailure, home } = itinerary;
    const path = [here, ...wayBack.path.slice(1)];
    const [length, { range }] = [pathLength(path), context.task.vehicle.sensor];
    if (lastFailure && distance(lastFailure, here) < range / 2) return undefined;
    const level = here.with(2, home[2]) as Vec3;
    // A level scanner recognises its way out only from the height at which it came.
    const isOffLevel = this.isLevelScanner && Math.abs(here[2] - home[2]) > (step ? context.scale : SAME_LEVEL / 2);
    if (isOffLevel && wayBack.hasBeenNear(level, range / 2))
      return step ?? { goal: { position: level, radius: 2 * context.scale } };
    if (length < range || length < WINDING * distance(here, home)) return undefined;
    return stageAlong(path, step?.path && step, 1.5 * context.sightReach, context);
  }
}
