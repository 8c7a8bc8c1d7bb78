import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { entryPoint } from './entry-point.ts';

type Options = NonNullable<ConstructorParameters<typeof Piscina>[0]>;

/** Threads that call the default export of the module `name`, beside `importer`. Each starts when it is first needed, and then stays. */
export function threadPool(name: string, importer: string, options: Options): Piscina {
  const module = entryPoint(name, importer);
  // The library starts its threads from a file beside itself, which must lie outside the desktop app's archive too.
  const library = createRequire(module)('piscina') as { Piscina: typeof Piscina };
  return new library.Piscina({
    filename: module.href,
    execArgv: [],
    minThreads: 0,
    idleTimeout: Infinity,
    atomics: 'disabled',
    ...options,
  });
}
