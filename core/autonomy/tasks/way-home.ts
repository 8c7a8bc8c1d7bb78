import type { Ball } from '../geometry/ball.ts';
import { distance, pathLength, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { Trail } from '../motion/trail.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** A stage is at most this share of the length that the latest scans bear on. Its end is widened by this many sigmas of drift. */
const [LONGEST_SHARE, DRIFT_SIGMAS] = [0.5, 1];
/** A route may be this many times as long as its stage. After this many failures the way may be shut, and any will do. */
const [DETOUR, DETOUR_FAILURES] = [1.5, 7];

interface Stage {
  /** Absent for the last, which ends at home. */
  end?: Ball;
  path: Vec3[];
  /** Metres. A longer route is a gamble on space that has not been seen. */
  longest: number;
}

/**
 * The way that the vehicle came, in stages. Its far part was passable once, so that cannot veto the next stage, which is
 * planned on what the sensor shows now. A stage for which there is no route is halved, and so the vehicle gets a closer look.
 */
export class WayHome {
  private readonly context: PlanningContext;
  private readonly radius: number;
  /** From where the vehicle turned back, about a radius apart, with every loop cut out. */
  private readonly points: Vec3[] = [];
  private passed = 0;
  private end: number | undefined;
  private failures = 0;
  private length: number;

  constructor(trail: Trail, context: PlanningContext) {
    this.context = context;
    this.radius = Math.max(context.task.vehicle.radius, 2 * context.scale);
    this.length = LONGEST_SHARE * context.nearLength;
    const all: Vec3[] = [];
    for (const point of trail.map(toVec3))
      if (all.length === 0 || distance(all.at(-1)!, point) >= this.radius) all.push(point);
    for (let i = all.length - 1; i >= 0; i--) {
      const here = all[i];
      this.points.push(here);
      i = all.findIndex((point) => distance(point, here) < this.radius);
    }
  }

  /** The next stage for a vehicle that has come to `here`. Drift may have moved the trail by `sigma` metres. */
  stageFrom(here: Vec3, sigma: number): Stage {
    const { points, context } = this;
    const radius = this.radius + DRIFT_SIGMAS * sigma;
    const away = (index: number): number => (points[index] ? distance(points[index], here) : Infinity);
    for (let i = this.passed; i <= (this.end ?? 0); i++) if (away(i) < away(this.passed)) this.passed = i;
    if (this.end !== undefined && away(this.end) <= Math.max(this.length / 2, radius + this.radius)) {
      this.length = Math.min(2 * Math.max(this.length, this.radius), LONGEST_SHARE * context.nearLength);
      [this.end, this.failures] = [undefined, 0];
    }
    if (this.end === undefined) {
      this.end = this.passed + Math.floor(this.length / this.radius);
      while (away(this.end) <= Math.max(this.length / 2, radius + this.radius)) this.end++;
    }
    const path = points.slice(this.passed + 1, this.end);
    const longest = this.failures < DETOUR_FAILURES ? DETOUR * (pathLength([here, ...path]) + 2 * radius) : Infinity;
    return { end: points[this.end] && { position: points[this.end], radius }, path, longest };
  }

  /** No route was found for the stage. If the shortest has none, its end may lie in a doorway, so the longest is tried again. */
  shorten(): void {
    const { radius, points, passed, context } = this;
    const half = Math.min(this.length, (points.length - passed) * radius) / 2;
    this.length = this.length < radius ? LONGEST_SHARE * context.nearLength : half;
    [this.end, this.failures] = [undefined, this.failures + 1];
  }
}
