import type { Navigation } from '../estimation/navigation.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import { withTraffic } from '../planning/map-views.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Choice } from '../planning/replan.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { reportPlace, reportSubmaps } from './cycle-report.ts';
import type { CycleReport, ManagerPorts } from './reports.ts';
import { RouteReport } from './route-report.ts';
import { TrafficWatch } from './traffic-watch.ts';

type Ports = Pick<ManagerPorts, 'decide' | 'report'>;
type Figures = Pick<CycleReport, 'risk' | 'spentRisk' | 'committedUntil'> & Partial<CycleReport>;

/** Tells the operator what a cycle knew and intended. Nothing that it works out bears on what the vehicle does. */
export class Reporter {
  private readonly map: CumulativeMap;
  private readonly ports: Ports;
  private readonly routes = new RouteReport();
  private readonly traffic: TrafficWatch;

  constructor(context: PlanningContext, map: CumulativeMap, ports: Ports) {
    this.map = map;
    this.ports = ports;
    this.traffic = new TrafficWatch(context, (kind, text) => ports.decide(kind, text));
  }

  /** Warns of each track that `way`, from now, does not clear. */
  encounters({ traffic }: Snapshot, navigation: Navigation, way: Trajectory): Pick<CycleReport, 'encounters'> {
    return this.traffic.report(traffic, way, navigation);
  }

  route(
    { traffic }: Snapshot,
    planStart: PlanStart,
    search: Propagator,
    states: readonly MotionState[] | undefined,
    choice: Partial<Choice> = {},
  ): Partial<CycleReport> {
    return this.ports.report ? this.routes.of(planStart, withTraffic(search, traffic), states, choice) : {};
  }

  report(snapshot: Snapshot, navigation: Navigation, figures: Figures): void {
    this.ports.report?.({
      lead: [],
      tree: [],
      ...reportPlace(snapshot, navigation),
      ...reportSubmaps(this.map, navigation),
      ...figures,
    });
  }
}
