import { reportedCovariance, type Navigation } from '../estimation/navigation.ts';
import { describeVelocity, placePoints } from '../geometry/pose.ts';
import { turned, untransform } from '../geometry/transform.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import type { Scan } from '../mapping/scan.ts';
import type { MotionState } from '../motion/model.ts';
import { TOO_BUSY } from '../planning/budget.ts';
import type { Failure } from '../planning/explain.ts';
import { foresee, type Forecast } from '../planning/forecast.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import { hopelessGoal } from '../planning/goal-sizes.ts';
import { forgetUncertain, levelsOf, waterColumnOf } from '../planning/map-views.ts';
import { SPARE_SPEED } from '../planning/open-water.ts';
import { PlanningContext } from '../planning/planning-context.ts';
import type { StandingPlan } from '../planning/standing-plan.ts';
import type { CycleReport, ManagerPorts } from '../reporting/reports.ts';
import { routeAsSent } from '../reporting/route-report.ts';
import { whyBackedOut, whyStalled } from '../reporting/wording.ts';
import { whyBlindAhead } from '../safety/launch-trust.ts';
import { Itinerary } from '../tasks/itinerary.ts';
import type { Coast, Goal, Handover, Orders, Task } from '../tasks/task.ts';
import { type Activity, type Ruling } from './arbiter.ts';
import { CurrentWatch } from './current-watch.ts';
import { Helm, type CycleInput } from './helm.ts';
import type { Ledger } from './ledger.ts';
import { PausedWatch } from './paused-watch.ts';
import { PilotCycle } from './pilot-cycle.ts';
import { TaskRunner } from './task-runner.ts';

/** Wall-clock seconds that a search gets at least, after one has failed. */
const RETRY_SECONDS = 1;
/** The behaviours whose own motion is shown in place of the plan. */
const SHOWN_AS_ROUTE = ['giveWay', 'climb', 'recover', 'retrace'];

/** The paper's loop: it takes in navigation and scans, and each cycle leaves the vehicle a certified trajectory. */
export class Manager {
  readonly map: CumulativeMap;
  readonly ledger: Ledger;
  private readonly context: PlanningContext;
  private readonly decide: ManagerPorts['decide'];
  private readonly itinerary: Itinerary;
  private readonly helm: Helm;
  private readonly tasks: TaskRunner;
  private readonly pausedWatch: PausedWatch;
  private readonly pilotCycle: PilotCycle;
  private readonly currentWatch: CurrentWatch;
  /** The orders have changed since the last route was shown. */
  private isAmended = false;
  private isLaunching = true;

  /** `map` is one that was begun before this mission, for the same vehicle. */
  constructor(task: Task, prior: Obstacles, seed: number, ports: ManagerPorts, map?: CumulativeMap) {
    const context = (this.context = new PlanningContext(task, prior));
    const decide: ManagerPorts['decide'] = (this.decide = (kind, text) => ports.decide(kind, text));
    this.map = map ?? new CumulativeMap(task.map, context.dynamics.rates);
    this.itinerary = new Itinerary(context, {
      decide,
      progress: (...news) => ports.progress(...news),
      cover: (coverage) => ports.cover?.(coverage),
      miss: (miss) => ports.miss?.(miss),
      finish: (verdict, reason) =>
        ports.finish(verdict, this.ledger.breach ? `${reason}; the ${this.ledger.breach}` : reason),
    });
    this.helm = new Helm(context, this.map, this.itinerary, seed, ports);
    this.ledger = this.helm.committer.ledger;
    this.tasks = new TaskRunner(context, this.itinerary, this.helm.visibility, { decide });
    this.pausedWatch = new PausedWatch(context, this.map, this.helm);
    this.pilotCycle = new PilotCycle(context, this.helm);
    this.currentWatch = new CurrentWatch(context, this.helm.committer.commitment);
  }

