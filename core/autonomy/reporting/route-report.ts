import { chain, inverse, transform, type Transform } from '../geometry/transform.ts';
import { distance, toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { statesBetween } from '../motion/trajectory.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { SearchResult } from '../planning/planner.ts';
import type { Propagator } from '../planning/propagator.ts';
import { describeRoute, MAX_WAYPOINTS, type Route, type RouteSums } from './describe.ts';
import type { CycleReport } from './reports.ts';

const MAX_EDGES = 300;

/** A route as it was last worked out in full. */
interface WholeRoute extends RouteSums {
  route: Route;
  frame: Transform;
  stride: number;
}

/**
 * `route`, with the motion that was `sent` in place of its first `seconds`, if the verifier cut that short or slowed it.
 * No later cycle can change those, so the funnel then shows where the vehicle will truly be.
 */
export function routeAsSent(
  route: readonly MotionState[],
  sent: readonly MotionState[],
  seconds: number,
): readonly MotionState[] {
  const steps = Math.min(route.length - 1, Math.ceil(seconds / STEP));
  const first = statesBetween({ start: 0, states: sent }, 0, steps);
  const away = (state: MotionState): number => distance(toVec3(state), toVec3(first[steps]));
  if (away(route[steps]) === 0) return route;
  const joint = route.slice(0, steps + 1).reduce((best, state, i) => (away(state) < away(route[best]) ? i : best), 0);
  return [...first, ...route.slice(joint + 1)];
}

/** Describes each cycle's plan. Between reviews of a long one, its far part is shown as it was at the last. */
export class RouteReport {
  private whole: WholeRoute | undefined;
  /** The search that the plan came from, which is shown for as long as the plan stands. */
  private searched: Pick<CycleReport, 'lead' | 'tree'> = { lead: [], tree: [] };

  /** `plan` starts at the plan’s start. `nearSteps` is given if this cycle has checked only that many of its steps. */
  of(
    { approach }: PlanStart,
    planning: Propagator,
    plan: readonly MotionState[] | undefined,
    { search, nearSteps }: { search?: SearchResult; nearSteps?: number },
  ): Pick<CycleReport, 'lead' | 'tree' | 'route'> {
    const { frame } = planning.check.surroundings;
    const inWorld = (point: Vec3): Vec3 => transform(point, frame);
    if (search || !plan) {
      const edges = search?.tree.edges(MAX_EDGES) ?? [];
      this.searched = { lead: (search?.lead ?? []).map(inWorld), tree: edges.flat().map(inWorld) };
    }
    const { lead, tree } = this.searched;
    const states = plan && approach.states.concat(plan);
    const spliced =
      states && nearSteps && this.splice(planning, states, approach.start, approach.states.length + nearSteps);
    if (spliced) return { lead, tree: [], route: spliced };
    this.whole = undefined;
    if (!states) return { lead, tree, route: undefined };
    const [stride, sums] = [Math.ceil(states.length / MAX_WAYPOINTS), { lengths: [], risks: [], tightestAt: 0 }];
    const route = describeRoute(planning, planning.begin(states[0]), states, approach.start, stride, sums);
    this.whole = { ...sums, route, frame, stride };
    return { lead, tree, route };
  }

  private splice(planning: Propagator, states: MotionState[], start: number, steps: number): Route | undefined {
    const { whole } = this;
    const joint = whole?.route.waypoints.findIndex(({ t }) => t >= start + steps * STEP) ?? -1;
    if (!whole || joint < 0) return undefined;
    const { waypoints, tightest } = whole.route;
    const first = states.slice(0, 1 + Math.round((waypoints[joint].t - start) / STEP));
    const near = describeRoute(planning, planning.begin(first[0]), first, start, whole.stride);
    const shift = chain(planning.check.surroundings.frame, inverse(whole.frame));
    const moved = <Place extends { position: Vec3 }>(place: Place): Place => ({
      ...place,
      position: transform(place.position, shift),
    });
    const rest = (sums: number[]): number => sums.at(-1)! - sums[joint];
    const isFarTighter =
      tightest && whole.tightestAt > waypoints[joint].t && tightest.clearance < (near.tightest?.clearance ?? Infinity);
    return {
      waypoints: near.waypoints.concat(waypoints.slice(joint + 1).map(moved)),
      length: near.length + rest(whole.lengths),
      totalRisk: Math.min(1, near.totalRisk + rest(whole.risks)),
      tightest: isFarTighter ? moved(tightest) : near.tightest,
    };
  }
}
