import { untransform, type Transform } from '../geometry/transform.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { RiskCheck } from '../safety/risk-check.ts';
import { isLineClear } from './height-change.ts';

/** Places are noted this many times the vehicle's reach apart, and joined across this share of the sensor's range. */
const [APART, JOINED_SHARE] = [2, 0.6];
/** Short cuts that are tried from each. */
const TRIES = 6;

interface Crumb {
  place: Vec3;
  /** The next on the way home, and the metres that are left. */
  next?: Crumb;
  metres: number;
}

/** The shortest way home through places that the vehicle has been at, with the short cuts that the map shows. In the world frame. */
export class WayBack {
  private readonly context: PlanningContext;
  private readonly crumbs: Crumb[] = [];

  constructor(context: PlanningContext) {
    this.context = context;
  }

  get metres(): number {
    return this.crumbs.at(-1)?.metres ?? 0;
  }

  /** From the last place that was noted, to the launch. */
  get path(): Vec3[] {
    const path: Vec3[] = [];
    for (let at = this.crumbs.at(-1); at; at = at.next) path.push(at.place);
    return path;
  }

  /** Where the vehicle was once it had first come `metres` from the launch, or else where it was last. */
  placeOut(metres: number): Vec3 {
    return (this.crumbs.find((crumb) => crumb.metres >= metres) ?? this.crumbs.at(-1)!).place;
  }

  /** Call this as the vehicle moves. A `check` of the map lets it try short cuts. */
  note(place: Vec3, frame: Transform, check?: RiskCheck): void {
    const { crumbs, context } = this;
    const { sightReach, sightMargin, scale, task } = context;
    const last = crumbs.at(-1);
    if (!last || distance(last.place, place) >= APART * sightReach)
      crumbs.push({ place, next: last, metres: last ? last.metres + distance(last.place, place) : 0 });
    const own = crumbs.at(-1)!;
    const through = (crumb: Crumb): number => crumb.metres + distance(crumb.place, own.place);
    const near = crumbs
      .filter((crumb) => distance(crumb.place, own.place) < JOINED_SHARE * task.vehicle.sensor.range)
      .filter((crumb) => through(crumb) < own.metres - sightReach)
      .sort((a, b) => distance(a.place, own.place) - distance(b.place, own.place));
    const isClear = ({ place: to }: Crumb): boolean =>
      isLineClear(check!, untransform(own.place, frame), untransform(to, frame), scale, sightMargin);
    const best =
      check &&
      near
        .slice(0, TRIES)
        .sort((a, b) => through(a) - through(b))
        .find(isClear);
    if (best) [own.next, own.metres] = [best, through(best)];
  }
}