  navigate(navigation: Navigation): void {
    const { itinerary } = this;
    const { router } = this.helm;
    const { plan } = router;
    this.helm.navigation = navigation;
    this.map.moveTo(navigation.position, reportedCovariance(navigation));
    this.helm.committer.commitment.measure(navigation, !this.helm.input.paused);
    const { index, target } = itinerary;
    const aim = plan?.end ?? untransform(target.position, navigation);
    if (this.ledger.isPiloted) itinerary.standBy(navigation);
    else if (itinerary.update(navigation, this.helm.setbacks.failures === 0 ? aim : undefined, router.isChangingHeight))
      this.startAfresh(index < (plan?.course?.last ?? 0) ? plan : undefined);
    if (this.isFlying) this.heedCurrent();
  }

  /** An echo in the way of what is being flown cannot wait for the next cycle. */
  sense(scan: Scan): void {
    const { map, context } = this;
    const { navigation, committer } = this.helm;
    const { vehicle } = context.task;
    map.add(scan, vehicle.sensor, {
      ...waterColumnOf(vehicle, navigation),
      levels: navigation && levelsOf(context, navigation),
    });
    // Where space was taken on trust, any echo is news. Elsewhere it is one from space that had seemed free.
    const news =
      committer.waiver === 'launch'
        ? placePoints(scan.points, scan.pose)
        : [...map.surprises, ...map.newLoneEchoes.flat()];
    if (!this.itinerary.finished && committer.commitment.passesNear(navigation, news, context.sightReach))
      this.helm.recheck();
  }

  returnHome(reason: string): void {
    this.itinerary.turnBack(reason);
    this.startAfresh();
  }

  rejoin(): void {
    this.itinerary.rejoin();
    this.startAfresh();
    this.isAmended = true;
  }

  /** Leaves out the present goal or lane. */
  skip(): void {
    this.itinerary.skip();
    this.startAfresh();
    this.isAmended = true;
  }

  /** A new zone cannot wait for the next cycle. */
  amend(orders: Orders): void {
    const before = this.itinerary.target;
    this.context.amend(orders);
    this.itinerary.amend(before);
    this.helm.visibility.heedPSafe();
    this.startAfresh();
    this.isAmended = true;
    if (this.isFlying) this.helm.recheck();
  }

  /** Makes for `goal` in place of the mission, or without one, goes back to the mission. */
  divert(goal: Goal | undefined): void {
    this.itinerary.divert(goal);
    this.startAfresh();
    this.isAmended = true;
  }

  /** The route that the vehicle would take from where it is, to `goal` or else to its own target. Nothing is sent. */
  foresee(goal?: Goal): Forecast {
    const { context, itinerary } = this;
    const { navigation, visibility } = this.helm;
    const legs = goal ? [] : this.helm.router.course.legs(navigation.position, navigation);
    return foresee(
      context,
      this.helm.search(navigation.t, this.helm.reference),
      navigation,
      goal ?? itinerary.target,
      legs,
      visibility.maxSlope,
    );
  }

  /** Carries on a run that another manager began. Its map is not handed over. */
  takeOver(handover: Handover): void {
    this.itinerary.takeOver(handover);
    const { spentRisk, pilotRisk = 0 } = handover;
    this.ledger.charge(spentRisk - pilotRisk, 'mission');
    this.ledger.charge(pilotRisk, 'pilot');
    this.isLaunching = false;
  }

  /** The mission stands still, and the pilot pays, from now until it is next flown. */
  yieldToPilot(): void {
    this.ledger.open('pilot', this.helm.navigation?.t ?? 0);
    this.itinerary.stay?.settle(Infinity);
    this.startAfresh();
  }

  allowForCoast(coast: Coast): void {
    if (this.context.allowForCoast(coast)) this.helm.router.leaveAt(-Infinity);
  }

