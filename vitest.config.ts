import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** These fly against the wall clock. They mostly wait, so more of them fit at once, but not beside tests that fill a core. A stalled machine can fail one, so each gets a second try. */
const LIVE = [
  'test/link/{links,bad-links,breakwater-links,inspection,ping360-habits}.test.ts',
  'test/run/{connection,live-run}.test.ts',
  'test/cli/watch.test.ts',
  'test/station/piloting.test.ts',
  'test/video/recording.test.ts',
];
/** So do these, but a failsafe that works only at the second try has failed. */
const FAILSAFES = [
  'test/link/{cut-links,strict-vehicle}.test.ts',
  'test/run/{failsafes,supervisor,take-control}.test.ts',
  'test/store/nothing-lost.test.ts',
];
/** These replace modules, clocks or methods, so each has a process of its own. The others share one, and its compiled code. */
const MOCKING = [
  'test/autonomy/dense-scans.test.ts',
  'test/package/{main,shell}.test.ts',
  'test/run/stalls.test.ts',
  'test/sim/pacer.test.ts',
  'test/station/run-log.test.ts',
];
// Each test file and worker would otherwise strip the source's types again.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, 'node_modules', '.cache', 'node');
const cores = Math.max(2, availableParallelism());

/** Files otherwise start in order of size, which would leave the slowest, which are short, to run last and alone. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      +!/(links|failsafes|supervisor|nothing-lost|desktop|contingency)\.test\.ts$/.test(moduleId);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: SlowestFirst },
    testTimeout: 120_000,
    // Removing a packaged app's thousands of files takes long on a busy disk.
    hookTimeout: 120_000,
    // Node runs the source itself, at the speed that the product has. Vitest's module wrapper slows hot loops severalfold.
    server: { deps: { external: [/\/core\//] } },
    projects: [
      {
        extends: true,
        test: { name: 'live', include: LIVE, maxWorkers: cores + 4, retry: 1, sequence: { groupOrder: 1 } },
      },
      {
        extends: true,
        test: { name: 'failsafes', include: FAILSAFES, maxWorkers: cores + 4, sequence: { groupOrder: 1 } },
      },
      { extends: true, test: { name: 'mocking', include: MOCKING, maxWorkers: cores } },
      {
        extends: true,
        test: {
          name: 'rest',
          include: ['test/**/*.test.ts'],
          exclude: [...LIVE, ...FAILSAFES, ...MOCKING],
          maxWorkers: cores,
          isolate: false,
        },
      },
    ],
  },
});
