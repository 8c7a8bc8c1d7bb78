import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

/** Calls the export `name` of the module at `url` with each list of arguments, on all cores. Results keep their order. */
export async function onAllCores(url, name, calls, onResult = () => {}) {
  const queue = calls.entries();
  const results = [];
  const work = async () => {
    const worker = new Worker(import.meta.filename, {
      workerData: { url: String(url), name },
      resourceLimits: { maxYoungGenerationSizeMb: 192 },
    });
    for (const [i, args] of queue) {
      worker.postMessage(args);
      [results[i]] = await once(worker, 'message');
      onResult(results[i], i);
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

if (!isMainThread && workerData?.url) {
  const loaded = import(workerData.url);
  parentPort.on('message', async (args) => parentPort.postMessage((await loaded)[workerData.name](...args)));
}
