import { distance, lerp, toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import { measuredState } from '../motion/vehicle.ts';
import type { Commitment } from './commitment.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** Reports are kept for the next cycle for this many planning periods. */
const BOOKED_PERIODS = 4;
/** Points kept of the way that the vehicle came, half the map's scale apart. */
const TRAIL_POINTS = 400;

/** Tracking is beyond the profile once its mean square, over this many time constants of the loop, is this many times too large. */
const WINDOW_TIME_CONSTANTS = 12;
const POOR_MEAN_SQUARE = 2.5;

/** A held vehicle that is this many sigmas from the place that it kept is keeping another. */
const KEPT_SIGMAS = 5;

/** Where the vehicle has been: its measured states since the last cycle, and the path that it was sent along. */
export class Track {
  private readonly context: PlanningContext;
  /** Each with the share of the profile's worst variance that it should show. */
  private readonly reports: { navigation: Navigation; share: number }[] = [];
  private readonly trail: Vec3[] = [];
  /** Of tracking error on one axis, m^2. */
  private meanSquare: number;
  private kept: { t: number; position: Vec3 } | undefined;

  constructor(context: PlanningContext) {
    this.context = context;
    this.meanSquare = context.task.vehicle.trackingSigma ** 2;
  }

  /** The path so far, from its end. */
  get wayBack(): Vec3[] {
    return this.trail.toReversed();
  }

  /** `flying` is the trajectory that the vehicle keeps to, if there is one. */
  measure(navigation: Navigation, flying?: Trajectory): void {
    const { task, expectedError } = this.context;
    const oldest = navigation.t - BOOKED_PERIODS * task.planner.period;
    expectedError.follow(navigation.t, flying);
    this.reports.push({ navigation, share: expectedError.share });
    while (this.reports[0].navigation.t < oldest) this.reports.shift();
  }

  /** Whether the reports since the last cycle show worse tracking of `commitment` than the profile promises. */
  isPoor(commitment: Commitment): boolean {
    const { task, dynamics } = this.context;
    const { reports } = this;
    const errors = reports.flatMap(({ navigation, share }) => {
      const error = commitment.errorOf(navigation);
      return error === undefined ? [] : error / Math.sqrt(share);
    });
    const seconds = errors.length > 0 ? Math.max(STEP, reports.at(-1)!.navigation.t - reports[0].navigation.t) : 0;
    const share = 1 - Math.exp((-seconds * dynamics.tracking.bandwidth) / WINDOW_TIME_CONSTANTS / (errors.length || 1));
    for (const error of errors) this.meanSquare += (error ** 2 / 3 - this.meanSquare) * share;
    return this.meanSquare > POOR_MEAN_SQUARE * task.vehicle.trackingSigma ** 2;
  }

  /** The place that a held vehicle keeps: its mean position lately, so that its tracking error is not counted twice. */
  placeKept({ t, position }: Navigation): Vec3 {
    const { task, dynamics } = this.context;
    const { kept = { t, position } } = this;
    const isElsewhere = distance(kept.position, position) > KEPT_SIGMAS * task.vehicle.trackingSigma;
    const share = isElsewhere ? 1 : Math.min(1, ((t - kept.t) * dynamics.tracking.bandwidth) / WINDOW_TIME_CONSTANTS);
    return (this.kept = { t, position: lerp(kept.position, position, share) }).position;
  }

  /** The measured states since the last call. */
  takeMeasured(): MotionState[] {
    return this.reports.splice(0).map(({ navigation }) => measuredState(navigation, this.context.task.vehicle));
  }

  extend(states: readonly MotionState[]): void {
    const { trail, context } = this;
    for (const point of states.map(toVec3))
      if (trail.length === 0 || distance(trail.at(-1)!, point) > context.scale / 2) trail.push(point);
    trail.splice(0, Math.max(0, trail.length - TRAIL_POINTS));
  }
}
