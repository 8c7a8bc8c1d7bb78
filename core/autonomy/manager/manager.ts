import { Drift } from '../geometry/drift.ts';
import { Random } from '../geometry/random.ts';
import { add, distance, formatPlace, toVec3, type Vec3 } from '../geometry/vector.ts';
import { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import { rayEnds, type Scan } from '../mapping/scan.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { indexAt, type Trajectory } from '../motion/trajectory.ts';
import type { Belief } from '../planning/belief.ts';
import type { BudgetLimits } from '../planning/budget.ts';
import { plan, type SearchResult } from '../planning/planner.ts';
import type { Problem } from '../planning/problem.ts';
import type { Propagator, SafetyRules } from '../planning/propagator.ts';
import { isInGoal } from '../planning/sst.ts';
import { Commitment } from './commitment.ts';
import { describeRoute } from './describe.ts';
import { Itinerary } from './itinerary.ts';
import { Lookout } from './lookout.ts';
import type { Navigation } from './navigation.ts';
import type { ManagerPorts } from './reports.ts';
import { safePrefix } from './safe-prefix.ts';
import { Situation } from './situation.ts';
import type { Task } from './task.ts';

export interface CycleInput {
  /** The id of the dispatch that the vehicle is flying; 0 if it is waiting. */
  flying: number;
  /** Seconds from now to the planning frame: a period, or more over a slow link. */
  lookAhead: number;
  deadline?: BudgetLimits['deadline'];
}

/** The planning frame: a belief, its time, and the states that lead up to it from now. */
interface Frame {
  belief: Belief;
  time: number;
  approach: Trajectory;
}

/** The vehicle is committed this many look-aheads past the frame, so one late cycle does not slow it. */
const COMMITTED_CYCLES = 2.2;
/** A new plan must be this much cheaper than a valid old one, so that the vehicle does not dither between equals. */
const SWITCH_BELOW = 0.98;

/** The paper's loop: it takes in navigation and scans, and each cycle leaves the vehicle a safe trajectory. */
export class Manager {
  readonly map: CumulativeMap;
  /** The bound on the chance of collision over all that has been committed. */
  spentRisk = 0;
  private readonly situation: Situation;
  private readonly ports: ManagerPorts;
  private readonly random: Random;
  private readonly itinerary: Itinerary;
  private readonly commitment: Commitment;
  private readonly lookout: Lookout;
  private navigation!: Navigation;
  private launchTime: number | undefined;
  /** The whole plan, unknown space and all. The vehicle keeps to its timing up to `onPlanUntil`. */
  private plan: Trajectory | undefined;
  private onPlanUntil = 0;
  private looking: { until: number; cells: Vec3[] } | undefined;
  private failures = 0;
  private hasForgotten = false;
  private booked = { until: -Infinity, risk: 0 };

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
    this.launchTime ??= navigation.t;
    this.map.moveTo(navigation.position);
    if (this.itinerary.update(navigation)) this.dropPlan();
    const { timeLimit } = this.situation.task;
    if (navigation.t - this.launchTime > timeLimit)
      this.itinerary.finish('timeout', `the time limit of ${Math.round(timeLimit)} s ran out`);
  }

  sense(scan: Scan): void {
    const { sensor } = this.situation.task.vehicle;
    this.map.insert(scan.t, scan.pose.position, rayEnds(scan, sensor), sensor.range);
  }

  returnHome(reason: string): void {
    this.itinerary.turnBack(reason);
    this.dropPlan();
  }

  cycle({ flying, lookAhead, deadline }: CycleInput): void {
    if (this.itinerary.finished) return;
    if (!this.commitment.confirm(this.commitment.isAstray(this.navigation) ? 0 : flying)) this.onPlanUntil = -Infinity;
    const { planning, guarding } = this.viewMap();
    const frame = this.predictFrame(this.keepSafePart(guarding, lookAhead), planning, lookAhead);
    const search = this.isLooking(frame) ? undefined : this.replan(frame, planning, deadline);
    if (search) this.commit(frame, guarding, lookAhead);
    this.bookRisk(planning, lookAhead);
    this.report(frame, planning, search);
  }

  /** The cumulative map from the present pose. What the vehicle is committed to must also clear the shadows. */
  private viewMap(): { planning: Propagator; guarding: Propagator } {
    const { map, situation, navigation } = this;
    const { vehicle, pMission } = situation.task;
    map.forgetBeyond(4 * situation.scale);
    const view = (obstacles: Obstacles, rules: Partial<SafetyRules>, blind = false): Propagator =>
      situation.propagator(
        {
          offset: navigation.offset,
          worldDrift: Drift.fromPose(navigation.position, navigation.covariance),
          sensed: {
            map,
            obstacles: situation.obstacleRisk(obstacles, false),
            noiseVariance: vehicle.sensor.noise ** 2,
          },
          blind: blind ? this.lookout.blind() : undefined,
        },
        rules,
      );
    const riskBudget = pMission === undefined ? Infinity : Math.max(0, 1 - pMission - this.spentRisk);
    return {
      planning: view(map.surfaces, { riskBudget, berth: situation.berth }, true),
      guarding: view(map.solids, { riskBudget: Infinity, driftHorizon: Infinity }),
    };
  }

  /** Checks the trajectory being flown, and sends its safe part at once if the rest is no longer safe. */
  private keepSafePart(guarding: Propagator, lookAhead: number): Trajectory {
    const ahead = this.commitment.ahead(this.navigation, lookAhead);
    if (ahead.states.every((state) => state === ahead.states[0] || state.speed === 0)) return ahead;
    const { model } = this.situation.dynamics;
    const start = guarding.begin(ahead.states[0]);
    const prefix = safePrefix(start, ahead.states, guarding);
    if (!prefix.blocked) return ahead;
    // With no safe ending left, the earliest stop is the least bad; a loiterer can only keep to its circle.
    if (!prefix.states && model.limits.minSpeed > 0) return ahead;
    const states = prefix.states ?? [start.state.clone()];
    for (let steps = prefix.states ? 0 : model.endingSteps(start.state); steps > 0; steps--) {
      model.end(start.state, 0);
      states.push(start.state.clone());
    }
    this.commitment.send({ start: ahead.start, states }, Infinity);
    this.onPlanUntil = Math.min(this.onPlanUntil, ahead.start + prefix.branch * STEP);
    this.ports.decide('braked', `Cut the trajectory short: the way is no longer safe ${this.whereIs(prefix.blocked)}`);
    return this.commitment.ahead(this.navigation, lookAhead);
  }

  private predictFrame({ start, states }: Trajectory, planning: Propagator, lookAhead: number): Frame {
    const steps = Math.round(lookAhead / STEP);
    const approach = { start, states: states.slice(0, steps) };
    const belief = planning.begin(states[0]);
    for (let i = 1; i <= steps; i++) planning.moveTo(belief, states[i]);
    return { belief: planning.begin(states[steps], belief.drift), time: start + steps * STEP, approach };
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
  private replan(frame: Frame, planning: Propagator, deadline: CycleInput['deadline']): SearchResult {
    const { planner } = this.situation.task;
    const problem = this.situation.problem(
      planning,
      frame.belief,
      this.itinerary.target,
      this.random,
      this.lookout.maxSlope,
    );
    const old = this.recheckPlan(frame, problem);
    const budget = { work: old.cost < Infinity ? planner.work / 20 : planner.work, deadline };
    const result = plan(problem, { ...planner, budget, patience: old.cost < Infinity ? 1 : 3, hint: old.hint });
    if (result.solution && result.solution.cost < SWITCH_BELOW * old.cost) {
      const length = `${result.tree.best!.arrival!.length.toFixed(1)} m to go`;
      if (!this.plan) this.ports.decide('planned', `Planned a route: ${length}`);
      else if (old.fault) this.ports.decide('replanned', `Replanned: ${old.fault}; ${length}`);
      this.plan = { start: frame.time, states: result.solution.states };
      this.onPlanUntil = frame.time;
    } else if (old.cost === Infinity) this.fail(result.reason!);
    if (result.solution || old.cost < Infinity) this.failures = 0;
    return result;
  }

  /** What remains of the plan from the frame: its cost if still valid, and its path as a hint for the search. */
  private recheckPlan(frame: Frame, problem: Problem): { cost: number; hint?: Vec3[]; fault?: string } {
    if (!this.plan) return { cost: Infinity };
    const { states } = this.plan;
    const from = Math.min(states.length - 1, Math.max(0, indexAt(this.plan, Math.min(frame.time, this.onPlanUntil))));
    const here = toVec3(frame.belief.state);
    const path = states.slice(from).map(toVec3);
    let nearest = 0;
    while (nearest < path.length - 1 && distance(path[nearest + 1], here) <= distance(path[nearest], here)) nearest++;
    const hint = path.slice(nearest + 1);
    if (frame.time > this.onPlanUntil + STEP / 2) return { cost: Infinity, hint };
    const belief = frame.belief.clone();
    for (let i = from + 1; i < states.length; i++) {
      if (problem.propagator.moveTo(belief, states[i])) continue;
      const where = this.whereIs(states[i]);
      const risk = `${Number((100 * belief.risk).toPrecision(2))}%`;
      const fault =
        belief.risk > belief.allowedRisk
          ? `an obstacle ${where} raised the risk to ${risk}`
          : `the route became too tight ${where}`;
      return { cost: Infinity, hint, fault };
    }
    return { cost: isInGoal(belief, problem) ? belief.cost : Infinity, hint };
  }

  /** Sends as much of the plan as is safe and in sight. If that is nothing, the vehicle turns to look. */
  private commit(frame: Frame, guarding: Propagator, lookAhead: number): void {
    if (!this.plan || this.failures > 0) return;
    const from = Math.min(indexAt(this.plan, frame.time), this.plan.states.length - 1);
    const next = this.plan.states.slice(from, from + 1 + Math.ceil((COMMITTED_CYCLES * lookAhead) / STEP));
    const { state, drift } = frame.belief;
    const prefix = safePrefix(guarding.begin(state, drift), next, guarding, () => this.lookout.watch(state));
    const end = prefix.states?.at(-1) ?? state;
    const stuck =
      state.speed === 0 && prefix.blocked && distance(toVec3(end), toVec3(state)) < this.situation.scale / 4;
    const states = stuck ? this.turnToLook(frame, prefix.blocked!) : prefix.states;
    if (!states) return;
    this.commitment.send({ start: frame.approach.start, states: [...frame.approach.states, ...states] }, frame.time);
    const whole = from + prefix.branch === this.plan.states.length - 1 && end.speed === 0;
    this.onPlanUntil = stuck ? -Infinity : whole ? Infinity : frame.time + prefix.branch * STEP;
  }

  private turnToLook(frame: Frame, blocked: MotionState): MotionState[] | undefined {
    const { state } = frame.belief;
    const cells = this.lookout.obstructions(blocked, state);
    if (cells.length === 0) return undefined;
    const states = this.lookout.turnToward(state, cells[0]);
    const until = frame.time + states.length * STEP + 1.1 * this.situation.task.vehicle.sensor.sweepTime;
    this.looking = { until, cells };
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

  /** Books the risk of the stretch that no later cycle can change: up to the next planning frame. */
  private bookRisk(planning: Propagator, lookAhead: number): void {
    const horizon = 2 * lookAhead;
    const ahead = this.commitment.ahead(this.navigation, horizon);
    const to = Math.round(horizon / STEP);
    const from = Math.min(to, Math.max(0, indexAt(ahead, this.booked.until)));
    const { enough } = planning;
    planning.enough = Math.min(enough, 1e-7);
    const belief = planning.begin(ahead.states[0]);
    for (let i = 1; i <= to; i++) {
      if (i === from + 1) [belief.totalRisk, belief.risk] = [0, Math.min(belief.risk, this.booked.risk)];
      planning.moveTo(belief, ahead.states[i]);
    }
    planning.enough = enough;
    if (from < to) this.spentRisk = Math.min(1, this.spentRisk + belief.totalRisk);
    this.booked = { until: ahead.start + to * STEP, risk: belief.risk };
  }

  private report(frame: Frame, planning: Propagator, search: SearchResult | undefined): void {
    if (!this.ports.report) return;
    const { plan, map, navigation } = this;
    const inWorld = (point: Vec3): Vec3 => add(point, navigation.offset);
    const from = plan && this.failures === 0 && frame.time <= this.onPlanUntil ? indexAt(plan, frame.time) : undefined;
    const states =
      from === undefined ? undefined : [...frame.approach.states, frame.belief.state, ...plan!.states.slice(from + 1)];
    const now = planning.begin(frame.approach.states[0]);
    const clearance = planning.check.clearance;
    this.ports.report({
      lead: (search?.lead ?? []).map(inWorld),
      tree: (search?.tree.edges(300) ?? []).flat().map(inWorld),
      route: states && describeRoute(planning, now, states, frame.approach.start, Math.ceil(states.length / 100)),
      committedUntil: this.commitment.end,
      risk: describeRoute(planning, now, [now.state], 0, 1).tightest.risk,
      clearance: clearance < 8 * map.tree.resolution ? clearance : null,
      spentRisk: this.spentRisk,
      submaps: map.submaps.length,
      firstSubmap: map.firstSubmap,
    });
  }

  private dropPlan(): void {
    this.plan = this.looking = undefined;
    this.failures = 0;
  }

  private whereIs(state: MotionState): string {
    const { position, offset } = this.navigation;
    return `${distance(toVec3(state), position).toFixed(0)} m away at ${formatPlace(add(toVec3(state), offset))}`;
  }
}
