import { expect, test } from 'vitest';
import { lowerBound, mergeShards } from '../../core/run/rehearsal-summary.ts';

test('Clopper-Pearson bounds have their closed forms and table values', () => {
  for (const n of [1, 20, 300, 100_000]) {
    expect(lowerBound(n, n)).toBeCloseTo(0.05 ** (1 / n), 9);
    expect(lowerBound(1, n)).toBeCloseTo(1 - 0.95 ** (1 / n), 7);
  }
  expect([lowerBound(0, 5), lowerBound(19, 20), lowerBound(5, 10)]).toEqual([
    0,
    expect.closeTo(0.7839, 4),
    expect.closeTo(0.2224, 4),
  ]);
});

test('shards that overlap, leave a gap or belong to another mission are refused', () => {
  const shard = (source, seeds, mission = 'a') => ({
    source,
    wall_s: 1,
    campaign: { mission, first_seed: 1, runs: 3 },
    results: seeds.map((seed) => ({ seed, outcome: 'reached', inside_goal: true, duration_s: 1 })),
  });
  expect(() => mergeShards([shard('x', [1, 3]), shard('y', [2, 3])])).toThrow('y: seed 3 is also in x');
  expect(() => mergeShards([shard('x', [1, 3])])).toThrow('none has seed 2');
  expect(() => mergeShards([shard('x', [1, 3]), shard('y', [2], 'b')])).toThrow('y: it is of another mission');
});
