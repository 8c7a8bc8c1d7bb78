import type { StoredRun } from '../../core/station/api.ts';
import type { RunEvent } from '../../core/station/events.ts';
import { Timeline } from '../../core/station/timeline.ts';
import { call } from './client.ts';

/** The page's copy of a run. Pages from the store and pushes from the live run may overlap; numbering sorts that out. */
export class RunLog {
  readonly run: StoredRun;
  readonly timeline = new Timeline();

  private constructor(run: StoredRun) {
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
    for (const event of events.slice(known - from)) this.timeline.append(event);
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
}
