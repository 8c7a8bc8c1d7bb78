import type { Result } from '../../core/station/api.ts';
import type { RunEvent } from '../../core/events/events.ts';
import { Timeline, type RunState } from '../../core/events/timeline.ts';
import { call } from './client.ts';

/** The newest events keep their drawings. This is about a quarter of an hour. */
const DETAILED_EVENTS = 10_000;

type Details = Partial<Pick<RunState, 'cycle' | 'plan' | 'scan' | 'slice'>>;

/**
 * The page's copy of a run. Pages from the store and pushes from the live run may overlap; numbering sorts that out.
 * Plans, beams and risk slices are most of a log, so old ones are let go, and fetched again when they are to be drawn.
 */
export class RunLog {
  readonly run: Result<'getRun'>;
  readonly timeline = new Timeline();
  /** The number in the log of each part that has been emptied. */
  private readonly emptied = new Map<object, number>();

  private constructor(run: Result<'getRun'>) {
    this.run = run;
  }

  static async load(id: number): Promise<RunLog> {
    const log = new RunLog(await call('getRun', { id }));
    await log.catchUp();
    return log;
  }

  /** Returns false, taking nothing, if earlier events are missing. */
  take(from: number, events: RunEvent[]): boolean {
    const known = this.timeline.events.length;
    if (from > known) return false;
    for (const event of events.slice(known - from)) {
      this.timeline.append(event);
      this.empty(this.timeline.events.length - 1 - DETAILED_EVENTS);
    }
    return true;
  }

  async catchUp(): Promise<void> {
    for (;;) {
      const from = this.timeline.events.length;
      const events = await call('runEvents', { id: this.run.summary.id, from });
      if (events.length === 0) return;
      this.take(from, events);
    }
  }

  /** Whole copies of those parts of `state` that have been emptied, each under the part that it stands for. */
  async detailsOf(state: RunState): Promise<Map<object, Details>> {
    const details = new Map<object, Details>();
    for (const key of ['cycle', 'plan', 'scan', 'slice'] as const) {
      const from = state[key] && this.emptied.get(state[key]);
      const [event] = from === undefined ? [] : await call('runEvents', { id: this.run.summary.id, from, count: 1 });
      if (event)
        details.set(state[key]!, { ...details.get(state[key]!), [key]: event.type === 'slice' ? event.slice : event });
    }
    return details;
  }

  private empty(sequence: number): void {
    const event = this.timeline.events[sequence] as RunEvent | undefined;
    if (event?.type === 'scan') event.ends = [];
    else if (event?.type === 'slice') event.slice.rows = ['0'];
    else if (event?.type === 'cycle')
      [event.lead, event.tree, event.route] = [
        [],
        [],
        event.route && { ...event.route, waypoints: event.route.waypoints.slice(-1) },
      ];
    else return;
    this.emptied.set(event.type === 'slice' ? event.slice : event, sequence);
  }
}
