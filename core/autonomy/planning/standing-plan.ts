import type { Transform } from '../geometry/transform.ts';
import { distance, toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { indexAt, type Trajectory } from '../motion/trajectory.ts';
import type { Belief } from './belief.ts';
import { endingCost } from './final-approach.ts';
import type { PlanStart } from './plan-start.ts';
import type { Problem } from './problem.ts';
import { isInGoal } from './sst.ts';

export interface Recheck {
  /** Of what remains; Infinity if it can no longer be flown. */
  cost: number;
  /** Its remaining path, for the search to try first. */
  hint?: Vec3[];
  /** The first belief on it that has become invalid. */
  fault?: Belief;
  /** Set if only this many steps were checked, and the rest is taken to be as it was. */
  nearSteps?: number;
}

/** How a long plan is checked. */
export interface Pace {
  /** Metres ahead within which the map may have changed, and which are checked in every cycle. */
  near: number;
  /** Seconds between cycles. */
  period: number;
}

/** The last check of a whole plan: its cost and risk up to each state from `first` on. */
interface Review {
  time: number;
  first: number;
  length: number;
  costs: number[];
  risks: number[];
}

/** A plan of up to this many times `near` is reviewed in every cycle. */
const SHORT_NEARS = 3;
/** A near part that has grown dearer by this factor has something new beside it, and may be worth bettering. */
const DEARER = 1.01;

/** After each search that fails to better a plan, the next waits twice as long, up to this many cycles. */
const LONGEST_WAIT = 8;
/** A plan whose whole cost has grown by this factor since the last search is searched for again at once. */
const OUTDATED = 1.02;

/** Which goal a plan ends in, and where the odometry frame lay in the world when it was made. */
export interface CourseMark {
  last: number;
  placed: Transform;
}

/** The whole plan to the goal, unknown space and all. The vehicle is only ever committed to its first part. */
export class StandingPlan {
  /** The vehicle keeps to the plan's timing up to this time. Later it brakes, and the plan is only a path. */
  keptUntil: number;
  /** Set if it keeps to a line, or passes goals. */
  readonly course: CourseMark | undefined;
  private readonly trajectory: Trajectory;
  private review: Review | undefined;
  /** The plan as it stood at the last search that did not better it, and the cycles until the next. */
  private unbeaten: { review: Review; wait: number } | undefined;

  constructor(planStart: PlanStart, states: MotionState[], course?: CourseMark) {
    this.course = course;
    this.trajectory = { start: planStart.time, states };
    this.keptUntil = planStart.time;
  }

  get end(): Vec3 {
    return toVec3(this.trajectory.states.at(-1)!);
  }

  /** The states from the plan’s start on, if the vehicle is still on the plan there. */
  statesFrom({ time }: PlanStart): MotionState[] | undefined {
    return time > this.keptUntil + STEP / 2 ? undefined : this.trajectory.states.slice(this.indexAt(time));
  }

  /** The path that lies ahead of the plan’s start. */
  pathFrom(planStart: PlanStart): Vec3[] {
    const here = toVec3(planStart.state);
    const path = this.trajectory.states.slice(this.indexAt(Math.min(planStart.time, this.keptUntil))).map(toVec3);
    let nearest = 0;
    while (nearest < path.length - 1 && distance(path[nearest + 1], here) <= distance(path[nearest], here)) nearest++;
    return path.slice(nearest + 1);
  }

  recheck(planStart: PlanStart, problem: Problem): Recheck {
    this.review = undefined;
    const hint = this.pathFrom(planStart);
    const states = this.statesFrom(planStart);
    if (!states) return { cost: Infinity, hint };
    const belief = problem.start.clone();
    const [costs, risks] = [[belief.cost], [belief.totalRisk]];
    for (let i = 1; i < states.length; i++) {
      if (!problem.propagator.moveTo(belief, states[i])) return { cost: Infinity, hint, fault: belief };
      costs.push(belief.cost);
      risks.push(belief.totalRisk);
    }
    if (!isInGoal(belief, problem)) return { cost: Infinity, hint };
    this.review = { time: planStart.time, first: this.indexAt(planStart.time), length: belief.length, costs, risks };
    return { cost: belief.cost + endingCost(problem, belief), hint };
  }

  /**
   * Checks only the near part of a long plan. A plan of n times `near` is reviewed whole in every nth cycle, so a cycle's
   * mean cost does not grow with the leg. Undefined if a review is due, or the near part calls for one.
   */
  checkNear(planStart: PlanStart, { propagator, start }: Problem, { near, period }: Pace): Recheck | undefined {
    const { review, trajectory } = this;
    if (!review || review.length <= SHORT_NEARS * near || planStart.time > this.keptUntil + STEP / 2) return undefined;
    if (planStart.time >= review.time + (period * review.length) / near) return undefined;
    const [from, belief] = [this.indexAt(planStart.time), start.clone()];
    let to = from;
    while (belief.length < near)
      if (++to >= trajectory.states.length || !propagator.moveTo(belief, trajectory.states[to])) return undefined;
    const between = (sums: number[], start: number, end: number): number =>
      sums[end - review.first] - sums[start - review.first];
    const last = trajectory.states.length - 1;
    const risk = belief.totalRisk + between(review.risks, to, last);
    if (!(belief.cost <= DEARER * between(review.costs, from, to) && risk <= propagator.rules.riskBudget))
      return undefined;
    return { cost: belief.cost + between(review.costs, to, last), nearSteps: to - from };
  }

  /**
   * Whether to search for a better plan, after a `recheck`. Unseen space counts as free, so what is seen seldom opens a
   * shorter way: a plan that was the best stays so until it grows dearer.
   */
  isDueForSearch(period: number): boolean {
    const { review: now, unbeaten } = this;
    if (!now || !unbeaten) return true;
    const { time, first, costs } = unbeaten.review;
    const isOutdated = now.costs.at(-1)! > OUTDATED * (costs.at(-1)! - costs[now.first - first]);
    return isOutdated || now.time > time + (unbeaten.wait - 0.5) * period;
  }

  /** A search has found nothing better. */
  markUnbeaten(): void {
    const { review, unbeaten } = this;
    this.unbeaten = review && { review, wait: Math.min(LONGEST_WAIT, 2 * (unbeaten?.wait ?? 2)) };
  }

  private indexAt(time: number): number {
    return Math.min(this.trajectory.states.length - 1, Math.max(0, indexAt(this.trajectory, time)));
  }
}
