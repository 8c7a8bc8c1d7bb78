import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { judge } from './judge.ts';

/** Judges each `{ keys, seed, link }` on all cores, and returns the trials in their order, with their verdicts. */
export async function judgeAll(trials, onVerdict = () => {}) {
  const queue = trials.entries();
  const verdicts = [];
  const work = async () => {
    const worker = new Worker(import.meta.filename, { resourceLimits: { maxYoungGenerationSizeMb: 192 } });
    for (const [i, trial] of queue) {
      worker.postMessage(trial);
      const [verdict] = await once(worker, 'message');
      onVerdict((verdicts[i] = { ...trial, ...verdict }));
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return verdicts;
}

if (!isMainThread) parentPort.on('message', ({ keys, seed, link }) => parentPort.postMessage(judge(keys, seed, link)));
