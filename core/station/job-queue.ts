import { threadPool } from '../package/thread-pool.ts';
import type { FILE_JOBS } from './file-jobs.ts';
import type { PLANNING_JOBS } from './planning-jobs.ts';
import type { VIDEO_JOBS } from './video-jobs.ts';

export type Jobs = typeof PLANNING_JOBS & typeof FILE_JOBS & typeof VIDEO_JOBS;

/** A job that runs out of this much memory ends its thread, and not the station. */
const MAX_HEAP_MB = 3072;
/** A cancelled job has this long to clear up after itself. */
const GRACE_MS = 3000;

/** Runs slow jobs one at a time on a thread of their own. */
export class JobQueue {
  private readonly thread = threadPool('job-worker', import.meta.url, {
    maxThreads: 1,
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
    // geotiff's dependency web-worker reads this on any thread, and fails if it is undefined.
    workerData: {},
  });
  private queue: Promise<unknown> = Promise.resolve();
  /** The job under way sees a 1 in `cancelled` at its next report of progress. */
  private underWay: { cancelled: Int32Array; ending: AbortController } | undefined;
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
    const { underWay } = this;
    if (!underWay) return;
    Atomics.store(underWay.cancelled, 0, 1);
    setTimeout(() => underWay.ending.abort(), GRACE_MS).unref();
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
    await this.thread.destroy();
  }

  private async start(
    job: keyof Jobs,
    request: unknown,
    onProgress: (share: number) => void = () => {},
  ): Promise<unknown> {
    if (this.isClosed) throw new Error('The station is closing.');
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const { ending } = (this.underWay = { cancelled, ending: new AbortController() });
    this.thread.on('message', onProgress);
    try {
      return await this.thread.run({ job, request, cancelled }, { signal: ending.signal });
    } catch (error) {
      throw new Error(cancelled[0] ? 'It was cancelled.' : (error as Error).message, { cause: error });
    } finally {
      this.thread.off('message', onProgress);
      this.underWay = undefined;
    }
  }
}
