import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { entryPoint } from '../sim/entry-point.ts';
import type { DESK_JOBS } from './desk-jobs.ts';

type Jobs = typeof DESK_JOBS;

/** Runs `DESK_JOBS` one at a time on a thread of their own. */
export class Desk {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  run<Job extends keyof Jobs>(job: Job, request: Parameters<Jobs[Job]>[0]): Promise<ReturnType<Jobs[Job]>> {
    const done = this.queue.then(async () => {
      this.worker ??= new Worker(entryPoint('desk-worker', import.meta.url), { execArgv: [] }).on(
        'error',
        () => (this.worker = undefined),
      );
      this.worker.postMessage({ job, request });
      const [{ result, error }] = (await once(this.worker, 'message')) as [
        { result: ReturnType<Jobs[Job]>; error?: string },
      ];
      if (error !== undefined) throw new Error(error);
      return result;
    });
    this.queue = done.catch(() => {});
    return done;
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }
}
