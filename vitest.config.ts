import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    // Node runs the source itself, at the speed that the product has. Vitest's module wrapper slows hot loops severalfold.
    server: { deps: { external: [/\/core\//] } },
  },
});
