import { distance, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { uncheckedEnding } from '../motion/trajectory.ts';
import { measuredState } from '../motion/vehicle.ts';
import type { Propagator } from '../planning/propagator.ts';
import { BackOut } from './back-out.ts';
import { HullLook } from './hull-look.ts';
import { backTo, LookInCurrent, type Look } from './look-in-current.ts';
import { slowerPrefix, watchCoast } from '../safety/coast.ts';
import type { Commitment } from './commitment.ts';
import type { Frame } from '../planning/frame.ts';
import { seesAllRound } from '../motion/look-round.ts';
import type { Visibility } from '../safety/visibility.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { earliestStop, safePrefix, type Prefix } from './safe-prefix.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { standOff } from './stand-off.ts';
import { whereIs } from '../reporting/wording.ts';

/** The vehicle is committed this many look-aheads past the frame, so one late cycle does not slow it. */
const COMMITTED_CYCLES = 2.2;
/** Cycles for which plans go round shadows too, once one has barred the way. */
const WARY_CYCLES = 8;
/** Times in a row that the vehicle may be unable to set off before that counts as having no plan. */
const MAX_STALLS = 30;
/** After this many, it is worth trying another kind of plan. */
const HINDERED_STALLS = 4;
/** A hull backs out after this many looks from one place with no room to turn. Lying there, it could drift into what cramps it. */
const MAX_CRAMPED_LOOKS = 3;
/** Times that the vehicle may stand off to look up or down, on its way to one target. */
const MAX_STAND_OFFS = 40;
/** It may have to stand off often, so it does so within this share of clear water's risk. */
const STAND_OFF_SHARE = 0.001;
/** A move shorter than this share of the map's scale is not setting off. */
const MIN_MOVE = 0.25;
/** Seconds for which a hull lies still before its first look, so that a current shows before it has turned away. */
const FIRST_WAIT = 2.5;

const committedPartOf = (plan: MotionState[], lookAhead: number): MotionState[] =>
  plan.slice(0, 1 + Math.ceil((COMMITTED_CYCLES * lookAhead) / STEP));

/** Decides what is sent to the vehicle: the safe part of a plan, a turn to look, or a stop. */
export class Dispatcher {
  /** While this is positive, plans must go round shadows too. */
  waryCycles = 0;
  readonly backOut: BackOut;
  private readonly context: PlanningContext;
  private readonly commitment: Commitment;
  private readonly visibility: Visibility;
  private readonly ports: ManagerPorts;
  private readonly inCurrent: LookInCurrent;
  private readonly withHull: HullLook;
  private looking: { until: number; cells: Vec3[] } | undefined;
  private hasLooked = false;
  private stalls = 0;
  private standOffs = 0;
  private crampedLooks = 0;

  constructor(context: PlanningContext, commitment: Commitment, visibility: Visibility, ports: ManagerPorts) {
    this.context = context;
    this.commitment = commitment;
    this.visibility = visibility;
    this.ports = ports;
    this.inCurrent = new LookInCurrent(context, visibility);
    this.withHull = new HullLook(context, visibility);
    this.backOut = new BackOut(context);
  }

  get hasLookUnderWay(): boolean {
    return this.looking !== undefined;
  }

  get isHindered(): boolean {
    return this.stalls >= HINDERED_STALLS;
  }

  get isStalled(): boolean {
    return this.stalls >= MAX_STALLS || this.standOffs >= MAX_STAND_OFFS;
  }

  /** Call this when the vehicle is given somewhere else to make for. */
  reset(): void {
    [this.looking, this.stalls, this.standOffs] = [undefined, 0, 0];
    this.backOut.reset();
  }

  /** A trajectory says nothing of a vehicle that has left it. Returns whether one was sent from the measured state. */
  restartIfAstray(navigation: Navigation): boolean {
    const stray = this.commitment.strayOf(navigation);
    if (stray === 0) return false;
    this.stopFrom(navigation);
    const off = `${stray.toFixed(stray < 1 ? 2 : 1)} m off its trajectory`;
    this.ports.decide('strayed', `The vehicle is ${off}, more than its profile explains. Planning from where it is`);
    return true;
  }

  /** Sends a stop from the measured state, whether or not it is safe. */
  stopFrom(navigation: Navigation): void {
    const { task, dynamics } = this.context;
    const states = uncheckedEnding(measuredState(navigation, task.vehicle), dynamics.model);
    this.commitment.send({ start: navigation.t, states }, Infinity);
    this.looking = undefined;
  }

  /**
   * Sends the safe part of the trajectory being flown, if the rest is no longer safe or meets one of the new `doubts`.
   * Returns when that leaves it.
   */
  keepSafePart(navigation: Navigation, guarding: Propagator, riskBudget: number, doubts: Vec3[] = []): number {
    const { start, states } = this.commitment.ahead(navigation, STEP);
    if (this.commitment.isWaiting || states.every((state) => state === states[0] || state.speed === 0)) return Infinity;
    const canStop = this.context.task.vehicle.limits.minSpeed === 0;
    const isInDoubt = (point: Point): boolean =>
      canStop && this.visibility.doubtsAt(point, states[0], doubts).length > 0;
    const within = (budget: number): Prefix => {
      guarding.limitBudgetTo(budget);
      return safePrefix(guarding.begin(states[0]), states, guarding, () => {
        const canCoast = watchCoast(this.context, guarding, (point) => !isInDoubt(point));
        return (at, belief) => !isInDoubt(at) && canCoast(at, belief);
      });
    };
    // Stopping saves the budget only from clear water. In a tight place it is the worst way to spend it.
    const isThrifty = riskBudget < Infinity && guarding.isWithin(this.context.clearRisk, states[0]);
    const thrifty = isThrifty ? within(riskBudget) : undefined;
    const prefix = thrifty?.states ? thrifty : within(Infinity);
    const kept = prefix.blocked && (prefix.states ?? earliestStop(states[0], this.context.dynamics.model));
    if (!kept) return Infinity;
    this.commitment.send({ start, states: kept }, Infinity);
    const where = whereIs(prefix.blocked!, navigation);
    const why = isInDoubt(prefix.blocked!) ? 'a lone echo must be looked at again' : 'the way is no longer safe';
    this.ports.decide('braked', `Cut the trajectory short: ${why} ${where}`);
    return start + prefix.branch * STEP;
  }

  /** Whether the vehicle is still turning to look, so that nothing should be planned in this cycle. */
  isLooking(frame: Frame): boolean {
    if (!this.looking) return false;
    const { until, cells } = this.looking;
    // Once they are seen, the next plan may start as the look ends. To call them hidden, it must have ended.
    if ((this.visibility.hasSeen(cells) ? frame.time : frame.approach.start) < until) return true;
    const hidden = this.visibility.avoid(cells);
    this.looking = undefined;
    if (hidden > 0) this.ports.decide('looking', 'The space ahead stays hidden, so the next plan goes round it');
    // This cycle's view of the map does not hold the new blind cells yet.
    return hidden > 0;
  }

  /**
   * Sends as much of `plan`, which starts at the frame, as is safe and in sight. If that is nothing, the vehicle turns to
   * look. Returns the time up to which it will keep to the plan.
   */
  commit(frame: Frame, plan: MotionState[], guarding: Propagator, lookAhead: number): number {
    const next = committedPartOf(plan, lookAhead);
    const { state } = frame.belief;
    const isCarried = this.context.dynamics.model.current !== undefined;
    const unseenOnCoast: Vec3[] = [];
    const check = (states: readonly MotionState[]): Prefix => this.sendable(frame, states, guarding, unseenOnCoast);
    const full = check(next);
    const slower = slowerPrefix(this.context, next, full, check);
    const prefix = slower ?? full;
    const end = prefix.states?.at(-1) ?? state;
    const moved = distance(toVec3(end), toVec3(state));
    const blocked = prefix.blocked ?? (isCarried ? next.at(prefix.branch + 1) : undefined);
    const mustLevel =
      blocked && this.visibility.isBlindClimb(blocked, state) && this.visibility.trust.levellingRun === 0;
    if (mustLevel) this.visibility.trust.levelOff();
    const stuck = state.speed === 0 && blocked && moved < MIN_MOVE * this.context.scale;
    this.stalls = stuck || !prefix.states ? this.stalls + 1 : 0;
    if (!stuck) this.crampedLooks = 0;
    if (this.crampedLooks >= MAX_CRAMPED_LOOKS && this.backOff(frame, guarding)) return -Infinity;
    // The next plan is level, and may need neither a look nor to go round shadows.
    const states =
      stuck && !mustLevel
        ? this.turnToLook(frame, plan, guarding, [...this.visibility.unseenAt(blocked, state), ...unseenOnCoast])
        : prefix.states;
    // A hull that waits must be told to stem the current, even if it can be sent nowhere.
    const sent = states ?? (isCarried && this.commitment.isWaiting ? frame.beyond : undefined);
    if (sent) this.sendFrom(frame, sent);
    const toItsEnd = prefix.branch === plan.length - 1 && end.speed === 0;
    return stuck ? -Infinity : frame.time + (slower ? 0 : toItsEnd ? Infinity : prefix.branch * STEP);
  }

  /** Whether all that `commit` would send of `states` is safe and in sight, at some pace. */
  canSend(frame: Frame, states: MotionState[], guarding: Propagator): boolean {
    const next = committedPartOf(states, frame.time - frame.approach.start);
    const full = this.sendable(frame, next, guarding);
    const prefix = slowerPrefix(this.context, next, full, (each) => this.sendable(frame, each, guarding)) ?? full;
    return !prefix.blocked && prefix.branch === next.length - 1;
  }

  /** The vehicle is being sent elsewhere, so its look is over. */
  stopLooking(): void {
    this.looking = undefined;
  }

  /** A hull that has been set bow first toward something may have no room left to turn. Returns whether it backs off. */
  backOff(frame: Frame, guarding: Propagator): boolean {
    const { launchPlace } = this.visibility.trust;
    const { state, drift } = frame.belief;
    const upstream = launchPlace && backTo(launchPlace, state, this.context.dynamics.model);
    const isSafe = upstream && !safePrefix(guarding.begin(state, drift), upstream, guarding).blocked;
    const states = isSafe ? upstream : this.backOut.find(frame, guarding);
    if (!states) return false;
    this.sendFrom(frame, states);
    this.looking = { until: frame.time + (states.length - 1) * STEP, cells: [] };
    this.visibility.forgetBlindCells();
    this.crampedLooks = 0;
    const where = isSafe ? 'up the current to where it was launched' : 'out the way that it came';
    this.ports.decide('contingency', `Backing ${where}, for room to turn`);
    return true;
  }

  sendFrom({ approach, time }: Frame, states: MotionState[]): void {
    this.commitment.send({ start: approach.start, states: [...approach.states, ...states] }, time);
  }

  /** `unseenOnCoast` is given the first unseen cells that a coast would enter. */
  private sendable(
    { belief: { state, drift } }: Frame,
    states: readonly MotionState[],
    guarding: Propagator,
    unseenOnCoast: Vec3[] = [],
  ): Prefix {
    const isCarried = this.context.dynamics.model.current !== undefined;
    unseenOnCoast.length = 0;
    const isSeen = (point: Point): boolean => {
      const cells = this.visibility.unseenAt(point, state);
      if (unseenOnCoast.length === 0) unseenOnCoast.push(...cells);
      return cells.length === 0;
    };
    return safePrefix(guarding.begin(state, drift), states, guarding, () => {
      const isInSight = this.visibility.watch(state);
      const canCoast = watchCoast(this.context, guarding, isSeen);
      // In a current even a stop moves the vehicle, so what bars that must be looked at too.
      return (at, belief) => (isInSight(at) || (isCarried && isSeen(at))) && canCoast(at, belief);
    });
  }

  private turnToLook(
    frame: Frame,
    path: MotionState[],
    guarding: Propagator,
    cells: Vec3[],
  ): MotionState[] | undefined {
    // With nothing unseen, it is a shadow that bars the way.
    if (cells.length === 0) return void (this.waryCycles = WARY_CYCLES);
    const isSteep = cells.some((cell) => this.visibility.isTooSteep(cell, path[0]));
    const run = isSteep && this.stalls > 1 ? this.standOff(frame, guarding) : undefined;
    // A hull's turn must be checked from where it is made, so it waits for the next look.
    const turn =
      run && (this.context.task.vehicle.hull ? run.slice(-1) : this.visibility.lookAlong(run.slice(-1), cells));
    const { states, isLeadIn, isCramped }: Look = run
      ? { states: [...run.slice(0, -1), ...turn!], isLeadIn: true }
      : this.lookAlong(frame, path, guarding, cells);
    if (isCramped) this.crampedLooks++;
    // What is still hidden after standing off may show from the next place, so it is not avoided.
    this.looking = { until: frame.time + (states.length - 1) * STEP, cells: isLeadIn ? [] : cells };
    const what = run ? 'Standing off to look: the space above or below' : 'Stopped to look: the space ahead';
    this.ports.decide('looking', `${what} has not been seen`);
    return states;
  }

  private lookAlong({ belief }: Frame, path: MotionState[], guarding: Propagator, cells: Vec3[]): Look {
    const { visibility, context } = this;
    const [from] = path;
    const isFirst = !this.hasLooked;
    this.hasLooked = true;
    if (!context.dynamics.model.current) {
      const { vehicle } = context.task;
      const wait =
        isFirst && vehicle.model === 'unicycle' && !seesAllRound(vehicle) ? Math.round(FIRST_WAIT / STEP) : 0;
      const states = [...new Array<MotionState>(wait).fill(from), ...visibility.lookAlong(path, cells)];
      return vehicle.hull ? this.withHull.inPlaceOf(states, belief, guarding) : { states };
    }
    const isSafe = (states: MotionState[]): boolean =>
      !safePrefix(guarding.begin(from, belief.drift), states, guarding, () => watchCoast(context, guarding)).blocked;
    const look = this.inCurrent.find(from, visibility.bearingsAlong(path, cells).bearings, isSafe);
    return look ?? { states: uncheckedEnding(from, context.dynamics.model) };
  }

  /** A level run through clear water that has been seen, right across the sensor's blind cone if there is room. */
  private standOff({ belief: { state, drift } }: Frame, guarding: Propagator): MotionState[] | undefined {
    const { dynamics, scale } = this.context;
    const most = STAND_OFF_SHARE * this.context.clearRisk;
    const allowed = (states: MotionState[]): MotionState[] | undefined =>
      safePrefix(guarding.begin(state, drift), states, guarding, () => {
        const [isInSight, canCoast] = [this.visibility.watch(state), watchCoast(this.context, guarding)];
        return (at, belief) =>
          guarding.isWithin(most, at, belief.drift) &&
          guarding.check.trespass <= most &&
          isInSight(at) &&
          canCoast(at, belief);
      }).states;
    const run = standOff(state, 2 * this.visibility.trust.spot.radius, this.standOffs++, dynamics.model, allowed);
    return distance(toVec3(state), toVec3(run.at(-1)!)) > scale ? run : undefined;
  }
}
