import { clamp, distance, pathLength, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Visibility } from '../safety/visibility.ts';
import { stageAlong, type Step, type TaskView } from './coverage-task.ts';
import type { Goal } from './task.ts';
import type { WayBack } from './way-back.ts';

/** Of the steepest slope that its sensor shows, the share at which a vehicle makes for the height of its launch. */
const SLOPE_SHARE = 0.75;
/** A stage ends within this many times the reach that the vehicle must have seen. */
const STAGE_REACHES = 1.5;
/** To be sure of home, that must be this many sigmas wide. The way out is flown again for up to this many of the sensor's ranges. */
const [HOME_SIGMAS, REPEATED_RANGES] = [2.3, 1.5];

/** Leads a vehicle home from where a task has left it, by the way that it knows. The search has the last of that. */
export class Homecoming {
  private readonly context: PlanningContext;
  private readonly wayBack: WayBack;
  private readonly visibility: Visibility;
  private step: Step | undefined;
  private failedAt: Vec3 | undefined;
  /** Once it is near home: the places that it has yet to pass in order to find itself on its map. */
  private repeated: Vec3[] | undefined;

  constructor(context: PlanningContext, wayBack: WayBack, visibility: Visibility) {
    [this.context, this.wayBack, this.visibility] = [context, wayBack, visibility];
  }

  /** Undefined where the search is to make for `home` by itself. */
  next(home: Goal, view: TaskView): Step | undefined {
    const { context, wayBack, visibility, failedAt } = this;
    const [{ range }, { here }] = [context.task.vehicle.sensor, view];
    const crumbs = [here, ...wayBack.path.slice(1)];
    if (!this.repeated && pathLength(crumbs) < range)
      [this.repeated, this.step] = [[home.position, wayBack.placeOut(REPEATED_RANGES * range)], undefined];
    if (this.repeated) return (this.step = this.repeatWayOut(home, view, this.repeated));
    if (failedAt && distance(failedAt, here) < range / 2) return undefined;
    // A level scanner recognises its way out only from the height at which it came, and cannot climb steeply.
    const path = visibility.trust.spot.levelOnly
      ? rampedTo(home.position[2], crumbs, SLOPE_SHARE * visibility.maxSlope)
      : crumbs;
    return (this.step = stageAlong(path, this.step, STAGE_REACHES * context.sightReach, context));
  }

  /** No route was found for the step from `here`. Near there, the search has its own ways of getting back. */
  fail(here: Vec3): void {
    [this.failedAt, this.step] = [here, undefined];
    this.repeated &&= [];
  }

  /** The way back shows the other side of each pile. So a vehicle that is not sure of home goes out again as it first did. */
  private repeatWayOut(home: Goal, view: TaskView, places: Vec3[]): Step | undefined {
    const { here } = view;
    const reach = STAGE_REACHES * this.context.sightReach;
    if (isSureOf(home, view)) places.length = 0;
    const isAt = (place: Vec3): boolean => distance(place, here) < reach && Math.abs(place[2] - here[2]) < reach / 2;
    if (places.length > 0 && isAt(places[0])) {
      places.shift();
      this.step = undefined;
    }
    if (places.length === 0) return undefined;
    return this.step ?? { goal: { position: places[0], radius: reach / 2 } };
  }
}

/** The metres to allow for a homecoming: the way back, or if they are longer, the runs to change height and to be sure of home. */
export function metresHome(
  home: Goal,
  wayBack: WayBack,
  view: TaskView,
  visibility: Visibility,
  range: number,
): number {
  const rise =
    visibility.trust.spot.levelOnly && visibility.maxSlope > 0 ? Math.abs(home.position[2] - view.here[2]) : 0;
  const again = isSureOf(home, view) ? 0 : 2 * REPEATED_RANGES * range;
  return Math.max(wayBack.metres, (rise && rise / (SLOPE_SHARE * visibility.maxSlope)) + again);
}

function isSureOf({ radius }: Goal, { navigation }: TaskView): boolean {
  return HOME_SIGMAS * (navigation.localised?.home.covariance.widestSigma() ?? 0) < radius;
}

/** `path`, making for height `z` at `slope`, and then keeping to that. */
function rampedTo(z: number, path: Vec3[], slope: number): Vec3[] {
  let [last] = path;
  return path.map(([x, y]) => {
    const most = slope * Math.hypot(x - last[0], y - last[1]);
    return (last = [x, y, clamp(z, last[2] - most, last[2] + most)]);
  });
}
