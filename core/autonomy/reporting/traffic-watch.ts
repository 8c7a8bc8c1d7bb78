import type { Trajectory } from '../motion/trajectory.ts';
import type { TrafficRisk } from '../safety/traffic-risk.ts';
import { describeEncounter, encountersOf, horizonOf, type Encounter } from './encounters.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from './reports.ts';

/** A track that is still a threat is warned of again after this many seconds. */
const REPEAT_AFTER = 30;

/** Finds how near each track will come, and warns of those that the way ahead does not clear. */
export class TrafficWatch {
  private readonly context: PlanningContext;
  private readonly decide: ManagerPorts['decide'];
  private warned = new Map<number, number>();

  constructor(context: PlanningContext, decide: ManagerPorts['decide']) {
    this.context = context;
    this.decide = decide;
  }

  /** `ahead` is the vehicle's own way from now. */
  report(traffic: TrafficRisk | undefined, ahead: Trajectory, navigation: Navigation): { encounters?: Encounter[] } {
    if (!traffic) return {};
    const { vehicle, pSafe } = this.context.task;
    const encounters = encountersOf(traffic, ahead, navigation, horizonOf(vehicle), 1 - pSafe);
    this.warned = new Map([...this.warned].filter(([, t]) => navigation.t < t + REPEAT_AFTER));
    for (const encounter of encounters.filter(({ id, isThreat }) => isThreat && !this.warned.has(id))) {
      this.warned.set(encounter.id, navigation.t);
      this.decide('traffic', describeEncounter(encounter));
    }
    return { encounters };
  }
}
