import { Drift } from '../geometry/drift.ts';
import { gapOfBody } from '../geometry/hull.ts';
import { distance, growBox, type Vec3 } from '../geometry/vector.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import { knownObstacles, type Obstacles } from '../mapping/obstacles.ts';
import type { Scan } from '../mapping/scan.ts';
import { waitingState } from '../motion/vehicle.ts';
import { describeRoute } from '../reporting/describe.ts';
import { coursePlotted, trafficRiskOf } from '../reporting/encounters.ts';
import { forgetUncertain, viewOf, waterColumnOf } from '../planning/map-views.ts';
import { reportedCovariance, type Navigation } from '../estimation/navigation.ts';
import { Nearby } from '../planning/nearby.ts';
import { DRIFT_HORIZON } from '../planning/open-water.ts';
import type { CycleReport, ManagerPorts } from '../reporting/reports.ts';
import { sliceRisk } from '../reporting/risk-slice.ts';
import { PlanningContext } from '../planning/planning-context.ts';
import type { Task } from '../tasks/task.ts';
import { TrafficWatch } from '../reporting/traffic-watch.ts';

/** Gaps are measured up to this many metres. */
const CLEARANCE_REACH = 3;

/** Maps for a vehicle that has no mission, and judges each moment's risk by what had been seen up to it. */
export class Inspector {
  readonly map: CumulativeMap;
  private readonly context: PlanningContext;
  private readonly traffic: TrafficWatch;
  private readonly drift = new Drift();
  private navigation: Navigation | undefined;

  constructor(
    task: Task,
    maxLeaves: number,
    prior: Obstacles = knownObstacles([]),
    decide: ManagerPorts['decide'] = () => {},
  ) {
    this.context = new PlanningContext(task, prior);
    this.traffic = new TrafficWatch(this.context, decide);
    this.map = new CumulativeMap(task.map, this.context.dynamics.rates, maxLeaves);
  }

  /** Returns the navigation, with a covariance from the profile if it has none of its own. */
  navigate(navigation: Navigation): Navigation {
    const { position } = navigation;
    const before: Vec3 = this.navigation?.position ?? position;
    this.drift.advance(position[0], position[1], distance(before, position), this.context.dynamics.rates);
    this.moveTo(navigation.modelled ? { ...navigation, covariance: this.drift.toPose(position) } : navigation);
    return this.navigation!;
  }

  /** As `navigate`, for navigation that has a covariance of either kind. */
  moveTo(navigation: Navigation): void {
    this.map.moveTo(navigation.position, reportedCovariance(navigation));
    this.navigation = navigation;
  }

  sense(scan: Scan): void {
    const { sensor } = this.context.task.vehicle;
    this.map.add(scan, sensor, waterColumnOf(this.context.task.vehicle, this.navigation));
  }

  /** Call this after `navigate`. `set` is the velocity at which the vehicle has been found to move. */
  report(set?: Vec3): CycleReport {
    const { map, context } = this;
    const navigation = this.navigation!;
    forgetUncertain(map, context);
    const { vehicle } = context.task;
    const traffic = trafficRiskOf(map.tracks, navigation.t, vehicle);
    const propagator = context.propagator({ ...viewOf(map, map.solids, context, navigation), traffic }, {});
    const now = propagator.begin(waitingState(navigation, context.dynamics.model));
    const { waypoints } = describeRoute(propagator, now, [now.state], 0, 1);
    const [{ position }, { radius }] = [navigation, context.task.vehicle];
    const near = map.surfaces.within(growBox({ min: position, max: position }, radius + CLEARANCE_REACH));
    const clearance = near.reduce(
      (least, box) => Math.min(least, gapOfBody(context.task.vehicle, now.state, box)),
      Infinity,
    );
    return {
      lead: [],
      tree: [],
      committedUntil: navigation.t,
      risk: waypoints[0].risk,
      clearance: clearance <= CLEARANCE_REACH ? clearance : null,
      contactIn: set && new Nearby(context, map, navigation).along(position, set, DRIFT_HORIZON).contact,
      ...(traffic && this.traffic.report(traffic, coursePlotted(navigation, vehicle), navigation)),
      spentRisk: 0,
      submaps: map.submaps.length,
      firstSubmap: map.firstSubmap,
      slice: () => sliceRisk(propagator.check, navigation.position, context.scale, navigation.yaw),
    };
  }
}
