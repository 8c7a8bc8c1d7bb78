import { positionCovariance, type Navigation } from '../estimation/navigation.ts';
import type { Ball } from '../geometry/ball.ts';
import { Random } from '../geometry/random.ts';
import { untransform } from '../geometry/transform.ts';
import { toVec3, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { BudgetLimits } from '../planning/budget.ts';
import { CourseKeeper } from '../planning/course-keeper.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { levelled, type Problem } from '../planning/problem.ts';
import type { Propagator } from '../planning/propagator.ts';
import { choosePlan, type Choice } from '../planning/replan.ts';
import { StandingPlan } from '../planning/standing-plan.ts';
import { steered, type Steering } from '../planning/steered.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { whatWentWrong } from '../reporting/wording.ts';
import type { Certificate, Snapshot } from '../safety/certificate.ts';
import type { Visibility } from '../safety/visibility.ts';
import { CloserLook } from '../tasks/closer-look.ts';
import { HeightChange } from '../tasks/height-change.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import { WayHome } from '../tasks/way-home.ts';

/** A motion that a task steers is this many times as long as the vehicle is committed to. The rest may serve as its backup. */
const STEERED_COMMITMENTS = 2;

/** Keeps the plan to the itinerary's target, and knows for how long the vehicle is on it. */
export class Router {
  plan: StandingPlan | undefined;
  readonly course: CourseKeeper;
  private readonly context: PlanningContext;
  private readonly map: CumulativeMap;
  private readonly itinerary: Itinerary;
  private readonly ports: Pick<ManagerPorts, 'decide'>;
  private readonly random: Random;
  /** Set once a search for the whole way home has failed. */
  private wayHome: WayHome | undefined;
  private closerLook: CloserLook;
  private heightChange: HeightChange;

  constructor(
    context: PlanningContext,
    map: CumulativeMap,
    itinerary: Itinerary,
    seed: number,
    ports: Router['ports'],
  ) {
    this.context = context;
    this.map = map;
    this.itinerary = itinerary;
    this.ports = ports;
    this.random = new Random(seed);
    this.course = new CourseKeeper(context, itinerary, ports);
    this.closerLook = new CloserLook(context);
    this.heightChange = new HeightChange(context);
  }

  /** For a new target, with the plan that is `kept`, if one leads on to it. */
  startAfresh(kept: StandingPlan | undefined): void {
    this.plan = kept;
    this.closerLook = new CloserLook(this.context);
    this.heightChange = new HeightChange(this.context);
  }

  /** The vehicle is making runs to see its way to the goal's height, so it has not arrived, even if it is inside the goal. */
  get isChangingHeight(): boolean {
    return this.heightChange.isUnderWay;
  }

  /** Checks the plan from the plan’s start, and searches for a better one. */
  replan(
    navigation: Navigation,
    { visibility, obstacles }: Snapshot,
    planStart: PlanStart,
    search: Propagator,
    deadline: BudgetLimits['deadline'],
  ): Choice {
    const { context, itinerary, course, map, ports } = this;
    course.sound({ map, navigation }, visibility.maxSlope);
    const step = itinerary.isDiverted ? undefined : itinerary.step;
    if (step?.steering) return this.steer(step.steering, planStart, search);
    const start = search.begin(planStart.state, planStart.drift);
    const problem = context.problem(search, start, itinerary.target, this.random, visibility.maxSlope);
    const { home: isHomeward } = itinerary.target;
    problem.arrivalVariance = itinerary.home.arrivalVariance(itinerary.target, navigation);
    if (!isHomeward) this.wayHome = undefined;
    const here = toVec3(planStart.state);
    const way = this.wayHome?.stageFrom(here, positionCovariance(navigation).widestSigma());
    const isHoverer = this.isHoveringScanner(visibility);
    const run =
      isHoverer && !way
        ? this.heightChange.stageFrom(planStart.state, problem.goal, search.check, visibility.maxSlope)
        : undefined;
    const stage: { end?: Ball; path?: Vec3[] } | undefined = way ?? run ?? this.closerLook.stageFrom(here);
    // A stage's end is only a place on the map, so how sure the vehicle is of its place in the world does not matter.
    if (stage?.end) [problem.goal, problem.confidence] = [stage.end, 0];
    else problem.parkingRisk = context.clearRisk;
    if (step) problem.confidence = 0;
    const terms = {
      planner: context.task.planner,
      deadline,
      course: stage && !way ? undefined : course,
      solids: obstacles,
      near: context.nearLength,
      hint: stage?.path ?? step?.path?.map((place) => untransform(place, navigation)),
      longest: way?.longest,
    };
    const onLevel = isHoverer && this.isAtHeight(problem) && choosePlan(this.plan, planStart, levelled(problem), terms);
    const choice = onLevel && onLevel.chosen ? onLevel : choosePlan(this.plan, planStart, problem, terms);
    const { chosen, fault } = choice;
    if (chosen && chosen !== this.plan) {
      const length = `${choice.search!.solution!.length.toFixed(1)} m to go`;
      if (!this.plan && !step) ports.decide('planned', `Planned a route: ${length}`);
      else if (fault && !step) ports.decide('replanned', `Replanned: ${whatWentWrong(fault, navigation)}; ${length}`);
    }
    if (!chosen && run) this.heightChange.giveUp();
    else if (!chosen && !isHomeward && this.closerLook.afterFailure(choice.search?.wayThere))
      ports.decide('looking', 'The way on seems too tight, so it goes for a closer look');
    if (!chosen && isHomeward) this.wayHome?.shorten();
    if (!chosen && isHomeward) this.wayHome ??= new WayHome(planStart.trail, context);
    this.plan = chosen ?? this.plan;
    return choice;
  }

  /** A task's own motion takes the place of a search. Like any plan, it is sent only as far as the verifier allows. */
  private steer(steering: Steering, planStart: PlanStart, search: Propagator): Choice {
    const { committedLength, task } = this.context;
    const seconds = (STEERED_COMMITMENTS * committedLength) / task.vehicle.limits.maxSpeed;
    this.plan = new StandingPlan(planStart, steered(planStart.state, steering, seconds, search));
    return { chosen: this.plan, search: undefined };
  }

  private isHoveringScanner({ trust }: Visibility): boolean {
    const hovers = this.context.task.vehicle.model === 'multirotor';
    return hovers && trust.spot.levelOnly && this.itinerary.target.altitude === undefined;
  }

  /** A level scanner maps only a band of each pile, so a search in three dimensions would take it under or over them. */
  private isAtHeight({ start, goal }: Problem): boolean {
    const rise = Math.abs(goal.position[2] - start.state.z);
    return rise < Math.min(goal.radius / 4, Math.max(this.context.scale, 2 * this.context.task.vehicle.trackingSigma));
  }

  /** The vehicle has been sent `certificate`, for the plan's `states`. */
  keepTo(states: readonly MotionState[], certificate: Certificate): void {
    const { start, branch, retreat } = certificate;
    const isToItsEnd = branch === states.length - 1 && !retreat && states[branch].speed === 0;
    this.plan!.keptUntil = isToItsEnd ? Infinity : start + branch * STEP;
    if (this.heightChange.setsOff())
      this.ports.decide('looking', 'Making level runs, to see the way to the goal’s height');
  }

  leaveAt(time: number): void {
    if (this.plan) this.plan.keptUntil = Math.min(this.plan.keptUntil, time);
  }

  /** A course that keeps the vehicle from setting off gives way to the ordinary search. */
  loosen(): void {
    if (!this.plan?.course) return;
    this.course.suspend();
    this.plan = undefined;
  }
}
