import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Commitment } from './commitment.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** What is being flown no longer fits once the estimate has changed by this share of the top speed. */
const CHANGE_SHARE = 0.12;
/** A hull can steer a change out within this many sigmas of its trajectory. For a new current it needs this share of its speed. */
const [NEAR_SIGMAS, STEERAGE_SHARE] = [3.3, 0.3];

/** Finds when the estimate of the current has changed too much for the trajectory that the vehicle is flying. */
export class CurrentWatch {
  private readonly context: PlanningContext;
  private readonly commitment: Commitment;
  private allowed: Vec3 | undefined;

  constructor(context: PlanningContext, commitment: Commitment) {
    this.context = context;
    this.commitment = commitment;
  }

  /** Call this when the vehicle is flying nothing that was planned for an earlier estimate. */
  reset({ current }: Navigation): void {
    this.allowed = current;
  }

  /** Whether the plan, or the trajectory too, must be made again. */
  outdates(navigation: Navigation): 'plan' | 'trajectory' | undefined {
    const { commitment, allowed } = this;
    const { limits, trackingSigma } = this.context.task.vehicle;
    const change = distance(navigation.current ?? [0, 0, 0], allowed ?? [0, 0, 0]);
    const isFound = navigation.current !== undefined && allowed === undefined;
    const error = navigation.current || allowed ? (commitment.errorOf(navigation) ?? 0) : 0;
    const isChanged = isFound || change > CHANGE_SHARE * limits.maxSpeed;
    // Any other error is the vehicle's own, and must count as a stray.
    const isCarried = error > NEAR_SIGMAS * trackingSigma && (isChanged || commitment.carriedOff(navigation) > error);
    if (!isChanged && !isCarried) return undefined;
    this.reset(navigation);
    const hasWay = commitment.ahead(navigation, 0).states[0].speed > STEERAGE_SHARE * limits.maxSpeed;
    return isCarried || (isFound && !hasWay) ? 'trajectory' : 'plan';
  }
}
