import { describeVelocity } from '../geometry/pose.ts';
import { Random } from '../geometry/random.ts';
import { subtract, type Vec3 } from '../geometry/vector.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import type { Scan } from '../mapping/scan.ts';
import type { MotionState } from '../motion/model.ts';
import type { BudgetLimits } from '../planning/budget.ts';
import type { Propagator } from '../planning/propagator.ts';
import { Commitment } from './commitment.ts';
import { Contingency } from './contingency.ts';
import { CourseKeeper } from '../planning/course-keeper.ts';
import { CurrentAllowance } from './current-allowance.ts';
import { reportPlace, reportSubmaps } from '../reporting/cycle-report.ts';
import { Dispatcher } from './dispatcher.ts';
import { Evasion } from './evasion.ts';
import { foresee, type Forecast } from '../planning/forecast.ts';
import { predictFrame, type Frame } from '../planning/frame.ts';
import { Itinerary } from '../tasks/itinerary.ts';
import { whyBlindAhead } from '../safety/launch-trust.ts';
import { Visibility } from '../safety/visibility.ts';
import { forgetUncertain, searchedIn, viewOf, waterColumnOf, type Views } from '../planning/map-views.ts';
import { reportedCovariance, type Navigation } from '../estimation/navigation.ts';
import { Nearby } from '../planning/nearby.ts';
import { DRIFT_HORIZON, SPARE_SPEED } from '../planning/open-water.ts';
import { choosePlan, type Choice } from '../planning/replan.ts';
import type { CycleReport, ManagerPorts } from '../reporting/reports.ts';
import { Retreat } from './retreat.ts';
import { RiskBudget } from './risk-budget.ts';
import { RiskLedger } from './risk-ledger.ts';
import { RouteReport } from '../reporting/route-report.ts';
import { PlanningContext } from '../planning/planning-context.ts';
import type { StandingPlan } from '../planning/standing-plan.ts';
import { StayKeeper } from './stay-keeper.ts';
import type { Coast, Goal, Handover, Orders, Task } from '../tasks/task.ts';
import { Track } from './track.ts';
import { TrafficKeeper } from './traffic-keeper.ts';
import { ViewMaker } from './view-maker.ts';
import { whatWentWrong, whyStalled } from '../reporting/wording.ts';

export interface CycleInput {
  /** The id of the dispatch that the vehicle is flying; 0 if it is waiting. */
  flying: number;
  /** Seconds from now to the planning frame: a period, or more over a slow link. */
  lookAhead: number;
  deadline?: BudgetLimits['deadline'];
  /**
   * What the vehicle is doing in place of the mission: staying, failing to stay, or being driven by someone else. The
   * cycle then only judges its risk, and takes one that is adrift to open water.
   */
  paused?: 'held' | 'adrift' | 'piloted';
  /** The velocity at which a paused vehicle has been found to move. */
  set?: Vec3;
  /** The tracking error on an axis that plans must leave room for, m, while that is more than the profile's. */
  trackingSigma?: number;
}

/** Wall-clock seconds that a search gets at least, after one has failed. */
const RETRY_SECONDS = 1;

/** The paper's loop: it takes in navigation and scans, and each cycle leaves the vehicle a safe trajectory. */
export class Manager {
  readonly map: CumulativeMap;
  readonly ledger: RiskLedger;
  private readonly context: PlanningContext;
  private readonly ports: ManagerPorts;
  private readonly random: Random;
  private readonly itinerary: Itinerary;
  private readonly course: CourseKeeper;
  private readonly stays: StayKeeper;
  private readonly commitment: Commitment;
  private readonly visibility: Visibility;
  private readonly dispatcher: Dispatcher;
  private readonly retreat: Retreat;
  private readonly contingency: Contingency;
  private readonly evasion: Evasion;
  private readonly traffic: TrafficKeeper;
  private readonly allowance: CurrentAllowance;
  private readonly budget: RiskBudget;
  private readonly track: Track;
  private readonly views: ViewMaker;
  private readonly routes = new RouteReport();
  private navigation!: Navigation;
  private plan: StandingPlan | undefined;
  /** The bound on the chance of collision along what remains of the plan. */
  private plannedRisk = 0;
  private isFlying = false;
  /** The orders have changed since the last route was shown. */
  private isAmended = false;

