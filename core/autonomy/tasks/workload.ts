import { TASK_NAMES, type Miss } from '../coverage/coverage.ts';
import type { Navigation } from '../estimation/navigation.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import type { CoverageTask, TaskView, Wish } from './coverage-task.ts';
import { Explore } from './explore.ts';
import { Inspect } from './inspect.ts';
import { Survey } from './survey.ts';
import type { Goal, Handover } from './task.ts';

/** Seconds between reports of a task's coverage. */
const REPORT_PERIOD = 4;
/** A task is given up after this many failures in one place. */
const MAX_FAILURES = 8;

interface Entry {
  task: CoverageTask;
  /** Its goals, in order. */
  goals: Goal[];
  reached: Set<number | undefined>;
  isClosed: boolean;
}

/** The mission's surveys, inspections and explorations, by the ids of their goals, and the account of what was missed. */
export class Workload {
  readonly misses: Miss[] = [];
  private readonly context: PlanningContext;
  private readonly ports: Pick<ManagerPorts, 'decide' | 'cover' | 'miss'>;
  private readonly entries = new Map<number | undefined, Entry>();
  private reportedAt = -Infinity;
  private failures = { count: 0, place: undefined as Vec3 | undefined };

  constructor(context: PlanningContext, ports: Workload['ports']) {
    [this.context, this.ports] = [context, ports];
    this.begin();
  }

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  /** Makes every task afresh, as for another lap. */
  begin(): void {
    const { context, entries } = this;
    entries.clear();
    for (const [index, area] of context.task.surveys?.entries() ?? []) {
      const goals = context.task.goals.filter(({ survey }) => survey === index);
      if (goals.length > 0) this.enter(new Survey(context, area, goals), goals, area.covered);
    }
    this.amend();
  }

  /** Call this when the goals have changed. What the operator has dropped is skipped. */
  amend(): void {
    const { context, entries } = this;
    const { goals } = context.task;
    for (const [id, entry] of entries)
      if (!entry.isClosed && goals.every((goal) => goal.id !== id))
        entry.task.skip(entry.goals.find((goal) => goal.id === id)!);
    for (const goal of goals.filter(({ id }) => !entries.has(id)))
      if (goal.inspect) this.enter(new Inspect(context, goal.inspect), [goal], goal.inspect.covered);
      else if (goal.explore) this.enter(new Explore(context, goal.explore), [goal]);
  }

  /** Takes over from another planner. */
  takeOver({ goal: next, coverage = [], misses = [] }: Handover): void {
    for (const { goal, picture } of coverage) this.entries.get(goal)?.task.resume(picture.runs);
    const ahead = this.context.task.goals.slice(next).map(({ id }) => this.entries.get(id));
    for (const entry of this.entries.values()) entry.isClosed = !ahead.includes(entry);
    this.misses.push(...misses);
  }

  has(goal: Goal): boolean {
    return this.entries.get(goal.id)?.isClosed === false;
  }

  /** Whether it is its task's last goal. */
  endsWith(goal: Goal): boolean {
    const { entries, context } = this;
    return context.task.goals.findLast(({ id }) => entries.get(id) === entries.get(goal.id)) === goal;
  }

  /** Whether it is a place that has yet to be reached. */
  isPlace(goal: Goal): boolean {
    return !goal.inspect && !goal.explore && !this.entries.get(goal.id)?.reached.has(goal.id);
  }

  observe(goal: Goal, navigation: Navigation): void {
    if (this.reportedAt === -Infinity)
      for (const entry of new Set(this.entries.values())) if (!entry.isClosed) this.report(entry);
    if (this.reportedAt === -Infinity) this.reportedAt = navigation.t;
    if (!this.has(goal)) return;
    const entry = this.entries.get(goal.id)!;
    entry.task.observe(navigation);
    if (navigation.t < this.reportedAt + REPORT_PERIOD) return;
    this.reportedAt = navigation.t;
    this.report(entry);
  }

  next(goal: Goal, view: TaskView): Wish {
    const entry = this.entries.get(goal.id);
    if (!entry) return 'as-written';
    const wish = entry.isClosed ? 'done' : entry.task.next(goal, view);
    if (wish === 'done' && this.endsWith(goal)) this.close(entry);
    return wish;
  }

  arrive(goal: Goal): void {
    const { task, reached } = this.entries.get(goal.id)!;
    reached.add(goal.id);
    task.arrive(goal);
  }

  /** A vehicle that is `here` has found no route to what the goal's task wanted. */
  fail(goal: Goal, reason: string, here: Vec3): void {
    const { failures, context } = this;
    const entry = this.entries.get(goal.id)!;
    if (!failures.place || distance(failures.place, here) > 2 * context.sightReach)
      this.failures = { count: 0, place: here };
    entry.task.fail(reason);
    if (++this.failures.count >= MAX_FAILURES) this.close(entry, reason);
  }

  skip(goal: Goal): void {
    this.entries.get(goal.id)!.task.skip(goal);
  }

  /** Ends the tasks that are not done. */
  cutShort(reason: string): void {
    for (const entry of new Set(this.entries.values())) this.close(entry, reason);
  }

  miss(goal: Goal, reason: string): void {
    const number =
      1 +
      Math.max(
        0,
        this.context.task.goals.findIndex(({ id }) => id === goal.id),
      );
    this.misses.push({ goal: number, reason });
    this.ports.miss?.({ goal: number, reason });
  }

  private enter(task: CoverageTask, goals: Goal[], covered?: string): void {
    const entry: Entry = { task, goals, reached: new Set(), isClosed: false };
    task.resume(covered);
    for (const { id } of goals) this.entries.set(id, entry);
  }

  private close(entry: Entry, cut?: string): void {
    if (entry.isClosed) return;
    entry.isClosed = true;
    const missed = entry.task.close(cut);
    this.report(entry);
    if (missed) this.miss(entry.goals[0], missed);
    else this.ports.decide('goal', `Finished the ${TASK_NAMES[entry.task.coverage.kind]}`);
  }

  private report({ task, goals, isClosed }: Entry): void {
    this.ports.cover?.({ goal: goals[0].id!, ...task.coverage, ...(isClosed && { secondsLeft: 0 }) });
  }
}
