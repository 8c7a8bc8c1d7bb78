import { transform, untransform, type Transform } from '../geometry/transform.ts';
import { abreast, distance, lerp, toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import type { Goal } from '../tasks/task.ts';
import { BottomFollowing, type Soundings } from './bottom-following.ts';
import type { BudgetLimits } from './budget.ts';
import { planCourse, type Leg } from './course.ts';
import type { PlanStart } from './plan-start.ts';
import type { SearchResult } from './planner.ts';
import type { PlanningContext } from './planning-context.ts';
import type { Problem } from './problem.ts';
import type { Propagator } from './propagator.ts';
import type { CourseMark, StandingPlan } from './standing-plan.ts';

/** A course goes on past the present goal for this many times the length to which the vehicle is committed. */
const ONWARD_LENGTHS = 2;
/** Of the map's scale: how far corrections may move the line under a course, and how near it the vehicle is on it. */
const [MOVED_SCALES, ON_LINE_SCALES] = [0.2, 1];
/** A plan keeps its altitude within this share of the map's scale. */
const ON_HEIGHT_SCALES = 0.5;
/** Cycles for which the ordinary search has its way, once a course has left the vehicle unable to set off. */
const RESPITE_CYCLES = 10;
/** A way round is laid out again every so many cycles, as its far side shows, and taken if it rejoins this much sooner. */
const [REJOIN_CYCLES, REJOIN_SCALES] = [3, 2];

/** The legs from goal `first` on that are flown as one, up to `onward` metres beyond that goal. None if it is ordinary. */
export function legsFrom(
  goals: Goal[],
  first: number,
  home: Vec3,
  placed: Transform,
  onward: number = Infinity,
): Leg[] {
  const legs: Leg[] = [];
  for (let i = first, length = 0; i < goals.length; i++) {
    const { position, radius, speed, straight, pass, altitude } = goals[i];
    const before = goals[i - 1]?.position ?? home;
    const goal = { position: untransform(position, placed), radius };
    legs.push({ goal, speed, altitude, lineFrom: straight ? untransform(before, placed) : undefined });
    if (i > first) length += distance(before, position);
    if (!pass || length > onward || goals[i + 1]?.inspect || goals[i + 1]?.explore) break;
  }
  return isCourse(legs) ? legs : [];
}

const isCourse = (legs: Leg[]): boolean => legs.length > 1 || (legs[0]?.lineFrom ?? legs[0]?.altitude) !== undefined;

/** Flies as much of `legs` as it can. */
export function longestCourse(
  problem: Problem,
  legs: Leg[],
  budget: BudgetLimits,
  solids?: Propagator,
): { result: SearchResult; count: number } | undefined {
  for (const count of new Set([legs.length, Math.min(2, legs.length), 1])) {
    const result = isCourse(legs.slice(0, count)) && planCourse(problem, legs.slice(0, count), budget, solids);
    if (result) return { result, count };
  }
  return undefined;
}

/** Keeps a flying vehicle to its goals' `straight`, `pass` and `altitude`, where that is safe. The ordinary search does the rest. */
export class CourseKeeper {
  private readonly context: PlanningContext;
  private readonly itinerary: Itinerary;
  private readonly ports: Pick<ManagerPorts, 'decide'>;
  private readonly bottom: BottomFollowing;
  private soundings: (Soundings & { maxSlope: number }) | undefined;
  private goal: Goal | undefined;
  /** Metres of the present line that are behind the vehicle. It never goes back for them. */
  private done = 0;
  private isOnLine = true;
  /** It was sent elsewhere, and takes up the line where it left it. */
  private isAway = false;
  /** It went by the present goal without meeting p_goal, so it now stops there. */
  private hasMissed = false;
  private respite = 0;
  private cycles = 0;
  private hasTold = false;

  constructor(context: PlanningContext, itinerary: Itinerary, ports: Pick<ManagerPorts, 'decide'>) {
    this.ports = ports;
    this.context = context;
    this.itinerary = itinerary;
    this.bottom = new BottomFollowing(context);
  }

  /** Call this before each plan. It moves the goals that have an altitude to that height over the bottom, as now known. */
  sound(soundings: Soundings, maxSlope: number): void {
    this.soundings = { ...soundings, maxSlope };
    const { navigation } = soundings;
    const { goals } = this.context.task;
    if (goals[this.itinerary.index].altitude === undefined) return;
    this.legs(navigation.position, navigation).forEach(({ goal, altitude }, i) => {
      if (altitude !== undefined) this.context.moveGoal(this.itinerary.index + i, transform(goal.position, navigation));
    });
  }

  /** Leaves the next few cycles to the ordinary search. */
  suspend(): void {
    this.respite = RESPITE_CYCLES;
  }

  /** The problem against which `plan` is checked again. Undefined if it will no longer pass the present goal. */
  problemOf(plan: StandingPlan, planStart: PlanStart, problem: Problem): Problem | undefined {
    const { course } = plan;
    if (!course || course.last === this.itinerary.index) return problem;
    const states = plan.statesFrom(planStart);
    const { position, radius } = this.context.task.goals[course.last];
    if (!states || enters([...planStart.approach.states, ...states], problem))
      return { ...problem, goal: { position: untransform(position, placingOf(problem)), radius } };
    this.hasMissed = true;
    return undefined;
  }

  /** A new course, if the leg asks for one and `valid`, the plan that still holds, will not do. */
  renew(
    planStart: PlanStart,
    problem: Problem,
    valid: StandingPlan | undefined,
    budget: BudgetLimits,
    solids: Propagator,
  ): { result: SearchResult; course: CourseMark } | undefined {
    const { itinerary, context } = this;
    const [placed, here] = [placingOf(problem), toVec3(planStart.state)];
    let [first, legs] = [itinerary.index, this.legs(here, placed)];
    if (this.respite-- > 0 || legs.length === 0) return undefined;
    const kept = valid?.course;
    const isShort = kept && kept.last === first && legs.length > 1;
    const shift = kept ? distance(transform(here, kept.placed), transform(here, placed)) : 0;
    const hasMoved = this.isOnLine && shift > MOVED_SCALES * context.scale;
    const isDue = !kept || isShort || hasMoved;
    const astray =
      isDue || (++this.cycles % REJOIN_CYCLES > 0 && !legs[0].heightAt)
        ? 0
        : this.metresOff(legs[0], valid.statesFrom(planStart)!);
    if (!isDue && astray === 0) return undefined;
    // The vehicle is committed to passing this goal before the plan’s start.
    if (legs.length > 1 && enters(planStart.approach.states, problem)) [first, legs] = [first + 1, legs.slice(1)];
    const direct = first > itinerary.index && !isCourse(legs) && planCourse(problem, legs, budget, solids);
    const found = direct ? { result: direct, count: 1 } : longestCourse(problem, legs, budget, solids);
    if (!found && !kept) this.tell(legs);
    if (!found || (kept && stopsOnTheWay(found.result.solution!.states))) return undefined;
    const gain = astray - this.metresOff(legs[0], found.result.solution!.states);
    if (!isDue && gain < REJOIN_SCALES * context.scale) return undefined;
    return { result: found.result, course: { last: first + found.count - 1, placed } };
  }

  /** Those that lie ahead of a vehicle that has come to `here`. */
  legs(here: Vec3, placed: Transform): Leg[] {
    const { itinerary, context } = this;
    const { step, index, home, target } = itinerary;
    this.isAway ||= itinerary.isDiverted;
    if (itinerary.isDiverted || itinerary.returning || (step && !step.lineFrom)) return [];
    if (this.goal !== target) this.begin(target);
    const legs = step
      ? legsFrom([{ ...target, straight: true }], 0, step.lineFrom!, placed)
      : legsFrom(context.task.goals, index, home.position, placed, ONWARD_LENGTHS * context.committedLength);
    const { lineFrom, goal } = legs[0] ?? {};
    if (lineFrom) legs[0].lineFrom = this.follow(here, lineFrom, goal.position);
    const { soundings } = this;
    if (soundings)
      this.bottom.drape(legs, here, Math.min(soundings.maxSlope, context.dynamics.model.maxSlope), soundings);
    return this.hasMissed ? legs.slice(0, 1).filter((leg) => leg.lineFrom) : legs;
  }

  /** How much of `states` is flown off the leg's line, up to its goal. */
  private metresOff({ lineFrom, goal, heightAt }: Leg, states: MotionState[]): number {
    const arrival = states.findIndex((state) => distance(toVec3(state), goal.position) < goal.radius);
    const isOff = ({ x, y, z }: MotionState): boolean =>
      heightAt
        ? Math.abs(z - heightAt(x, y)) > ON_HEIGHT_SCALES * this.context.scale ||
          (!!this.goal?.straight && !this.isOn([x, y, z], lineFrom!, goal.position))
        : !this.isOn([x, y, z], lineFrom!, goal.position);
    const off = lineFrom ? states.slice(0, arrival).filter(isOff) : [];
    return off.reduce((sum, { speed }) => sum + speed * STEP, 0);
  }

  private isOn(point: Vec3, a: Vec3, b: Vec3): boolean {
    const { dynamics, scale } = this.context;
    const isPlan = dynamics.model.holdsZ || this.goal?.altitude !== undefined;
    const [place, from, to] = [point, a, b].map((each) => (isPlan ? (each.with(2, 0) as Vec3) : each));
    return distance(place, abreast(place, from, to)) < ON_LINE_SCALES * scale;
  }

  private tell([{ lineFrom, altitude }, next]: Leg[]): void {
    const lost = [altitude ? 'keep its altitude' : lineFrom && 'keep to the line', next && 'pass without stopping']
      .filter(Boolean)
      .join(' and ');
    if (!this.hasTold && lost)
      this.ports.decide('replanned', `Goal ${this.itinerary.index + 1}: no safe way is known yet to ${lost}`);
    this.hasTold = true;
  }

  private begin(goal: Goal): void {
    // An amendment that leaves the goal where it was leaves the line too.
    if (!this.goal || distance(goal.position, this.goal.position) > 0)
      [this.done, this.isOnLine, this.isAway, this.hasMissed, this.hasTold] = [0, true, false, false, false];
    this.goal = goal;
  }

  /** Returns where the rest of the line from `a` to `b` begins, for a vehicle that is at `here`. */
  private follow(here: Vec3, a: Vec3, b: Vec3): Vec3 {
    if (!this.isAway) this.done = Math.max(this.done, distance(a, abreast(here, a, b)));
    const share = Math.min(1, this.done / (distance(a, b) || 1));
    const rest = lerp(a, b, share);
    this.isOnLine = this.isOn(here, rest, b);
    if (distance(here, rest) < this.context.committedLength + this.context.scale) this.isAway = false;
    return rest;
  }
}

/** Where the odometry frame lies in the world. */
const placingOf = ({ propagator }: Problem): Transform => propagator.check.surroundings.frame;

function enters(states: readonly MotionState[], { goal }: Problem): boolean {
  return states.some((state) => distance(toVec3(state), goal.position) < goal.radius);
}

function stopsOnTheWay(states: MotionState[]): boolean {
  return states.some(({ speed }, i) => i > 0 && speed > 0 && states[i - 1].speed === 0 && states[0].speed > 0);
}
