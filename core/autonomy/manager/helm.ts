import type { Situation } from '../behaviours/behaviour.ts';
import { type Navigation } from '../estimation/navigation.ts';
import { type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import { measuredState } from '../motion/vehicle.ts';
import type { Sticks } from '../piloting/sticks.ts';
import type { BudgetLimits } from '../planning/budget.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';
import { riskAlong } from '../reporting/cycle-report.ts';
import { Reporter } from '../reporting/reporter.ts';
import type { CycleReport, ManagerPorts } from '../reporting/reports.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { Visibility } from '../safety/visibility.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import type { Battery } from '../tasks/reserve.ts';
import { Arbiter, type Activity, type Ruling } from './arbiter.ts';
import { Committer } from './committer.ts';
import { Router } from './router.ts';
import { Setbacks } from './setbacks.ts';
import { Snapshots } from './snapshots.ts';

export interface CycleInput {
  /** The id of the dispatch that the vehicle is flying; 0 if it is waiting. */
  flying: number;
  /** Seconds from now to the plan’s start: a period, or more over a slow link. */
  lookAhead: number;
  deadline?: BudgetLimits['deadline'];
  /** What the vehicle is doing in place of the mission: staying, failing to stay, or being driven by someone else. */
  paused?: 'held' | 'adrift' | 'piloted';
  /** What the pilot asks for in place of the mission. */
  sticks?: Sticks;
  /** A held vehicle may be moved from a place where it cannot stay. */
  mayLeave?: boolean;
  /** The velocity at which a paused vehicle has been found to move. */
  set?: Vec3;
  /** The tracking error on an axis that plans must leave room for, m, while that is more than the profile's. */
  trackingSigma?: number;
  battery?: Battery;
  /** The sensor's sector can be turned. */
  turnsSector?: boolean;
}

/** What every cycle does, whether the vehicle is flying its mission or is paused: it takes stock, acts and reports. */
export class Helm {
  navigation!: Navigation;
  /** The last cycle's. */
  input: CycleInput;
  readonly committer: Committer;
  readonly visibility: Visibility;
  readonly router: Router;
  readonly arbiter: Arbiter;
  readonly setbacks: Setbacks;
  readonly reporter: Reporter;
  readonly decide: ManagerPorts['decide'];
  private readonly context: PlanningContext;
  private readonly itinerary: Itinerary;
  private readonly snapshots: Snapshots;
  private readonly ports: ManagerPorts;
  private sector = { angle: 0, turnedAt: -Infinity };

  constructor(context: PlanningContext, map: CumulativeMap, itinerary: Itinerary, seed: number, ports: ManagerPorts) {
    const decide: ManagerPorts['decide'] = (this.decide = (kind, text) => ports.decide(kind, text));
    this.context = context;
    this.ports = ports;
    this.itinerary = itinerary;
    this.input = { flying: 0, lookAhead: context.task.planner.period, paused: 'piloted' };
    this.committer = new Committer(context, ports);
    this.visibility = new Visibility(map, context);
    this.snapshots = new Snapshots(context, map, this.visibility);
    this.router = new Router(context, map, itinerary, seed, { decide });
    this.arbiter = new Arbiter(context);
    this.setbacks = new Setbacks(context, itinerary, { decide });
    this.reporter = new Reporter(context, map, ports);
  }

  planStartAfter(lookAhead: number, snapshot: Snapshot): PlanStart {
    const planStart = this.committer.planStartAfter(lookAhead, this.navigation, snapshot);
    this.visibility.moveTo(planStart.state, this.navigation);
    if (this.arbiter.review(planStart, this.visibility) > 0 && !this.input.sticks)
      this.decide('looking', 'The space ahead stays hidden, so the next plan goes round it');
    return planStart;
  }

  /** Sends the first proposal that is certified, if there is one. */
  act(
    activity: Activity,
    known: Pick<Situation, 'snapshot' | 'planStart' | 'search' | 'route' | 'nearby' | 'pilot'> &
      Partial<Pick<Situation, 'path'>>,
    isNews: boolean = true,
  ): Ruling {
    const { committer, router } = this;
    const { planStart } = known;
    const ruling = this.arbiter.choose(activity, {
      path: router.plan?.pathFrom(planStart) ?? [],
      ...known,
      target: this.itinerary.target,
      budget: this.allowanceAt(planStart.time),
      isWaiting: committer.commitment.isWaiting && (activity === 'staying' || activity === 'piloted'),
      mustLeave: committer.isUncertified,
      hasWayBack: !committer.isUncertified && committer.retreatsAt < Infinity,
      stalls: activity === 'held' ? 0 : this.setbacks.stalls,
    });
    if (!ruling.chosen) return ruling;
    const { name, proposal, certificate } = ruling.chosen;
    committer.commit(planStart, certificate);
    const isOnStep = name === 'follow' && !this.itinerary.isDiverted;
    this.turnSector(isOnStep ? this.itinerary.step?.sectorTurn : this.input.turnsSector ? proposal.sectorTurn : 0);
    if (proposal.says && isNews) this.decide(...proposal.says);
    if (name === 'follow') router.keepTo(proposal.states, certificate);
    else router.leaveAt(-Infinity);
    return ruling;
  }

  /**
   * Every motion but a task's or a pilot's own counts on the sector's lying where it is mounted. A sonar begins its sweep
   * again at each turn, so restless sticks turn it no more than twice in a sweep.
   */
  turnSector(angle: number = 0): void {
    const { navigation, sector } = this;
    const isTooSoon =
      this.input.sticks && navigation.t < sector.turnedAt + this.context.task.vehicle.sensor.sweepTime / 2;
    if (angle === sector.angle || isTooSoon) return;
    this.sector = { angle, turnedAt: navigation.t };
    this.ports.turnSector?.(angle);
  }

  /** The risk that is shown is the certificate's, unless the vehicle is `elsewhere` than its profile would have it. */
  report(
    snapshot: Snapshot,
    elsewhere: MotionState[],
    planStart: PlanStart | undefined,
    more: Partial<CycleReport>,
  ): void {
    const { committer, navigation } = this;
    const { ledger } = committer;
    const risk = elsewhere.length > 0 ? riskAlong(snapshot, elsewhere) : ledger.riskAt(navigation.t);
    ledger.show(risk);
    committer.passThrough(
      planStart?.approach.states ?? committer.commitment.ahead(navigation, 0).states.slice(0, 1),
      planStart?.time ?? navigation.t,
    );
    this.reporter.report(snapshot, navigation, {
      risk,
      spentRisk: ledger.spent,
      ...(ledger.pilotRisk > 0 && { pilotRisk: ledger.pilotRisk }),
      committedUntil: committer.commitment.end,
      ...more,
    });
  }

  get measured(): MotionState {
    return measuredState(this.navigation, this.context.task.vehicle);
  }

  /** Where the vehicle should be now. */
  get reference(): MotionState {
    return this.committer.commitment.ahead(this.navigation, 0).states[0];
  }

  snapshot(): Snapshot {
    const { paused, lookAhead, set = [0, 0, 0] } = this.input;
    return this.snapshots.take(this.navigation, this.reference, {
      lookAhead: Math.max(lookAhead, this.context.task.planner.period),
      set: paused === 'adrift' ? set : undefined,
    });
  }

  private allowanceAt(time: number): number {
    const { returning, isOnFinalLeg } = this.itinerary;
    const use = returning ? 'homeward' : isOnFinalLeg ? 'final' : 'outward';
    return this.committer.allowanceAt(time, use);
  }

  search(time: number, from: MotionState, trackingSigma?: number): Propagator {
    return this.snapshots.forSearch(this.navigation, this.reference, {
      from,
      riskBudget: this.allowanceAt(time),
      trackingSigma,
      refusals: this.setbacks.refusals,
    });
  }

  /** Verifies what is being flown again. If the vehicle has strayed, returns where it would have gone. */
  review(snapshot: Snapshot): MotionState[] | undefined {
    const strayed = this.committer.restartIfAstray(this.navigation, snapshot);
    if (strayed) this.leaveAt(-Infinity);
    else this.recheck(snapshot);
    return strayed;
  }

  recheck(snapshot: Snapshot = this.snapshot()): void {
    const { committer } = this;
    const wasCertified = !committer.isUncertified;
    this.leaveAt(committer.recheck(this.navigation, snapshot, true));
    // A look that has shown the place to be too risky need not be finished.
    if (wasCertified && committer.isUncertified) this.arbiter.interrupt();
  }

  /** The vehicle leaves what it was last sent at this time, unless that is Infinity. */
  leaveAt(time: number): void {
    this.router.leaveAt(time);
    if (time < Infinity) this.arbiter.interrupt();
  }
}
