import type { Ball } from '../geometry/ball.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** A gap is looked at from this many times the reach that the vehicle must have seen. */
const VIEW_REACHES = 2.5;
/** It goes to look at no more than this many on the way to one target. */
const MAX_LOOKS = 4;

/** Far echoes are blurred by drift and by the beam's width, so a gap that bars the way is first looked at from close by. */
export class CloserLook {
  private readonly context: PlanningContext;
  private readonly gaps: Vec3[] = [];
  private stage: { end: Ball; path: Vec3[] } | undefined;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  /** Where a vehicle that is `here` is to look from, and the way there. Undefined once it has arrived. */
  stageFrom(here: Vec3): CloserLook['stage'] {
    if (this.stage && distance(here, this.stage.end.position) < this.stage.end.radius) this.stage = undefined;
    return this.stage;
  }

  /** A search has failed, perhaps at the end of `wayThere`. Returns whether the vehicle is now to go and look. */
  afterFailure(wayThere: Vec3[] | undefined): boolean {
    const { sightReach } = this.context;
    const [gap, range] = [wayThere?.at(-1), VIEW_REACHES * sightReach];
    this.stage = undefined;
    if (!gap || this.gaps.length >= MAX_LOOKS || this.gaps.some((seen) => distance(seen, gap) < range)) return false;
    const path = wayThere!.slice(0, 1 + wayThere!.findLastIndex((point) => distance(point, gap) > range));
    if (path.length === 0 || distance(path[0], path.at(-1)!) < range) return false;
    this.gaps.push(gap);
    this.stage = { end: { position: path.at(-1)!, radius: sightReach }, path: path.slice(1, -1) };
    return true;
  }
}
