// The entry point of the thread behind `Desk`.
import { parentPort } from 'node:worker_threads';
import { DESK_JOBS } from './desk-jobs.ts';

parentPort!.on('message', ({ job, request }: { job: keyof typeof DESK_JOBS; request: never }) => {
  try {
    parentPort!.postMessage({ result: DESK_JOBS[job](request) });
  } catch (error) {
    parentPort!.postMessage({ error: (error as Error).message });
  }
});
