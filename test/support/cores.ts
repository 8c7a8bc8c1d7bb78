import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';

/** Calls the export `name` of the module at `url` with each list of arguments, on all cores. Returns the results in order. */
export async function onAllCores(url, name, calls, onResult = () => {}) {
  const pool = new Piscina({
    filename: import.meta.url,
    minThreads: 0,
    maxThreads: availableParallelism(),
    idleTimeout: Infinity,
  });
  const run = async (args, i) => {
    const result = await pool.run({ url: String(url), name, args });
    onResult(result, i);
    return result;
  };
  return Promise.all(calls.map(run)).finally(() => pool.destroy());
}

export default async ({ url, name, args }) => (await import(url))[name](...args);