  cycle(input: CycleInput): void {
    const { context } = this;
    const { navigation } = this.helm;
    if (input.paused !== 'adrift') this.pausedWatch.endDrift();
    if (this.helm.input.paused) this.currentWatch.reset(navigation);
    this.helm.input = input;
    const flies = !input.paused && !input.sticks;
    if (input.sticks && !this.ledger.isPiloted) this.yieldToPilot();
    else if (flies && this.ledger.isPiloted) {
      this.ledger.open('mission', navigation.t);
      this.startAfresh();
    }
    this.itinerary.goOn(flies);
    context.allowForCurrent(navigation.current, input.paused === 'adrift' ? SPARE_SPEED : 1);
    forgetUncertain(this.map, context);
    if (!this.helm.committer.commitment.confirm(input.flying, navigation)) this.helm.leaveAt(-Infinity);
    const blindness = !input.paused && whyBlindAhead(context.task.vehicle);
    if (blindness) this.itinerary.finish('stopped', blindness);
    if (flies && this.isLaunching && !this.itinerary.returning) this.refuseSmallGoals();
    if (input.paused) {
      this.itinerary.stay?.settle(Infinity);
      this.helm.turnSector(0);
      this.pausedWatch.cycle(input, this.isAmended ? () => this.showAmendment() : undefined);
    } else if (this.itinerary.finished) return;
    else if (input.sticks) this.pilotCycle.run(input.sticks, input.lookAhead);
    else this.flyOn(input);
  }

  private get isFlying(): boolean {
    return !this.helm.input.paused && !this.itinerary.finished;
  }

  /** A goal that could never be reached is refused before the vehicle sets off, and not when its turn comes. */
  private refuseSmallGoals(): void {
    const { min, max } = this.context.known.extent;
    const reason = this.isFlying && hopelessGoal(this.context, min[0] <= max[0]);
    this.isLaunching = false;
    if (!reason) return;
    this.decide('contingency', `It does not set off: ${reason}`);
    this.returnHome(reason);
  }

  private flyOn({ lookAhead, deadline, trackingSigma, battery, turnsSector }: CycleInput): void {
    const { itinerary } = this;
    const { committer, navigation, router, arbiter, setbacks, reporter } = this.helm;
    this.isAmended = false;

    // What the vehicle has, by what is known now.
    const snapshot = this.helm.snapshot();
    const strayed = this.helm.review(snapshot);
    const planStart = this.helm.planStartAfter(lookAhead, snapshot);
    const [known, means] = [
      { navigation, map: this.map, state: planStart.state, turnsSector },
      { spentRisk: this.ledger.spent - this.ledger.pilotRisk, battery },
    ];
    if (!arbiter.busyWith && this.tasks.direct(known, means, snapshot.obstacles.check)) this.startAfresh();
    if (itinerary.finished) return;
    const activity = this.activityAt(planStart);

    // Where it should go next. Being late costs a stop, but failing again for want of time would cost the mission.
    const search = this.helm.search(planStart.time, planStart.state, trackingSigma);
    if (deadline && setbacks.failures > 0)
      deadline = { ...deadline, seconds: Math.max(deadline.seconds, RETRY_SECONDS) };
    if (setbacks.isHindered) router.loosen();
    const isTravelling = activity === 'travelling' || activity === 'hindered';
    const choice = isTravelling ? router.replan(navigation, snapshot, planStart, search, deadline) : undefined;
    const route = setbacks.keepsRetreating ? undefined : choice?.chosen?.statesFrom(planStart);

    // How it gets there. A warning is of what would have happened, so it comes first.
    const along = (states: readonly MotionState[]): Pick<CycleReport, 'encounters'> =>
      reporter.encounters(snapshot, navigation, {
        ...planStart.approach,
        states: [...planStart.approach.states, ...states],
      });
    const unheeded = snapshot.traffic && along(route ?? planStart.beyond);
    const ruling = this.helm.act(activity, { snapshot, planStart, search, route });
    const { name, proposal, certificate } = ruling.chosen ?? {};
    // A hull that is sent nothing lies across a current, and is carried off.
    if (committer.commitment.isWaiting && this.context.dynamics.model.current) committer.restart(navigation, snapshot);
    if (activity === 'staying') itinerary.stay!.settle(ruling.chosen ? Infinity : committer.commitment.stillFrom);
    if (isTravelling) this.takeStock(ruling, planStart, route !== undefined, choice!.search);

    const sent = certificate?.states ?? planStart.beyond;
    const planned = name === 'look' ? undefined : route && routeAsSent(route, sent, lookAhead);
    const shown = name && SHOWN_AS_ROUTE.includes(name) ? proposal!.states : planned;
    this.helm.report(snapshot, strayed ?? (trackingSigma ? [this.helm.measured] : []), planStart, {
      ...reporter.route(snapshot, planStart, search, shown, shown === route ? choice : { search: choice?.search }),
      ...(name === 'giveWay' ? along(shown!) : unheeded),
      ...(arbiter.busyWith === 'look' && { looking: true }),
      ...(activity === 'staying' && { waiting: Math.max(0, itinerary.stay?.left ?? 0) }),
    });
  }