  /** `map` is one that was begun before this mission, for the same vehicle. */
  constructor(task: Task, prior: Obstacles, seed: number, ports: ManagerPorts, map?: CumulativeMap) {
    const context = (this.context = new PlanningContext(task, prior));
    const budget = (this.budget = new RiskBudget(task.pMission));
    this.ports = ports;
    this.random = new Random(seed);
    this.map = map ?? new CumulativeMap(task.map, context.dynamics.rates);
    this.ledger = new RiskLedger(context.clearRisk);
    this.track = new Track(context);
    this.itinerary = new Itinerary(context, {
      progress: (phase, goal) => ports.progress(phase, goal),
      decide: (kind, text) => ports.decide(kind, text),
      finish: (verdict, reason) => ports.finish(verdict, budget.isBroken ? `${reason}; the ${budget.breach}` : reason),
    });
    this.course = new CourseKeeper(context, this.itinerary, ports);
    this.commitment = new Commitment(context, ports);
    this.allowance = new CurrentAllowance(context, this.commitment);
    this.visibility = new Visibility(this.map, context);
    this.dispatcher = new Dispatcher(context, this.commitment, this.visibility, ports);
    const { itinerary, commitment, dispatcher, visibility } = this;
    this.stays = new StayKeeper({ context, itinerary, commitment, dispatcher, visibility, budget, ports });
    this.traffic = new TrafficKeeper(context, commitment, dispatcher, ports);
    this.retreat = new Retreat(context, this.visibility);
    this.contingency = new Contingency(
      { context, map: this.map, itinerary, dispatcher, visibility, retreat: this.retreat, ports },
      {
        planRetreat: (frame, views) => this.planRetreat(frame, views),
        returnHome: (reason) => this.returnHome(reason),
        dropPlan: () => this.dropPlan(),
      },
    );
    this.views = new ViewMaker(context, this.map, commitment, this.retreat);
    this.evasion = new Evasion(context, this.commitment, this.visibility, ports);
  }

  navigate(navigation: Navigation): void {
    this.navigation = navigation;
    this.map.moveTo(navigation.position, reportedCovariance(navigation));
    const isTracking = this.isFlying && this.context.dynamics.motionNoise;
    this.track.measure(navigation, isTracking ? this.commitment.followed(navigation) : undefined);
    const aim = this.plan?.end ?? subtract(this.itinerary.target.position, navigation.offset);
    const { index } = this.itinerary;
    if (this.itinerary.update(navigation, this.contingency.failures === 0 ? aim : undefined))
      this.dropPlan(index < (this.plan?.course?.last ?? 0) ? this.plan : undefined);
    if (this.isFlying && !this.itinerary.finished) this.heedCurrent();
  }

  /** Something thin may show only late, in space that had seemed free. That cannot wait for the next cycle. */
  sense(scan: Scan): void {
    const { map, context, navigation } = this;
    map.add(scan, context.task.vehicle.sensor, waterColumnOf(context.task.vehicle, navigation));
    const news = [...map.surprises, ...map.freshDoubts.flat()];
    if (this.itinerary.finished || !this.commitment.passesNear(navigation, news, context.sightReach)) return;
    this.keepSafePart(this.views.guarding(navigation), map.freshDoubts);
  }

  returnHome(reason: string): void {
    this.itinerary.turnBack(reason);
    this.dropPlan();
  }

  /** The goals already reached keep their places in the list. A new zone cannot wait for the next cycle. */
  amend(orders: Orders): void {
    const { context, itinerary } = this;
    const before = itinerary.target;
    context.amend(orders);
    itinerary.amend(before);
    this.visibility.heedPSafe();
    this.dropPlan();
    this.isAmended = true;
    if (this.isFlying && !itinerary.finished) this.keepSafePart(this.views.guarding(this.navigation));
  }

  /** Makes for `goal` in place of the mission, or without one, goes back to the mission. */
  divert(goal: Goal | undefined): void {
    this.itinerary.divert(goal);
    this.dropPlan();
    this.isAmended = true;
  }

  /** The route that the vehicle would take from where it is, to `goal` or else to its own target. Nothing is sent. */
  foresee(goal?: Goal): Forecast {
    const { context, map, navigation, itinerary, visibility, budget } = this;
    const view = { ...viewOf(map, searchedIn(map, context), context, navigation), biasAhead: context.committedLength };
    const riskBudget = itinerary.returning ? budget.left : budget.allowance;
    const propagator = context.propagator(view, { riskBudget, berth: context.berth, ...visibility.rules });
    const legs = goal ? [] : this.course.legs(navigation.position, navigation.offset);
    return foresee(context, propagator, navigation, goal ?? itinerary.target, legs, visibility.maxSlope);
  }

