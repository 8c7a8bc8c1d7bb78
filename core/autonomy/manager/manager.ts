import type { Situation } from '../behaviours/behaviour.ts';
import { reportedCovariance, type Navigation } from '../estimation/navigation.ts';
import { describeVelocity, placePoints } from '../geometry/pose.ts';
import { subtract, type Vec3 } from '../geometry/vector.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import type { Scan } from '../mapping/scan.ts';
import type { MotionState } from '../motion/model.ts';
import { measuredState } from '../motion/vehicle.ts';
import type { BudgetLimits } from '../planning/budget.ts';
import { foresee, type Forecast } from '../planning/forecast.ts';
import type { Frame } from '../planning/frame.ts';
import { forgetUncertain, waterColumnOf } from '../planning/map-views.ts';
import { Nearby } from '../planning/nearby.ts';
import { DRIFT_HORIZON, SPARE_SPEED } from '../planning/open-water.ts';
import { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { StandingPlan } from '../planning/standing-plan.ts';
import { riskAlong } from '../reporting/cycle-report.ts';
import { coursePlotted } from '../reporting/encounters.ts';
import { Reporter } from '../reporting/reporter.ts';
import type { CycleReport, ManagerPorts } from '../reporting/reports.ts';
import { whyStalled } from '../reporting/wording.ts';
import { allowanceFor } from '../safety/budget.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { whyBlindAhead } from '../safety/launch-trust.ts';
import { Visibility } from '../safety/visibility.ts';
import { Itinerary } from '../tasks/itinerary.ts';
import type { Coast, Goal, Handover, Orders, Task } from '../tasks/task.ts';
import { Arbiter, type Activity, type Ruling } from './arbiter.ts';
import { Committer } from './committer.ts';
import { CurrentWatch } from './current-watch.ts';
import type { Ledger } from './ledger.ts';
import { Router } from './router.ts';
import { Setbacks } from './setbacks.ts';
import { Snapshots } from './snapshots.ts';

export interface CycleInput {
  /** The id of the dispatch that the vehicle is flying; 0 if it is waiting. */
  flying: number;
  /** Seconds from now to the planning frame: a period, or more over a slow link. */
  lookAhead: number;
  deadline?: BudgetLimits['deadline'];
  /** What the vehicle is doing in place of the mission: staying, failing to stay, or being driven by someone else. */
  paused?: 'held' | 'adrift' | 'piloted';
  /** A held vehicle may be moved from a place where it cannot stay. */
  mayLeave?: boolean;
  /** The velocity at which a paused vehicle has been found to move. */
  set?: Vec3;
  /** The tracking error on an axis that plans must leave room for, m, while that is more than the profile's. */
  trackingSigma?: number;
}

/** Wall-clock seconds that a search gets at least, after one has failed. */
const RETRY_SECONDS = 1;
/** A vehicle that is adrift is steered afresh after this many planning periods. */
const ADRIFT_PERIODS = 2;

/** The paper's loop: it takes in navigation and scans, and each cycle leaves the vehicle a certified trajectory. */
export class Manager {
  readonly map: CumulativeMap;
  readonly ledger: Ledger;
  private readonly context: PlanningContext;
  private readonly decide: ManagerPorts['decide'];
  private readonly itinerary: Itinerary;
  private readonly visibility: Visibility;
  private readonly snapshots: Snapshots;
  private readonly router: Router;
  private readonly arbiter: Arbiter;
  private readonly committer: Committer;
  private readonly setbacks: Setbacks;
  private readonly currentWatch: CurrentWatch;
  private readonly reporter: Reporter;
  private navigation!: Navigation;
  /** The last cycle's. */
  private input: CycleInput;
  private adrift = { steerAt: -Infinity, isEvading: false };
  /** The orders have changed since the last route was shown. */
  private isAmended = false;

  /** `map` is one that was begun before this mission, for the same vehicle. */
  constructor(task: Task, prior: Obstacles, seed: number, ports: ManagerPorts, map?: CumulativeMap) {
    const context = (this.context = new PlanningContext(task, prior));
    const decide: ManagerPorts['decide'] = (this.decide = (kind, text) => ports.decide(kind, text));
    this.input = { flying: 0, lookAhead: task.planner.period, paused: 'piloted' };
    this.map = map ?? new CumulativeMap(task.map, context.dynamics.rates);
    this.committer = new Committer(context, ports);
    this.ledger = this.committer.ledger;
    this.itinerary = new Itinerary(context, {
      decide,
      progress: (phase, goal) => ports.progress(phase, goal),
      finish: (verdict, reason) => {
        if (verdict === 'reached') this.committer.dropRetreat(this.navigation, () => this.snapshot());
        ports.finish(verdict, this.ledger.breach ? `${reason}; the ${this.ledger.breach}` : reason);
      },
    });
    this.visibility = new Visibility(this.map, context);
    this.snapshots = new Snapshots(context, this.map, this.visibility);
    this.router = new Router(context, this.map, this.itinerary, seed, { decide });
    this.arbiter = new Arbiter(context);
    this.setbacks = new Setbacks(context, this.itinerary, { decide });
    this.currentWatch = new CurrentWatch(context, this.committer.commitment);
    this.reporter = new Reporter(context, this.map, ports);
  }

  navigate(navigation: Navigation): void {
    const { itinerary, router } = this;
    const { plan } = router;
    this.navigation = navigation;
    this.map.moveTo(navigation.position, reportedCovariance(navigation));
    this.committer.commitment.measure(navigation, !this.input.paused);
    const { index, target } = itinerary;
    const aim = plan?.end ?? subtract(target.position, navigation.offset);
    if (itinerary.update(navigation, this.setbacks.failures === 0 ? aim : undefined))
      this.startAfresh(index < (plan?.course?.last ?? 0) ? plan : undefined);
    if (this.isFlying) this.heedCurrent();
  }

  /** An echo in the way of what is being flown cannot wait for the next cycle. */
  sense(scan: Scan): void {
    const { map, context, navigation, committer } = this;
    map.add(scan, context.task.vehicle.sensor, waterColumnOf(context.task.vehicle, navigation));
    // Where space was taken on trust, any echo is news. Elsewhere it is one from space that had seemed free.
    const news =
      committer.waiver === 'launch'
        ? placePoints(scan.points, scan.pose)
        : [...map.surprises, ...map.freshDoubts.flat()];
    if (!this.itinerary.finished && committer.commitment.passesNear(navigation, news, context.sightReach))
      this.recheck();
  }

  returnHome(reason: string): void {
    this.itinerary.turnBack(reason);
    this.startAfresh();
  }

  /** The goals already reached keep their places in the list. A new zone cannot wait for the next cycle. */
  amend(orders: Orders): void {
    const before = this.itinerary.target;
    this.context.amend(orders);
    this.itinerary.amend(before);
    this.visibility.heedPSafe();
    this.startAfresh();
    this.isAmended = true;
    if (this.isFlying) this.recheck();
  }

  /** Makes for `goal` in place of the mission, or without one, goes back to the mission. */
  divert(goal: Goal | undefined): void {
    this.itinerary.divert(goal);
    this.startAfresh();
    this.isAmended = true;
  }

  /** The route that the vehicle would take from where it is, to `goal` or else to its own target. Nothing is sent. */
  foresee(goal?: Goal): Forecast {
    const { context, navigation, itinerary, visibility } = this;
    const legs = goal ? [] : this.router.course.legs(navigation.position, navigation.offset);
    return foresee(
      context,
      this.search(navigation.t, this.reference),
      navigation,
      goal ?? itinerary.target,
      legs,
      visibility.maxSlope,
    );
  }

  /** Carries on a run that another manager began. Its map is not handed over. */
  takeOver(handover: Handover): void {
    this.itinerary.takeOver(handover);
    this.ledger.charge(handover.spentRisk);
  }

  allowForCoast(coast: Coast): void {
    this.context.task = { ...this.context.task, coast };
  }

  cycle(input: CycleInput): void {
    const { context, navigation } = this;
    if (input.paused !== 'adrift') this.adrift = { steerAt: -Infinity, isEvading: false };
    if (this.input.paused) this.currentWatch.reset(navigation);
    this.input = input;
    context.allowForCurrent(navigation.current, input.paused === 'adrift' ? SPARE_SPEED : 1);
    forgetUncertain(this.map, context);
    if (!this.committer.commitment.confirm(input.flying, navigation)) this.leaveAt(-Infinity);
    const blindness = !input.paused && whyBlindAhead(context.task.vehicle);
    if (blindness) this.itinerary.finish('stopped', blindness);
    if (input.paused) this.keepWatch(input);
    else if (!this.itinerary.finished) this.flyOn(input);
  }

  private get isFlying(): boolean {
    return !this.input.paused && !this.itinerary.finished;
  }

  private flyOn({ lookAhead, deadline, trackingSigma }: CycleInput): void {
    const { committer, navigation, itinerary, router, arbiter, setbacks, reporter } = this;
    itinerary.goOn();
    this.isAmended = false;

    // What the vehicle has, by what is known now.
    const snapshot = this.snapshot();
    const strayed = committer.restartIfAstray(navigation, snapshot);
    if (strayed) this.leaveAt(-Infinity);
    else this.recheck(snapshot);
    const frame = this.frameAfter(lookAhead, snapshot);
    const activity = this.activityAt(frame);

    // Where it should go next. Being late costs a stop, but failing again for want of time would cost the mission.
    const search = this.search(frame.time, frame.state, trackingSigma);
    if (deadline && setbacks.failures > 0)
      deadline = { ...deadline, seconds: Math.max(deadline.seconds, RETRY_SECONDS) };
    if (setbacks.isHindered) router.loosen();
    const isTravelling = activity === 'travelling' || activity === 'hindered';
    const choice = isTravelling ? router.replan(navigation, snapshot, frame, search, deadline) : undefined;
    const route = setbacks.keepsRetreating ? undefined : choice?.chosen?.statesFrom(frame);

    // How it gets there. A warning is of what would have happened, so it comes first.
    const along = (states: readonly MotionState[]): Pick<CycleReport, 'encounters'> =>
      reporter.encounters(snapshot, navigation, { ...frame.approach, states: [...frame.approach.states, ...states] });
    const unheeded = snapshot.traffic && along(route ?? frame.beyond);
    const ruling = this.act(activity, { snapshot, frame, search, route });
    const { name, proposal } = ruling.chosen ?? {};
    // A hull that is sent nothing lies across a current, and is carried off.
    if (committer.commitment.isWaiting && this.context.dynamics.model.current) committer.restart(navigation, snapshot);
    if (activity === 'staying') itinerary.stay!.settle(ruling.chosen ? Infinity : committer.commitment.stillFrom);
    if (isTravelling) this.takeStock(ruling, frame, route !== undefined, choice!.search?.reason);

    const shown = name === 'giveWay' || name === 'recover' ? proposal!.states : name === 'look' ? undefined : route;
    this.report(snapshot, strayed ?? (trackingSigma ? [this.measured] : []), frame, {
      ...reporter.route(snapshot, frame, search, shown, shown === route ? choice : { search: choice?.search }),
      ...(name === 'giveWay' ? along(shown!) : unheeded),
      ...(arbiter.busyWith === 'look' && { looking: true }),
      ...(activity === 'staying' && { waiting: Math.max(0, itinerary.stay?.left ?? 0) }),
    });
  }

  /** What a pilot risks is not the mission's to pay for. Waiting is. */
  private keepWatch({ lookAhead, paused, mayLeave, set }: CycleInput): void {
    const { committer, context, navigation, arbiter } = this;
    const { commitment } = committer;
    this.router.leaveAt(-Infinity);
    this.itinerary.stay?.settle(Infinity);
    const snapshot = this.snapshot();
    const nearby = set || paused === 'adrift' ? new Nearby(context, this.map, navigation) : undefined;
    if (paused === 'piloted') this.ledger.suspend(navigation.t);
    else this.leaveAt(committer.recheck(navigation, snapshot, paused === 'held' && !!mayLeave));
    if (paused === 'adrift') this.steerAdrift(snapshot, nearby!);
    else if (mayLeave && committer.isUncertified) {
      const frame = this.frameAfter(lookAhead, snapshot);
      if (!arbiter.busyWith) this.act('held', { snapshot, frame, search: this.search(frame.time, frame.state) });
    }
    const way =
      paused === 'piloted' ? coursePlotted(navigation, context.task.vehicle) : commitment.ahead(navigation, 0);
    this.report(snapshot, paused === 'held' && !set ? [] : [this.measured], undefined, {
      paused: true,
      ...this.reporter.encounters(snapshot, navigation, way),
      ...(this.isAmended && paused !== 'adrift' && this.showAmendment()),
      contactIn: set && nearby!.along(navigation.position, set, DRIFT_HORIZON).contact,
      ...(this.adrift.isEvading && { evading: true }),
    });
  }

  private steerAdrift(snapshot: Snapshot, nearby: Nearby): void {
    const { committer, context, navigation, adrift } = this;
    const { commitment } = committer;
    const { t } = navigation;
    if (t < adrift.steerAt) return;
    // To start again from where the vehicle is would give up the ground that it is fighting to regain.
    const isClose = adrift.isEvading && (commitment.errorOf(navigation) ?? Infinity) < context.sightReach;
    const { start, states } = isClose ? commitment.ahead(navigation, 0) : { start: t, states: [this.measured] };
    const frame = committer.frameAt(start, states[0], snapshot);
    this.visibility.moveTo(frame.state);
    const { chosen } = this.act('adrift', { snapshot, frame, search: snapshot.obstacles, nearby }, !adrift.isEvading);
    const steerAt = chosen?.name === 'look' ? commitment.end : t + ADRIFT_PERIODS * snapshot.lookAhead;
    this.adrift = { steerAt, isEvading: chosen?.name === 'recover' };
  }

  private frameAfter(lookAhead: number, snapshot: Snapshot): Frame {
    const frame = this.committer.frameAfter(lookAhead, this.navigation, snapshot);
    this.visibility.moveTo(frame.state);
    if (this.arbiter.review(frame, this.visibility) > 0)
      this.decide('looking', 'The space ahead stays hidden, so the next plan goes round it');
    return frame;
  }

  private activityAt(frame: Frame): Activity {
    const { committer, itinerary, setbacks, navigation } = this;
    const isTight = committer.isUncertified || committer.retreatsAt < Infinity;
    if (itinerary.keepsStay(frame.beyond.at(-1)!, navigation, isTight, this.ledger.spentBy(frame.time))) {
      this.startAfresh();
      return 'staying';
    }
    if (committer.beginsRetreat(frame.time)) setbacks.retreats++;
    if (this.arbiter.busyWith || committer.isRetreating(frame.time)) return 'busy';
    return setbacks.isHindered || committer.isUncertified ? 'hindered' : 'travelling';
  }

  /** Sends the first proposal that is certified, if there is one. */
  private act(
    activity: Activity,
    known: Pick<Situation, 'snapshot' | 'frame' | 'search' | 'route' | 'nearby'>,
    isNews: boolean = true,
  ): Ruling {
    const { committer, router } = this;
    const { frame } = known;
    const ruling = this.arbiter.choose(activity, {
      ...known,
      target: this.itinerary.target,
      path: router.plan?.pathFrom(frame) ?? [],
      budget: this.allowanceAt(frame.time),
      isWaiting: committer.commitment.isWaiting && activity === 'staying',
      mustLeave: committer.isUncertified,
      stalls: activity === 'held' ? 0 : this.setbacks.stalls,
    });
    if (!ruling.chosen) return ruling;
    const { name, proposal, certificate } = ruling.chosen;
    committer.commit(frame, certificate);
    if (proposal.says && isNews) this.decide(...proposal.says);
    if (name === 'follow') router.keepTo(proposal.states, certificate);
    else router.leaveAt(-Infinity);
    return ruling;
  }

  /** `whyNoRoute` is the search's reason. */
  private takeStock(ruling: Ruling, frame: Frame, hasRoute: boolean, whyNoRoute: string | undefined): void {
    const { setbacks, visibility, navigation } = this;
    const { chosen, refusal } = ruling;
    if ((refusal ?? chosen?.certificate.cut)?.cause === 'unseen-level') visibility.trust.levelOff();
    if (!setbacks.count(ruling, hasRoute, frame.state.speed)) return;
    const cause = hasRoute
      ? whyStalled(refusal, navigation)
      : (whyNoRoute ?? 'every way that was tried proved too tight');
    if (setbacks.fail(cause, this.map, visibility)) this.startAfresh();
  }

  /** The risk that is shown is the certificate's, unless the vehicle is `elsewhere` than its profile would have it. */
  private report(
    snapshot: Snapshot,
    elsewhere: MotionState[],
    frame: Frame | undefined,
    more: Partial<CycleReport>,
  ): void {
    const { committer, ledger, navigation } = this;
    const risk = elsewhere.length > 0 ? riskAlong(snapshot, elsewhere) : ledger.riskAt(navigation.t);
    ledger.show(risk);
    committer.passThrough(
      frame?.approach.states ?? committer.commitment.ahead(navigation, 0).states.slice(0, 1),
      frame?.time ?? navigation.t,
    );
    this.reporter.report(snapshot, navigation, {
      risk,
      spentRisk: ledger.spent,
      committedUntil: committer.commitment.end,
      ...more,
    });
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
    const { navigation } = this;
    const outdated = this.currentWatch.outdates(navigation);
    if (!outdated) return;
    this.context.allowForCurrent(navigation.current);
    if (outdated === 'plan') this.router.leaveAt(-Infinity);
    else {
      this.leaveAt(-Infinity);
      this.committer.restart(navigation, this.snapshot());
    }
    const water = navigation.current ? `a current of ${describeVelocity(navigation.current)}` : 'still water';
    this.decide('current', `${outdated === 'plan' ? 'Planning' : 'Stopping to plan'} for ${water}`);
  }

  private get measured(): MotionState {
    return measuredState(this.navigation, this.context.task.vehicle);
  }

  /** Where the vehicle should be now. */
  private get reference(): MotionState {
    return this.committer.commitment.ahead(this.navigation, 0).states[0];
  }

  private snapshot(): Snapshot {
    const { paused, lookAhead, set = [0, 0, 0] } = this.input;
    return this.snapshots.take(this.navigation, this.reference, {
      lookAhead: Math.max(lookAhead, this.context.task.planner.period),
      set: paused === 'adrift' ? set : undefined,
    });
  }

  private allowanceAt(time: number): number {
    const use = this.itinerary.returning ? 'homeward' : 'outward';
    return allowanceFor(use, this.ledger.spentBy(time), this.context);
  }

  private search(time: number, from: MotionState, trackingSigma?: number): Propagator {
    return this.snapshots.forSearch(this.navigation, this.reference, {
      from,
      riskBudget: this.allowanceAt(time),
      trackingSigma,
      refusals: this.setbacks.refusals,
    });
  }

  private recheck(snapshot: Snapshot = this.snapshot()): void {
    const { committer } = this;
    const wasCertified = !committer.isUncertified;
    this.leaveAt(committer.recheck(this.navigation, snapshot, true));
    // A look that has shown the place to be too risky need not be finished.
    if (wasCertified && committer.isUncertified) this.arbiter.interrupt();
  }

  /** The vehicle leaves what it was last sent at this time, unless that is Infinity. */
  private leaveAt(time: number): void {
    this.router.leaveAt(time);
    if (time < Infinity) this.arbiter.interrupt();
  }

  /** For a new target, with the plan that is `kept`, if one leads on to it. */
  private startAfresh(kept?: StandingPlan): void {
    this.router.plan = kept;
    this.setbacks.reset();
    this.arbiter.interrupt();
  }
}
