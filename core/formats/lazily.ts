import { createRequire } from 'node:module';

/** Loads a library when it is first needed, and at once. Most commands need none of those that read files. */
export const lazily = createRequire(import.meta.url);
