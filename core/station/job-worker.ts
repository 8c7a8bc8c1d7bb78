// The entry point of the thread behind `JobQueue`.
import { parentPort } from 'node:worker_threads';
import { PLANNING_JOBS } from './planning-jobs.ts';
import type { JobReport, Jobs } from './job-queue.ts';
import { VIDEO_JOBS } from './video-jobs.ts';

const PROGRESS_INTERVAL_MS = 100;
const post = (report: JobReport): void => parentPort!.postMessage(report);

parentPort!.on(
  'message',
  async ({ job, request, cancelled }: { job: keyof Jobs; request: never; cancelled: Int32Array }) => {
    let reportedAt = -Infinity;
    const onProgress = (progress: number): void => {
      if (Atomics.load(cancelled, 0)) throw new DOMException('It was cancelled.', 'AbortError');
      if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = performance.now();
      post({ progress });
    };
    try {
      const jobs = ([PLANNING_JOBS, VIDEO_JOBS].find((each) => job in each) ??
        (await import('./file-jobs.ts')).FILE_JOBS) as Jobs;
      post({ result: await jobs[job](request, onProgress) });
    } catch (error) {
      post({ error: (error as Error).message });
    }
  },
);
