import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These fly against the wall clock. They mostly wait, so more of them fit at once, but not beside tests that fill a core. */
const LIVE = [
  'test/link/{links,bad-links}.test.ts',
  'test/run/{connection,failsafes,live-run,supervisor,take-control}.test.ts',
  'test/cli/watch.test.ts',
  'test/store/nothing-lost.test.ts',
];
const cores = Math.max(2, availableParallelism());

export default defineConfig({
  test: {
    testTimeout: 120_000,
    // Node runs the source itself, at the speed that the product has. Vitest's module wrapper slows hot loops severalfold.
    server: { deps: { external: [/\/core\//] } },
    projects: [
      { extends: true, test: { name: 'live', include: LIVE, maxWorkers: cores + 1, sequence: { groupOrder: 1 } } },
      { extends: true, test: { name: 'rest', include: ['test/**/*.test.ts'], exclude: LIVE, maxWorkers: cores } },
    ],
  },
});