  private activityAt(planStart: PlanStart): Activity {
    const { itinerary } = this;
    const { committer, setbacks, navigation } = this.helm;
    const isTight = committer.isUncertified || committer.retreatsAt < Infinity;
    if (itinerary.keepsStay(planStart.beyond.at(-1)!, navigation, isTight, this.ledger.spentBy(planStart.time))) {
      this.startAfresh();
      return 'staying';
    }
    if (committer.beginsRetreat(planStart.time)) setbacks.retreats++;
    if (this.helm.arbiter.busyWith || committer.isRetreating(planStart.time)) return 'busy';
    return setbacks.isHindered || committer.isUncertified ? 'hindered' : 'travelling';
  }

  private takeStock(ruling: Ruling, planStart: PlanStart, hasRoute: boolean, failure: Partial<Failure> = {}): void {
    const { reason: whyNoRoute, isGoalTooSmall } = failure;
    const { setbacks, visibility, navigation } = this.helm;
    const { chosen, refusal } = ruling;
    if ((refusal ?? chosen?.certificate.cut)?.cause === 'unseen-level') visibility.trust.levelOff();
    if (!setbacks.count(ruling, hasRoute, planStart.state, untransform(this.itinerary.target.position, navigation)))
      return;
    // That says nothing of the map, so it is no reason to give up.
    if (!hasRoute && whyNoRoute === TOO_BUSY && setbacks.failures > 0) return;
    const isHullAtLaunch = !!this.context.task.vehicle.hull && !!visibility.trust.launchPlace;
    const cause = hasRoute
      ? whyStalled(refusal, navigation, isHullAtLaunch)
      : (whyNoRoute ?? whyBackedOut(isHullAtLaunch));
    if (setbacks.fail(cause, this.map, visibility, isGoalTooSmall)) this.startAfresh();
  }

  private showAmendment(): Pick<CycleReport, 'lead' | 'route' | 'foreseen'> {
    const { lead, route, reason } = this.foresee();
    this.isAmended = false;
    if (route) this.decide('planned', `Once resumed, it will fly the route shown: ${route.length.toFixed(1)} m to go`);
    else this.decide('no-plan', `No safe route once it is resumed: ${this.itinerary.namingGoal(reason!)}`);
    return { lead, route, foreseen: true };
  }

  /** A hull is carried off for as long as it lies across a current, so this cannot wait for the next cycle. */
  private heedCurrent(): void {
    const { navigation } = this.helm;
    const outdated = this.currentWatch.outdates(navigation);
    if (!outdated) return;
    this.context.allowForCurrent(navigation.current);
    if (outdated === 'plan') this.helm.router.leaveAt(-Infinity);
    else {
      this.helm.leaveAt(-Infinity);
      this.helm.committer.restart(navigation, this.helm.snapshot());
    }
    const water = navigation.current
      ? `a current of ${describeVelocity(turned(navigation.current, navigation.turn))}`
      : 'still water';
    this.decide('current', `${outdated === 'plan' ? 'Planning' : 'Stopping to plan'} for ${water}`);
  }

  /** For a new target, with the plan that is `kept`, if one leads on to it. */
  private startAfresh(kept?: StandingPlan): void {
    this.helm.router.startAfresh(kept);
    // What stayed hidden on the way out may be in plain view on the way back.
    this.helm.visibility.blindCells.forget();
    this.helm.setbacks.reset();
    this.helm.arbiter.interrupt();
  }
}
