import { transform } from '../geometry/transform.ts';
import { toVec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import type { RiskCheck } from '../safety/risk-check.ts';
import { Visibility } from '../safety/visibility.ts';
import { type Step, type TaskView } from '../tasks/coverage-task.ts';
import { Homecoming, metresHome } from '../tasks/homecoming.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import { Reserve, type Means } from '../tasks/reserve.ts';
import { WayBack } from '../tasks/way-back.ts';

/** Asks the tasks for their next steps, ends them in time to come home, and leads the way back from where they ended. */
export class TaskRunner {
  private readonly context: PlanningContext;
  private readonly itinerary: Itinerary;
  private readonly ports: Pick<ManagerPorts, 'decide'>;
  private readonly wayBack: WayBack;
  private readonly reserve: Reserve;
  private readonly visibility: Visibility;
  private homecoming: Homecoming | undefined;

  constructor(context: PlanningContext, itinerary: Itinerary, visibility: Visibility, ports: TaskRunner['ports']) {
    [this.context, this.itinerary, this.ports] = [context, itinerary, ports];
    [this.wayBack, this.reserve] = [new WayBack(context), new Reserve(context)];
    this.visibility = visibility;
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
    const { range } = this.context.task.vehicle.sensor;
    const why = this.reserve.whyTurnBack(metresHome(itinerary.homeGoal, wayBack, view, this.visibility, range), {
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
    const isHomeward = itinerary.returning || !!itinerary.goal.home;
    if (!isHomeward) return (this.homecoming = undefined);
    const homecoming = (this.homecoming ??= new Homecoming(this.context, this.wayBack, this.visibility));
    if (itinerary.hasStepFailed) homecoming.fail(view.here);
    itinerary.hasStepFailed = false;
    return homecoming.next(itinerary.destination, view);
  }
}