  /** Carries on a run that another manager began. Its map is not handed over. */
  takeOver(handover: Handover): void {
    this.itinerary.takeOver(handover);
    this.budget.spend((this.ledger.spent = handover.spentRisk));
  }

  allowForCoast(coast: Coast): void {
    this.context.task = { ...this.context.task, coast };
  }

  cycle(input: CycleInput): void {
    if (input.paused !== 'adrift') this.evasion.reset();
    if (!this.isFlying) this.allowance.reset(this.navigation);
    this.isFlying = !input.paused;
    this.context.allowForCurrent(this.navigation.current, input.paused === 'adrift' ? SPARE_SPEED : 1);
    if (input.paused) this.keepWatch(input);
    else this.flyOn(input);
  }

  private flyOn({ flying, lookAhead, deadline, trackingSigma }: CycleInput): void {
    const blindness = whyBlindAhead(this.context.task.vehicle);
    if (blindness) this.itinerary.finish('stopped', blindness);
    if (this.itinerary.finished) return;
    const { commitment, dispatcher, ledger, navigation, retreat, itinerary } = this;
    itinerary.goOn();
    this.isAmended = false;
    const adrift = this.checkTracking(flying) ? [] : commitment.ifUncorrected(navigation, lookAhead);
    const views = this.viewMap([...this.track.takeMeasured(), ...adrift], trackingSigma);
    this.keepSafePart(views.guarding);
    const frame = predictFrame(commitment.ahead(navigation, lookAhead), views.planning, lookAhead);
    this.track.extend(frame.approach.states);
    dispatcher.backOut.follow(frame);
    this.visibility.moveTo(frame.belief.state);
    Object.assign(views.planning.rules, this.visibility.rules);
    const isStaying = this.stays.cycle(navigation, frame, views.guarding);
    if (isStaying) this.dropPlan();
    const isFree = !isStaying && !dispatcher.isLooking(frame);
    if (isFree && retreat.isUnderWay) this.keepRetreating(frame, views);
    const choice = isFree && !retreat.isUnderWay ? this.replan(frame, views, deadline) : undefined;
    if (isFree) this.commit(frame, views.guarding, lookAhead);
    const { manoeuvre, ...traffic } = this.heedTraffic(frame, views);
    ledger.book(commitment.ahead(navigation, 2 * lookAhead), 2 * lookAhead, views.guarding, views.traffic);
    this.balanceBudget();
    this.ports.report?.({
      ...this.routes.of(
        frame,
        views,
        manoeuvre ?? this.remaining(frame),
        manoeuvre ? { search: choice?.search } : { ...choice },
      ),
      ...traffic,
      ...this.reportState(views, adrift),
      ...(dispatcher.hasLookUnderWay && { looking: true }),
      ...(isStaying && { waiting: Math.max(0, itinerary.stay!.left) }),
    });
  }

  private heedTraffic(frame: Frame, views: Views): ReturnType<TrafficKeeper['heed']> {
    if (!views.traffic) return {};
    const { itinerary, plan } = this;
    const intention = {
      states: this.remaining(frame),
      path: plan?.pathFrom(frame) ?? [],
      topSpeed: itinerary.target.speed ?? Infinity,
    };
    const heeded = this.traffic.heed(this.navigation, frame, views, intention);
    if (!heeded.manoeuvre) return heeded;
    itinerary.stay?.unsettle();
    this.leavePlanAt(-Infinity);
    // A craft in the way is no reason to give up the goal.
    this.contingency.failures = 0;
    return heeded;
  }

