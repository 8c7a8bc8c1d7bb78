import { positionCovariance, type Navigation } from '../estimation/navigation.ts';
import { isInsideBall } from '../geometry/ball.ts';
import type { Covariance } from '../geometry/covariance.ts';
import { transform, untransform } from '../geometry/transform.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Goal } from './task.ts';

/** Home is wider than the body by this many sigmas of tracking error, and of drift. */
const [TRACKING_SIGMAS, DRIFT_SIGMAS] = [4, 6];

/** Where the run was launched, and how sure the vehicle is of its way to there. In the world frame. */
export class Home {
  private readonly context: PlanningContext;
  private launchPlace: Vec3 | undefined;
  /** The same place as the map has it, while that is the surer. A manager that has taken over has no map of it. */
  private mapped: { position: Vec3; covariance: Covariance } | undefined;
  private hasTakenOver = false;
  private sigma = 0;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  get position(): Vec3 {
    return this.mapped?.position ?? this.launchPlace ?? this.context.task.start.position;
  }

  /** The goal of a return. Its radius grows with the uncertainty, so that drift alone never makes it unreachable. */
  get refuge(): Goal {
    const { task, scale } = this.context;
    const least = Math.max(2 * task.vehicle.radius, 2 * scale) + TRACKING_SIGMAS * task.vehicle.trackingSigma;
    return { position: this.position, radius: least + DRIFT_SIGMAS * this.sigma, home: true };
  }

  takeOver(launchPlace: Vec3): void {
    [this.launchPlace, this.hasTakenOver] = [launchPlace, true];
  }

  update(navigation: Navigation): void {
    const inWorld = positionCovariance(navigation).widestSigma();
    const { position, covariance } = (!this.hasTakenOver && navigation.localised?.home) || {};
    this.launchPlace ??= transform(navigation.position, navigation);
    this.sigma = Math.min(inWorld, covariance?.widestSigma() ?? Infinity);
    this.mapped =
      covariance && this.sigma < inWorld ? { position: transform(position!, navigation), covariance } : undefined;
  }

  /** Whether the vehicle is in a goal at p_goal. A goal at home is judged against the launch, and any other in the world. */
  isInside({ position, radius, home }: Goal, navigation: Navigation): boolean {
    const [x, y, z] = navigation.position;
    const covariance = (home && this.mapped?.covariance) || positionCovariance(navigation);
    const ball = { position: untransform(position, navigation), radius };
    return isInsideBall({ x, y, z }, covariance, ball, this.context.task.pGoal);
  }

  /** The most that the position's variance will be at a goal, m^2, if the map says better than dead reckoning. */
  arrivalVariance({ position, home }: Goal, navigation: Navigation): number | undefined {
    const against = home && !this.hasTakenOver ? 'launch' : 'world';
    const onReturn = navigation.localised?.varianceOnReturn(untransform(position, navigation), against);
    const withFixes = this.context.varianceWithFixes(positionCovariance(navigation).widestSigma() ** 2);
    return withFixes ?? onReturn ?? (home && this.mapped ? this.sigma ** 2 : undefined);
  }

  describeEnd(place: Vec3): string {
    const metres = distance(place, this.position);
    return `it ended ${metres.toFixed(1)} m from the launch, give or take ${(2 * this.sigma).toFixed(1)} m`;
  }
}
