import { shareCovered, type Coverage, type Miss } from '../autonomy/coverage/coverage.ts';
import type { Mission } from '../mission/schema.ts';
import type { RunEvent } from './events.ts';

const EARLY = ['returned', 'stopped', 'timeout', 'collided', 'interrupted'];

export const isUnfinished = (outcome: string): boolean => outcome === 'partial' || EARLY.includes(outcome);

/** `tasks`, with `news` in place of what was known of its task. */
export function withCoverage(tasks: readonly Coverage[] = [], news: Coverage): Coverage[] {
  return [...tasks.filter(({ goal }) => goal !== news.goal), news].sort((a, b) => a.goal - b.goal);
}

/** What a run has covered and missed, from its events. */
export class WorkDone {
  tasks: Coverage[] = [];
  /** Those that the autonomy has told of. */
  readonly told: Miss[] = [];
  private goals: Mission['goals'];
  private ids: number[] | undefined;
  private next = 0;
  private ending: string | undefined;

  constructor(goals: Mission['goals']) {
    this.goals = goals;
  }

  /** Of the surveys' areas and the inspected faces. Undefined if there are none. */
  get share(): number | undefined {
    return shareCovered(this.tasks);
  }

  /** A run that ended early has also missed the goals that it never came to. A survey counts once, by its first goal. */
  get missed(): Miss[] {
    const { goals, told, next, ending } = this;
    if (ending === undefined) return told;
    const numbers = goals
      .slice(next)
      .map(
        ({ survey }, i) => 1 + (survey === undefined ? next + i : goals.findIndex((goal) => goal.survey === survey)),
      );
    const untold = [...new Set(numbers)].filter((number) => told.every(({ goal }) => goal !== number));
    return [...told, ...untold.map((goal) => ({ goal, reason: ending }))].sort((a, b) => a.goal - b.goal);
  }

  /** The number of a task's first goal, counted from 1; 0 if the operator has dropped it. */
  numberOf({ goal }: Coverage): number {
    return 1 + (this.ids?.indexOf(goal) ?? goal);
  }

  add(event: RunEvent): void {
    if (event.type === 'coverage') this.tasks = withCoverage(this.tasks, event.coverage);
    else if (event.type === 'missed') this.told.push({ goal: event.goal, reason: event.reason });
    else if (event.type === 'pilot' && event.isWholeRun) this.goals = [];
    else if (event.type === 'phase') this.next = event.goal;
    else if (event.type === 'amend') [this.goals, this.ids] = [event.amendment.goals, event.goalIds];
    else if (event.type === 'end' && EARLY.includes(event.outcome)) this.ending = event.reason;
  }
}
