import { expect, test } from 'vitest';
import { patrol } from '../support/courses.ts';
import { UNBIASED } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';

test('a patrol keeps its last lap, forgets what has drifted by 8% of its sensor’s range, and is never barred', () => {
  let map;
  const watcher = { cycle: (run, manager) => ((map = manager.map), run()) };
  const { outcome, decisions } = flown(patrol(1400, { profile: 'auv', ...UNBIASED }), 2, watcher);
  expect(outcome).toBe('timeout');
  expect(decisions.map(({ kind }) => kind)).not.toContain('no-plan');
  expect(map.firstSubmap).toBeGreaterThan(0);
  expect(map.chain.firstWithin(0.81)).toBe(map.firstSubmap);
  expect(1400 - map.submaps[map.firstSubmap].start).toBeGreaterThan(200 / 0.35);
});
