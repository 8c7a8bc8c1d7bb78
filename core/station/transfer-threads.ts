import { InputError } from '../mission/input-error.ts';
import type { Push } from './api.ts';
import { JobQueue, type Jobs } from './job-queue.ts';

const MAX_AT_ONCE = 4;

/** Gives each import or export a thread to itself, so that it is followed and cancelled by itself, by its ticket. */
export class TransferThreads {
  private readonly busy = new Map<JobQueue, string | undefined>();
  private readonly idle: JobQueue[] = [];
  private readonly push: (push: Push) => void;
  private isClosed = false;

  constructor(push: (push: Push) => void) {
    this.push = push;
  }

  async run<Job extends keyof Jobs>(
    ticket: string | undefined,
    job: Job,
    request: Parameters<Jobs[Job]>[0],
  ): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    if (this.isClosed) throw new Error('The station is closing.');
    if (this.busy.size >= MAX_AT_ONCE)
      throw new InputError(`${MAX_AT_ONCE} imports and exports are under way; wait for one to end`);
    const thread = this.idle.pop() ?? new JobQueue();
    this.busy.set(thread, ticket);
    try {
      return await thread.run(job, request, (share) => ticket && this.push({ push: 'progress', ticket, share }));
    } finally {
      this.busy.delete(thread);
      this.idle.push(thread);
    }
  }

  cancel(ticket: string): void {
    for (const [thread, its] of this.busy) if (its === ticket) thread.cancel();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.busy.keys(), ...this.idle].map((thread) => thread.finish()));
  }
}
