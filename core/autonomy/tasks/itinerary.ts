import { describeMisses } from '../coverage/coverage.ts';
import type { Navigation } from '../estimation/navigation.ts';
import { transform, untransform, type Transform } from '../geometry/transform.ts';
import { distance, subtract, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { namingGoal } from '../reporting/wording.ts';
import type { Step } from './coverage-task.ts';
import { Home } from './home.ts';
import { Stay } from './stay.ts';
import { ifBlockedOf, type Goal, type Handover } from './task.ts';
import { Workload } from './workload.ts';

type Ports = Pick<ManagerPorts, 'decide' | 'progress' | 'cover' | 'miss' | 'finish'>;

/** A vehicle is at its plan's end within this many sigmas of tracking error, or this share of the map's scale. */
const END_SIGMAS = 3;
const END_SCALES = 0.25;
/** Once p_goal is met, the middle gets this many times what crossing the goal, turning round and stopping would take. */
const PATIENCE = 3;
/** A wait may use this share of what was left of p_mission's budget when it began. */
const WAIT_SHARE = 0.5;

/** Where the vehicle is making for: the goals in order, home once they are given up, or where the operator sends it. */
export class Itinerary {
  returning = false;
  finished = false;
  /** Set from arriving at a goal that has a wait or a heading, until those are done. */
  stay: Stay | undefined;
  /** What a task wants in place of its goal, or the next stage of the way back from one. */
  step: Step | undefined;
  /** Set when no route is found for a stage of the way back. */
  hasStepFailed = false;
  readonly workload: Workload;
  readonly home: Home;
  private next = 0;
  private here: Vec3 = [0, 0, 0];
  /** The ids of the goals that are done with, and of those whose wait was cut short. */
  private readonly reached = new Set<number>();
  private readonly cutShort = new Set<number>();
  private diversion: Goal | undefined;
  /** From a hold or a diversion until the mission goes on. A time limit that nobody set waits meanwhile. */
  private isAside = false;
  private t = 0;
  private whyReturning = '';
  private lap = 0;
  private isLastLap = false;
  private launchTime: number | undefined;
  /** When p_goal was first met for the present goal. */
  private enteredAt: number | undefined;
  private readonly context: PlanningContext;
  private readonly ports: Ports;

  constructor(context: PlanningContext, ports: Ports) {
    this.context = context;
    this.ports = ports;
    this.workload = new Workload(context, ports);
    this.home = new Home(context);
  }

  /** The goal that is next in the mission. */
  get index(): number {
    return Math.min(this.next, this.context.task.goals.length - 1);
  }

  get goal(): Goal {
    return this.context.task.goals[this.index];
  }

  /** Whether it is making for something that a task will find another way to do. */
  get isOnTask(): boolean {
    return !this.diversion && (this.step !== undefined || (!this.returning && this.workload.has(this.goal)));
  }

  get secondsLeft(): number {
    return this.context.task.timeLimit - (this.t - (this.launchTime ?? this.t));
  }

  get isOnFinalLeg(): boolean {
    const { goals, repeat = 1 } = this.context.task;
    return !this.diversion && !this.isOnTask && this.reached.size >= goals.length - 1 && this.lap + 1 >= repeat;
  }

  get isDiverted(): boolean {
    return this.diversion !== undefined;
  }

  get target(): Goal {
    return this.diversion ?? this.step?.goal ?? this.destination;
  }

  /** The mission's goal, or home. */
  get destination(): Goal {
    if (this.returning) return this.home.refuge;
    if (this.goal.home) this.goal.position = this.home.position;
    return this.goal;
  }

  /** Where a mission that is cut short will end. */
  get homeGoal(): Goal {
    const last = this.context.task.goals.at(-1)!;
    return last.home ? { ...last, position: this.home.position } : this.home.refuge;
  }

  /** `reason`, with the goal that it concerns if that is one of several. */
  namingGoal(reason: string): string {
    return this.returning || this.diversion ? reason : namingGoal(reason, this.context.task.goals, this.index);
  }

  /** In place of `update`, while a pilot flies. No goal is reached, and no time counts against the mission. */
  standBy(navigation: Navigation): void {
    this.home.update(navigation);
    this.here = transform(navigation.position, navigation);
    this.launchTime = this.launchTime === undefined ? navigation.t : this.launchTime + navigation.t - this.t;
    this.t = navigation.t;
  }

  /** Returns whether the target has changed. A goal waits for a vehicle that is on its way to `planEnd`, further in, or to its height. */
  update(navigation: Navigation, planEnd?: Vec3, isChangingHeight: boolean = false): boolean {
    const { task } = this.context;
    this.home.update(navigation);
    this.here = transform(navigation.position, navigation);
    this.launchTime ??= navigation.t;
    if (this.isAside && task.isTimeLimitOurs) this.launchTime += navigation.t - this.t;
    this.t = navigation.t;
    // A task is the judge of its own steps.
    const isPlace = !!this.diversion || (!this.step && (this.returning || this.workload.isPlace(this.goal)));
    const isInside = isPlace && this.home.isInside(this.target, navigation);
    const isLate = navigation.t - this.launchTime > task.timeLimit;
    if (this.finished) return false;
    if (!this.isAside && !this.returning) this.workload.observe(this.goal, navigation);
    if (isLate && !isInside) return this.runOutOfTime();
    if (this.stay) return this.keepStaying(isLate);
    if (!isInside) return false;
    const isPassed = this.target.pass && this.next < task.goals.length - 1;
    if (planEnd && !isLate && !isPassed && (isChangingHeight || this.isGoingFurther(navigation, planEnd))) return false;
    this.enteredAt = undefined;
    if (this.diversion) this.endDiversion('Arrived where it was sent');
    else if (this.returning) this.finish('returned', `${this.whyReturning}; ${this.home.describeEnd(this.here)}`);
    else this.arrive();
    return true;
  }

  /**
   * Whether the vehicle, which is to stop at `rest`, is waiting at its goal. The wait is cut short if the place `isTight`,
   * or once the mission has `spent` too much on it.
   */
  keepsStay(rest: Point, frame: Transform, isTight: boolean, spent: number): boolean {
    const { stay, target } = this;
    if (!stay) return false;
    const before = (stay.spentBefore ??= spent);
    const isDear = spent - before > Math.abs(WAIT_SHARE * (1 - (this.context.task.pMission ?? -Infinity) - before));
    if (isTight || isDear) {
      const why = isTight ? 'the place is too risky to stay in' : 'p_mission can spare no more for it';
      this.ports.decide('contingency', `The wait is cut short: ${why}`);
      return (stay.isCut = true);
    }
    const isInside = distance(transform(toVec3(rest), frame), target.position) < target.radius;
    if (!isInside) stay.settle(Infinity);
    return isInside;
  }

  /** Makes for `goal` and no further. Without one, it goes on with what it was doing before. */
  divert(goal: Goal | undefined): void {
    [this.diversion, this.stay, this.enteredAt, this.step] = [goal, undefined, undefined, undefined];
    this.isAside ||= goal !== undefined;
  }

  endDiversion(text: string): void {
    this.diversion = undefined;
    this.ports.decide('diversion-ended', text);
  }

  /** Call this in each cycle. */
  goOn(isFlying: boolean): void {
    this.isAside = !isFlying || this.isDiverted;
  }

  /** Call this when the goals have changed from `before`. A stay ends if its goal has been moved. */
  amend(before: Goal): void {
    const next = this.firstUnreached();
    [this.enteredAt, this.step] = [undefined, undefined];
    this.workload.amend();
    this.renewTimeLimit();
    if (next !== this.next) this.goTo(next);
    if (!this.stay || distance(before.position, this.target.position) > 0) return void (this.stay = undefined);
    this.stay.left += (this.target.wait ?? 0) - (before.wait ?? 0);
    this.stay.settle(Infinity);
  }

  /** The time limit goes on counting from the run's start. */
  takeOver(handover: Handover): void {
    const { goal, lap = 0, home, returning, launchTime = 0 } = handover;
    this.workload.takeOver(handover);
    this.home.takeOver(home);
    [this.next, this.lap, this.launchTime] = [goal, lap, launchTime];
    for (let i = 0; i < goal; i++) this.reached.add(this.context.task.goals[i].id!);
    if (returning !== undefined) this.turnBack(returning);
  }

  /** No safe route to the target has been found. */
  giveUp(cause: string): void {
    const { goal, workload, ports } = this;
    const reason = this.namingGoal(cause);
    const hasTask = !this.returning && workload.has(goal);
    const ifBlocked = ifBlockedOf(goal);
    const isStepHome = this.step && !hasTask;
    this.step = undefined;
    if (this.diversion) this.endDiversion(`It cannot get where it was sent: ${reason}`);
    else if (isStepHome) this.hasStepFailed = true;
    else if (this.returning) this.finish('stopped', `no safe way back: ${reason}`);
    else if (ifBlocked === 'hold') ports.decide('blocked', reason);
    else if (ifBlocked === 'return') {
      ports.decide('contingency', `Returning to the start: ${reason}`);
      this.turnBack(reason);
    } else if (hasTask) workload.fail(goal, cause, this.here);
    else this.leaveOut(cause);
  }

  /** The operator wants no more of the present goal, or lane. */
  skip(): void {
    if (this.returning || this.finished) return;
    const isWaiting = this.stay !== undefined;
    [this.step, this.stay, this.enteredAt] = [undefined, undefined, undefined];
    if (this.workload.has(this.goal)) this.workload.skip(this.goal);
    else if (!isWaiting) this.leaveOut('the operator skipped it');
    else this.moveOn();
  }

  /** Leaves the rest undone, and goes on to the mission's last goal if that is home. Otherwise it returns. */
  comeHome(reason: string): void {
    const { goals, repeat = 1 } = this.context.task;
    const { workload } = this;
    const places = goals.slice(this.next, -1).filter((goal) => !workload.has(goal));
    workload.cutShort(reason);
    if (!goals.at(-1)!.home) return this.turnBack(reason);
    for (const goal of places) workload.miss(goal, reason);
    for (const { id } of goals.slice(0, -1)) this.reached.add(id!);
    if (this.lap + 1 < repeat) workload.miss(goals.at(-1)!, `lap ${this.lap + 1} of ${repeat} was the last: ${reason}`);
    [this.isLastLap, this.step] = [true, undefined];
    this.renewTimeLimit();
    this.goTo(goals.length - 1);
  }

  /** The present goal is done with. */
  moveOn(): void {
    this.reached.add(this.goal.id!);
    this.step = undefined;
    if (this.firstUnreached() < 0 && !this.isLastLap && this.lap + 1 < (this.context.task.repeat ?? 1)) {
      this.reached.clear();
      this.workload.begin();
      this.lap++;
    }
    this.goTo(this.firstUnreached());
  }

  turnBack(reason: string): void {
    this.returning = true;
    this.divert(undefined);
    this.whyReturning = reason;
    this.renewTimeLimit();
    this.ports.progress('returning', this.next, this.lap);
  }

  /** Calls off the return. */
  rejoin(): void {
    [this.returning, this.enteredAt, this.step] = [false, undefined, undefined];
    this.renewTimeLimit();
    this.goTo(this.firstUnreached());
  }

  finish(...outcome: Parameters<ManagerPorts['finish']>): void {
    if (this.finished) return;
    this.workload.cutShort(this.returning ? this.whyReturning : outcome[1]);
    this.ports.finish(...outcome);
    this.finished = true;
  }

  /** A limit that nobody set does not leave the vehicle out. Returns whether it has turned for home. */
  private runOutOfTime(): boolean {
    const { timeLimit, isTimeLimitOurs } = this.context.task;
    if (this.returning || !isTimeLimitOurs) {
      this.finish('timeout', `the time limit of ${Math.round(timeLimit)} s ran out`);
      return false;
    }
    const reason = this.namingGoal(`no way was found in ${Math.round(timeLimit)} s`);
    this.ports.decide('contingency', `Returning to the start: ${reason}`);
    this.turnBack(reason);
    return true;
  }

  private arrive(): void {
    const { name, wait = 0, yaw } = this.target;
    const { goals, repeat = 1 } = this.context.task;
    const lap = repeat > 1 ? `, in lap ${this.lap + 1} of ${repeat}` : '';
    const which = `goal ${this.next + 1} of ${goals.length}${name ? `, ${name}` : ''}${lap}`;
    this.ports.decide('goal', `Reached ${which}${wait > 0 ? `. Waiting for ${wait} s` : ''}`);
    if (wait > 0 || yaw !== undefined) this.stay = new Stay(wait);
    else this.leaveGoal();
  }

  private keepStaying(isLate: boolean): boolean {
    this.stay!.advance(this.t);
    if (!this.stay!.isOver && !isLate) return false;
    if (isLate) this.ports.decide('contingency', 'The wait is cut short: the time limit has run out');
    if (isLate || this.stay!.isCut) this.cutShort.add(this.goal.id!);
    this.stay = undefined;
    this.leaveGoal();
    return true;
  }

  /** After a survey's last lane, the survey says when it is done. */
  private leaveGoal(): void {
    const { goal, workload } = this;
    const hasTask = workload.has(goal);
    if (hasTask) workload.arrive(goal);
    if (!hasTask || !workload.endsWith(goal)) this.moveOn();
  }

  private leaveOut(reason: string): void {
    this.workload.miss(this.goal, reason);
    this.moveOn();
  }

  /** `goal` is -1 if none is left. */
  private goTo(goal: number): void {
    const [{ size }, { misses }] = [this.cutShort, this.workload];
    const but = size === 0 ? '' : `, but ${size === 1 ? 'a wait was' : `${size} waits were`} cut short`;
    if (goal >= 0) this.ports.progress(this.returning ? 'returning' : 'flying', (this.next = goal), this.lap);
    else if (this.returning) return;
    else if (misses.length === 0) this.finish('reached', `every goal was reached${but}`);
    else this.finish('partial', describeMisses(misses));
  }

  private firstUnreached(): number {
    return this.context.task.goals.findIndex(({ id }) => !this.reached.has(id!));
  }

  /** A limit that nobody set is for one set of orders. */
  private renewTimeLimit(): void {
    if (this.context.task.isTimeLimitOurs && this.launchTime !== undefined) this.launchTime = this.t;
  }

  private isGoingFurther(navigation: Navigation, end: Vec3): boolean {
    const { t, position, velocity } = navigation;
    const { task, scale } = this.context;
    const { limits, trackingSigma } = task.vehicle;
    const { maxTurnRate, maxAcceleration } = limits;
    const maxSpeed = Math.min(limits.maxSpeed, this.target.speed ?? Infinity);
    const seconds = this.target.radius / maxSpeed + Math.PI / maxTurnRate + maxSpeed / maxAcceleration;
    if (t - (this.enteredAt ??= t) > PATIENCE * seconds) return false;
    // A vehicle that cannot stop is there as it passes the middle.
    const toMiddle = subtract(untransform(this.target.position, navigation), position);
    if (limits.minSpeed > 0) return toMiddle.reduce((sum, left, axis) => sum + left * velocity[axis], 0) > 0;
    return distance(position, end) > Math.max(END_SIGMAS * trackingSigma, END_SCALES * scale);
  }
}
