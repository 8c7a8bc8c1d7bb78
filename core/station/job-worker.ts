// The entry point of the thread behind `JobQueue`. Its messages are the share of the job that is done.
import { parentPort } from 'node:worker_threads';
import type { Jobs } from './job-queue.ts';
import { PLANNING_JOBS } from './planning-jobs.ts';
import { VIDEO_JOBS } from './video-jobs.ts';

const PROGRESS_INTERVAL_MS = 100;

interface Order {
  job: keyof Jobs;
  request: never;
  cancelled: Int32Array;
}

export default async function ({ job, request, cancelled }: Order): Promise<unknown> {
  let reportedAt = -Infinity;
  const onProgress = (share: number): void => {
    if (Atomics.load(cancelled, 0)) throw new DOMException('It was cancelled.', 'AbortError');
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    parentPort!.postMessage(share);
  };
  const jobs = ([PLANNING_JOBS, VIDEO_JOBS].find((each) => job in each) ??
    (await import('./file-jobs.ts')).FILE_JOBS) as Jobs;
  return jobs[job](request, onProgress);
}
