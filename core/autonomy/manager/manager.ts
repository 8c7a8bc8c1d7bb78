import { Drift } from '../geometry/drift.ts';
import { Random } from '../geometry/random.ts';
import { add, distance, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import type { Scan } from '../mapping/scan.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import type { BudgetLimits } from '../planning/budget.ts';
import { plan, type SearchResult } from '../planning/planner.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Surroundings } from '../safety/risk-check.ts';
import { slowerPrefix, watchCoast } from './coast.ts';
import { Commitment } from './commitment.ts';
import { describeRoute } from './describe.ts';
import { predictFrame, type Frame } from './frame.ts';
import { Itinerary } from './itinerary.ts';
import { Lookout } from './lookout.ts';
import type { Navigation } from './navigation.ts';
import type { ManagerPorts } from './reports.ts';
import { RiskLedger } from './risk-ledger.ts';
import { sliceRisk } from './risk-slice.ts';
import { earliestStop, safePrefix, type Prefix } from './safe-prefix.ts';
import { Situation } from './situation.ts';
import { StandingPlan } from './standing-plan.ts';
import type { Coast, Handover, Orders, Task } from './task.ts';
import { whatWentWrong, whereIs } from './wording.ts';

export interface CycleInput {
  /** The id of the dispatch that the vehicle is flying; 0 if it is waiting. */
  flying: number;
  /** Seconds from now to the planning frame: a period, or more over a slow link. */
  lookAhead: number;
  deadline?: BudgetLimits['deadline'];
}

/** The vehicle is committed this many look-aheads past the frame, so one late cycle does not slow it. */
const COMMITTED_CYCLES = 2.2;
/** A new plan must be this much cheaper than a valid old one, so that the vehicle does not dither between equals. */
const SWITCH_BELOW = 0.98;
/** Cycles for which plans go round shadows too, once one has barred the way. */
const WARY_CYCLES = 8;
/** Times in a row that the vehicle may be unable to set off before that counts as having no plan. */
const MOST_STALLS = 30;
/** Wall-clock seconds that a search gets at least, after one has failed. */
const RETRY_SECONDS = 1;

/** The paper's loop: it takes in navigation and scans, and each cycle leaves the vehicle a safe trajectory. */
export class Manager {
  readonly map: CumulativeMap;
  readonly ledger = new RiskLedger();
  private readonly situation: Situation;
  private readonly ports: ManagerPorts;
  private readonly random: Random;
  private readonly itinerary: Itinerary;
  private readonly commitment: Commitment;
  private readonly lookout: Lookout;
  private navigation!: Navigation;
  private plan: StandingPlan | undefined;
  private looking: { until: number; cells: Vec3[] } | undefined;
  private failures = 0;
  private stalls = 0;
  private waryCycles = 0;
  private hasForgotten = false;

  constructor(task: Task, prior: Obstacles, seed: number, ports: ManagerPorts) {
    this.situation = new Situation(task, prior);
    this.ports = ports;
    this.random = new Random(seed);
    this.map = new CumulativeMap(task.map, this.situation.dynamics.rates);
    this.itinerary = new Itinerary(this.situation, ports);
    this.commitment = new Commitment(this.situation, ports);
    this.lookout = new Lookout(this.map, this.situation);
  }

  navigate(navigation: Navigation): void {
    this.navigation = navigation;
    this.map.moveTo(navigation.position);
    if (this.itinerary.update(navigation)) this.dropPlan();
  }

  sense(scan: Scan): void {
    const { sensor } = this.situation.task.vehicle;
    this.map.add(scan, sensor);
  }

  returnHome(reason: string): void {
    this.itinerary.turnBack(reason);
    this.dropPlan();
  }

  /** The goals already reached keep their places in the list. */
  amend(orders: Orders): void {
    this.situation.amend(orders);
    this.lookout.heedPSafe();
    this.dropPlan();
  }

  /** Carries on a run that another manager began. Its map is not handed over. */
  takeOver(handover: Handover): void {
    this.itinerary.takeOver(handover);
    this.ledger.spent = handover.spentRisk;
  }

  allowForCoast(coast: Coast): void {
    this.situation.task = { ...this.situation.task, coast };
  }

  cycle({ flying, lookAhead, deadline }: CycleInput): void {
    if (this.itinerary.finished) return;
    if (!this.commitment.confirm(flying, this.navigation)) this.leavePlanAt(-Infinity);
    const { planning, guarding } = this.viewMap();
    const ahead = this.keepSafePart(guarding, lookAhead);
    const frame = predictFrame(ahead, planning, lookAhead);
    const search = this.isLooking(frame) ? undefined : this.replan(frame, planning, deadline);
    if (search) this.commit(frame, guarding, lookAhead);
    this.ledger.book(this.commitment.ahead(this.navigation, 2 * lookAhead), 2 * lookAhead, planning);
    this.report(frame, planning, search);
  }

  /** The cumulative map from the present pose. What the vehicle is committed to must also clear the shadows. */
  private viewMap(): Record<'planning' | 'guarding', Propagator> {
    const { map, situation, navigation } = this;
    const { vehicle, pMission } = situation.task;
    map.forgetBeyond(4 * situation.scale);
    const seeing = (obstacles: Obstacles): Partial<Surroundings> => ({
      offset: navigation.offset,
      worldDrift: Drift.fromPose(navigation.position, navigation.covariance),
      sensed: { map, obstacles: situation.obstacleRisk(obstacles, false), noiseVariance: vehicle.sensor.noise ** 2 },
    });
    const solids = seeing(map.solids);
    const whole = { ...(this.waryCycles-- > 0 ? solids : seeing(map.surfaces)), blind: this.lookout.blind() };
    const riskBudget = pMission === undefined ? Infinity : Math.max(0, 1 - pMission - this.ledger.spent);
    return {
      planning: situation.propagator(whole, { riskBudget, berth: situation.berth }),
      guarding: situation.propagator(solids, { riskBudget: Infinity, driftHorizon: Infinity }),
    };
  }

  /** Checks the trajectory being flown, and sends its safe part at once if the rest is no longer safe. */
  private keepSafePart(guarding: Propagator, lookAhead: number): Trajectory {
    const ahead = this.commitment.ahead(this.navigation, lookAhead);
    if (ahead.states.every((state) => state === ahead.states[0] || state.speed === 0)) return ahead;
    const prefix = safePrefix(guarding.begin(ahead.states[0]), ahead.states, guarding, () =>
      watchCoast(this.situation, guarding),
    );
    const states = prefix.blocked && (prefix.states ?? earliestStop(ahead.states[0], this.situation.dynamics.model));
    if (!states) return ahead;
    this.commitment.send({ start: ahead.start, states }, Infinity);
    this.leavePlanAt(ahead.start + prefix.branch * STEP);
    this.ports.decide(
      'braked',
      `Cut the trajectory short: the way is no longer safe ${whereIs(prefix.blocked!, this.navigation)}`,
    );
    return this.commitment.ahead(this.navigation, lookAhead);
  }

  private isLooking(frame: Frame): boolean {
    if (!this.looking || frame.approach.start < this.looking.until) return this.looking !== undefined;
    const hidden = this.lookout.avoid(this.looking.cells);
    this.looking = undefined;
    if (hidden > 0) this.ports.decide('looking', 'The space ahead stays hidden, so the next plan goes round it');
    // This cycle's view of the map does not hold the new blind cells yet.
    return hidden > 0;
  }

  /** Plans from the frame, and keeps the result if the old plan is invalid or dearer. */
  private replan(frame: Frame, planning: Propagator, given: CycleInput['deadline']): SearchResult {
    // Being late costs a stop, but failing again for want of time would cost the mission.
    const deadline = given && this.failures > 0 ? { ...given, seconds: Math.max(given.seconds, RETRY_SECONDS) } : given;
    const { situation, itinerary, lookout } = this;
    const { planner } = situation.task;
    const problem = situation.problem(planning, frame.belief, itinerary.target, this.random, lookout.maxSlope);
    const { cost, hint, fault } = this.plan?.recheck(frame, problem) ?? { cost: Infinity };
    const effort =
      cost < Infinity
        ? { budget: { work: planner.work / 20, deadline }, patience: 1 }
        : { budget: { work: planner.work, deadline }, patience: 3 };
    const result = plan(problem, { ...planner, ...effort, hint });
    if (result.solution && result.solution.cost < SWITCH_BELOW * cost) {
      const length = `${result.solution.length.toFixed(1)} m to go`;
      if (!this.plan) this.ports.decide('planned', `Planned a route: ${length}`);
      else if (fault) this.ports.decide('replanned', `Replanned: ${whatWentWrong(fault, this.navigation)}; ${length}`);
      this.plan = new StandingPlan(frame, result.solution.states);
    }
    if (!result.solution && cost === Infinity) this.fail(result.reason!);
    else if (this.stalls >= MOST_STALLS) this.fail('the sensor does not show the way ahead to be free');
    else this.failures = 0;
    return result;
  }

  /** Sends as much of the plan as is safe and in sight. If that is nothing, the vehicle turns to look. */
  private commit(frame: Frame, guarding: Propagator, lookAhead: number): void {
    const remaining = this.failures === 0 ? this.plan?.statesFrom(frame) : undefined;
    if (!remaining) return;
    const next = remaining.slice(0, 1 + Math.ceil((COMMITTED_CYCLES * lookAhead) / STEP));
    const { state, drift } = frame.belief;
    let unseenOnCoast: Vec3[] = [];
    const isSeen = (point: Point): boolean => {
      const cells = this.lookout.unseenAt(point, state);
      if (unseenOnCoast.length === 0) unseenOnCoast = cells;
      return cells.length === 0;
    };
    const check = (states: readonly MotionState[]): Prefix => {
      unseenOnCoast = [];
      return safePrefix(guarding.begin(state, drift), states, guarding, () => {
        const isInSight = this.lookout.watch(state);
        const canCoast = watchCoast(this.situation, guarding, isSeen);
        return (at, belief) => isInSight(at) && canCoast(at, belief);
      });
    };
    const full = check(next);
    const slower = slowerPrefix(this.situation, next, full, check);
    const prefix = slower ?? full;
    const end = prefix.states?.at(-1) ?? state;
    const stuck =
      state.speed === 0 && prefix.blocked && distance(toVec3(end), toVec3(state)) < this.situation.scale / 4;
    this.stalls = stuck || !prefix.states ? this.stalls + 1 : 0;
    const states = stuck
      ? this.turnToLook(frame, [...this.lookout.unseenAt(prefix.blocked!, state), ...unseenOnCoast])
      : prefix.states;
    if (states)
      this.commitment.send({ start: frame.approach.start, states: [...frame.approach.states, ...states] }, frame.time);
    const toItsEnd = prefix.branch === remaining.length - 1 && end.speed === 0;
    const keptFor = slower ? 0 : toItsEnd ? Infinity : prefix.branch * STEP;
    this.plan!.keptUntil = stuck ? -Infinity : frame.time + keptFor;
  }

  private turnToLook(frame: Frame, cells: Vec3[]): MotionState[] | undefined {
    const { state } = frame.belief;
    // With nothing unseen, it is a shadow that bars the way.
    if (cells.length === 0) return void (this.waryCycles = WARY_CYCLES);
    const states = this.lookout.turnToward(state, cells[0]);
    this.looking = {
      until: frame.time + states.length * STEP + 1.1 * this.situation.task.vehicle.sensor.sweepTime,
      cells,
    };
    this.ports.decide('looking', 'Stopped to look: the space ahead has not been seen');
    return states;
  }

  /** The contingency ladder: keep trying, return, forget uncertain submaps, and at last stop. */
  private fail(reason: string): void {
    const { task, scale } = this.situation;
    if (++this.failures === 1) this.ports.decide('no-plan', `No safe route: ${reason}`);
    if (this.failures === 2) this.lookout.forgetBlindCells();
    if (this.failures < task.failedCycles) return;
    if (!this.itinerary.returning) {
      this.ports.decide('contingency', `Returning to the start: ${reason}`);
      this.returnHome(reason);
    } else if (!this.hasForgotten && this.map.forgetBeyond(Math.max(task.vehicle.trackingSigma, scale / 5)) > 0) {
      this.ports.decide('contingency', 'Forgot the submaps that have grown too uncertain, to find a way back');
      this.hasForgotten = true;
      this.dropPlan();
    } else this.itinerary.finish('stopped', `no safe way back: ${reason}`);
  }

  private report(frame: Frame, planning: Propagator, search: SearchResult | undefined): void {
    if (!this.ports.report) return;
    const { map, navigation } = this;
    const inWorld = (point: Vec3): Vec3 => add(point, navigation.offset);
    const remaining = this.failures === 0 ? this.plan?.statesFrom(frame) : undefined;
    const states = remaining && [...frame.approach.states, ...remaining];
    const now = planning.begin(frame.approach.states[0]);
    const { waypoints, tightest } = describeRoute(planning, now, [now.state], 0, 1);
    this.ports.report({
      lead: (search?.lead ?? []).map(inWorld),
      tree: (search?.tree.edges(300) ?? []).flat().map(inWorld),
      route: states && describeRoute(planning, now, states, frame.approach.start, Math.ceil(states.length / 100)),
      committedUntil: this.commitment.end,
      risk: waypoints[0].risk,
      clearance: tightest?.clearance ?? null,
      spentRisk: this.ledger.spent,
      submaps: map.submaps.length,
      firstSubmap: map.firstSubmap,
      slice: () => sliceRisk(planning.check, navigation.position, this.situation.scale),
    });
  }

  private leavePlanAt(time: number): void {
    if (this.plan) this.plan.keptUntil = Math.min(this.plan.keptUntil, time);
  }

  private dropPlan(): void {
    this.plan = this.looking = undefined;
    this.failures = this.stalls = 0;
  }
}