  /** What a pilot risks is not the mission's to pay for. Waiting is. */
  private keepWatch({ flying, lookAhead, paused, set }: CycleInput): void {
    const { commitment, context, evasion, navigation } = this;
    const isBooked = paused !== 'piloted' && !this.itinerary.finished;
    commitment.confirm(flying, navigation);
    this.leavePlanAt(-Infinity);
    this.itinerary.stay?.unsettle();
    this.ledger.isBeyondProfile ||= paused === 'adrift';
    const measured = this.track.takeMeasured();
    const views = this.viewMap(isBooked ? measured : []);
    const nearby = set || paused === 'adrift' ? new Nearby(context, this.map, navigation) : undefined;
    if (paused === 'adrift') evasion.cycle(navigation, set ?? [0, 0, 0], nearby!, views.guarding, lookAhead);
    const kept = { ...navigation, position: this.track.placeKept(navigation) };
    if (isBooked) this.ledger.book(commitment.ahead(kept, lookAhead), lookAhead, views.guarding, views.traffic);
    const traffic = this.traffic.warn(kept, views, paused === 'piloted');
    this.ports.report?.({
      lead: [],
      tree: [],
      paused: true,
      ...traffic,
      ...(this.isAmended && paused !== 'adrift' && this.showAmendment()),
      ...this.reportState(views, []),
      contactIn: set && nearby!.along(navigation.position, set, DRIFT_HORIZON).contact,
      ...(evasion.isUnderWay && { evading: true }),
    });
  }

  private showAmendment(): Pick<CycleReport, 'lead' | 'route' | 'foreseen'> {
    const { lead, route, reason } = this.foresee();
    this.isAmended = false;
    if (route)
      this.ports.decide('planned', `Once resumed, it will fly the route shown: ${route.length.toFixed(1)} m to go`);
    else this.ports.decide('no-plan', `No safe route once it is resumed: ${this.itinerary.namingGoal(reason!)}`);
    return { lead, route, foreseen: true };
  }

  private reportState(views: Views, adrift: MotionState[]): Omit<CycleReport, 'lead' | 'tree'> {
    return {
      ...reportPlace(this.context, this.navigation, views, adrift),
      committedUntil: this.commitment.end,
      spentRisk: this.ledger.spent,
      ...reportSubmaps(this.map, this.navigation),
    };
  }

  /** A hull is carried off for as long as it lies across a current, so this cannot wait for the next cycle. */
  private heedCurrent(): void {
    const { navigation } = this;
    const outdated = this.allowance.outdates(navigation);
    if (!outdated) return;
    this.context.allowForCurrent(navigation.current);
    this.leavePlanAt(-Infinity);
    if (outdated === 'trajectory') {
      this.dispatcher.stopFrom(navigation);
      this.ledger.restartAt(navigation.t);
    }
    const water = navigation.current ? `a current of ${describeVelocity(navigation.current)}` : 'still water';
    this.ports.decide('current', `${outdated === 'plan' ? 'Planning' : 'Stopping to plan'} for ${water}`);
  }

  /** Sets what the vehicle has done against what it was sent, and returns whether it tracks as its profile says. */
  private checkTracking(flying: number): boolean {
    const { commitment, ledger, navigation } = this;
    if (!commitment.confirm(flying, navigation)) this.leavePlanAt(-Infinity);
    const isPoor = this.track.isPoor(commitment);
    ledger.isBeyondProfile ||= isPoor;
    if (!this.dispatcher.restartIfAstray(navigation)) return !isPoor;
    ledger.restartAt(navigation.t);
    this.leavePlanAt(-Infinity);
    return false;
  }

  /** The cumulative map from the present pose. The `measured` track is booked against it first. */
  private viewMap(measured: MotionState[], trackingSigma?: number): Views {
    const { map, context, navigation, budget } = this;
    forgetUncertain(map, context);
    const solids = this.views.solids(navigation);
    this.ledger.bookTrack(measured, context.propagator({ ...solids, trackingVariance: 0 }, {}));
    this.balanceBudget();
    // The way home has been seen, and where there is no way out nothing need be kept for one.
    const riskBudget = this.itinerary.returning || this.retreat.isImpossible ? budget.left : budget.allowance;
    const isWary = this.dispatcher.waryCycles-- > 0;
    return this.views.all(navigation, solids, { riskBudget, isWary, trackingSigma, blind: this.visibility.blind() });
  }

  private balanceBudget(): void {
    const { budget, ledger } = this;
    if (budget.spend(ledger.byObstacles, ledger.byTraffic)) this.ports.decide('promise-broken', `The ${budget.breach}`);
    if (ledger.peakRisk > this.context.clearRisk) return;
    budget.settle();
    this.retreat.isImpossible = false;
    if (budget.isOnlyForHome && !this.itinerary.returning)
      this.contingency.escalate('too much risk has been taken to go on');
  }

