import { expect, test } from 'vitest';
import { scratch } from '../support/fixtures.ts';
import { fuzz } from './fuzz.ts';
import { fuzzTargets } from './targets.ts';

test('no parser does worse with a damaged input than to refuse it', async () => {
  const failures = [];
  for (const target of await fuzzTargets(scratch())) failures.push(...(await fuzz(target, 1, 40)).failures);
  expect(failures).toEqual([]);
});

test('a parser that trips is caught', async () => {
  expect((await fuzz(['naive', Buffer.from('[1, 2, 3]'), (bytes) => JSON.parse(bytes)], 1, 20)).failures).not.toEqual(
    [],
  );
});
