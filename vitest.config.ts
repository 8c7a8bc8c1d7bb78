import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    // The link tests mostly wait, so a second worker pays even on two cores.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Node runs the source itself, at the speed that the product has. Vitest's module wrapper slows hot loops severalfold.
    server: { deps: { external: [/\/core\//] } },
  },
});