  private keepSafePart(guarding: Propagator, doubts?: Vec3[]): void {
    this.leavePlanAt(this.dispatcher.keepSafePart(this.navigation, guarding, this.stretchBudget, doubts));
  }

  private replan(frame: Frame, views: Views, given: CycleInput['deadline']): Partial<Choice> {
    const { context, contingency, itinerary, visibility } = this;
    // Being late costs a stop, but failing again for want of time would cost the mission.
    const deadline =
      given && contingency.failures > 0 ? { ...given, seconds: Math.max(given.seconds, RETRY_SECONDS) } : given;
    const { planner } = context.task;
    this.course.sound({ map: this.map, navigation: this.navigation }, visibility.maxSlope);
    const problem = context.problem(views.planning, frame.belief, itinerary.target, this.random, visibility.maxSlope);
    if (!itinerary.returning || itinerary.isDiverted) problem.parkingRisk = context.clearRisk;
    if (this.dispatcher.isHindered && this.plan?.course) {
      this.course.giveWay();
      this.plan = undefined;
    }
    const terms = { planner, deadline, course: this.course, guarding: views.guarding, near: context.nearLength };
    const choice = choosePlan(this.plan, frame, problem, terms);
    const { chosen, risk, search, fault } = choice;
    if (chosen && chosen !== this.plan) {
      const length = `${search!.solution!.length.toFixed(1)} m to go`;
      if (!this.plan) this.ports.decide('planned', `Planned a route: ${length}`);
      else if (fault) this.ports.decide('replanned', `Replanned: ${whatWentWrong(fault, this.navigation)}; ${length}`);
    }
    [this.plan, this.plannedRisk] = [chosen ?? this.plan, risk];
    if (!chosen) contingency.fail(search!.reason!, frame, views);
    else if (this.dispatcher.isStalled) contingency.fail(whyStalled(this.navigation), frame, views);
    else if (this.retreat.isTooFrequent) contingency.fail('every way that was tried proved too tight', frame, views);
    else if (this.isTooFarIn(frame, views))
      contingency.fail(
        'the far end of this narrow way is not in sight, and p_mission’s risk is needed for the way back',
        frame,
        views,
      );
    else contingency.failures = 0;
    return contingency.failures === 0 ? choice : { search };
  }

  private isTooFarIn(frame: Frame, views: Views): boolean {
    const { budget, retreat } = this;
    if (this.itinerary.returning || retreat.isImpossible) return false;
    return retreat.isLastChance(frame, views, this.plan!.statesFrom(frame)!, [this.track.wayBack], budget);
  }

  private commit(frame: Frame, guarding: Propagator, lookAhead: number): void {
    const remaining = this.remaining(frame);
    if (!remaining) return;
    guarding.rules.retreating = this.retreat.isUnderWay;
    guarding.limitBudgetTo(this.stretchBudget);
    this.plan!.keptUntil = this.dispatcher.commit(frame, remaining, guarding, lookAhead);
  }

  private keepRetreating(frame: Frame, views: Views): void {
    const { retreat, dispatcher } = this;
    const isNeeded = retreat.isNeeded(frame, views);
    if (isNeeded && !dispatcher.isStalled && this.planRetreat(frame, views)) return;
    [retreat.isUnderWay, retreat.isImpossible, this.plan] = [false, isNeeded, undefined];
    dispatcher.reset();
  }

  private planRetreat(frame: Frame, views: Views): boolean {
    const paths = [this.plan?.pathFrom(frame) ?? [], this.track.wayBack];
    this.plan = this.retreat.plan(frame, views, paths, this.budget) ?? this.plan;
    return this.retreat.isUnderWay;
  }

  private get stretchBudget(): number {
    return this.retreat.isUnderWay ? Infinity : this.budget.forStretchOf(this.plannedRisk);
  }

  private remaining(frame: Frame): MotionState[] | undefined {
    return this.contingency.failures === 0 || this.retreat.isUnderWay ? this.plan?.statesFrom(frame) : undefined;
  }

  private leavePlanAt(time: number): void {
    if (this.plan) this.plan.keptUntil = Math.min(this.plan.keptUntil, time);
  }

  /** Starts afresh for a new target, with the plan that is `kept`, if one leads on to it. */
  private dropPlan(kept?: StandingPlan): void {
    [this.plan, this.contingency.failures] = [kept, 0];
    this.dispatcher.reset();
    this.retreat.reset();
  }
}
