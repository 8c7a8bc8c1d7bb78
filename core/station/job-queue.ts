import { Worker } from 'node:worker_threads';
import { entryPoint } from '../package/entry-point.ts';
import type { PLANNING_JOBS } from './planning-jobs.ts';
import type { FILE_JOBS } from './file-jobs.ts';
import type { VIDEO_JOBS } from './video-jobs.ts';

export type Jobs = typeof PLANNING_JOBS & typeof FILE_JOBS & typeof VIDEO_JOBS;
export type JobReport = { progress: number } | { result: unknown } | { error: string };

/** A job that runs out of this much memory ends its thread, and not the station. */
const MAX_HEAP_MB = 3072;
/** A cancelled job has this long to clear up after itself. */
const GRACE_MS = 3000;

/** Runs slow jobs one at a time on a thread of their own. */
export class JobQueue {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  /** The job under way sees a 1 here at its next report of progress. */
  private cancelled: Int32Array | undefined;
  private isClosed = false;

  run<Job extends keyof Jobs>(
    job: Job,
    request: Parameters<Jobs[Job]>[0],
    onProgress?: (share: number) => void,
  ): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    const done = this.queue.then(() => this.start(job, request, onProgress));
    this.queue = done.catch(() => {});
    return done as Promise<Awaited<ReturnType<Jobs[Job]>>>;
  }

  cancel(): void {
    const { cancelled, worker } = this;
    if (cancelled) Atomics.store(cancelled, 0, 1);
    setTimeout(() => cancelled && cancelled === this.cancelled && worker?.terminate(), GRACE_MS).unref();
  }

  /** Cancels the job under way, and closes once that has cleared up. */
  async finish(): Promise<void> {
    this.cancel();
    await this.queue;
    await this.close();
  }

  /** Jobs that still wait are refused, since a new thread would keep the process alive. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.worker?.terminate();
  }

  private start(job: keyof Jobs, request: unknown, onProgress?: (share: number) => void): Promise<unknown> {
    if (this.isClosed) throw new Error('The station is closing.');
    const resourceLimits = { maxOldGenerationSizeMb: MAX_HEAP_MB };
    const worker = (this.worker ??= new Worker(entryPoint('job-worker', import.meta.url), {
      execArgv: [],
      resourceLimits,
      // geotiff's dependency web-worker reads this on any thread, and fails if it is undefined.
      workerData: {},
    }));
    const cancelled = (this.cancelled = new Int32Array(new SharedArrayBuffer(4)));
    return new Promise((resolve, reject) => {
      const fail = (cause: string): void => reject(new Error(cancelled[0] ? 'It was cancelled.' : cause));
      const hear = (report: JobReport): void => {
        if ('progress' in report) onProgress?.(report.progress);
        else if ('error' in report) fail(report.error);
        else resolve(report.result);
      };
      const died = (error: unknown): void => {
        if (this.worker === worker) this.worker = undefined;
        fail(error instanceof Error ? error.message : 'the job was ended');
      };
      for (const name of ['message', 'error', 'exit']) worker.removeAllListeners(name);
      worker.on('message', hear).on('error', died).on('exit', died).postMessage({ job, request, cancelled });
    }).finally(() => (this.cancelled = undefined));
  }
}
