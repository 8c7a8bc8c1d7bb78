import fc from 'fast-check';
import { expect, test } from 'vitest';
import { become } from '../../renderer/stores/become.ts';

const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.nat(2),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value')),
  ),
})).value;

// Two windows that differed in the order of their keys would save to each other for ever.
test('whatever was held, the result has the very JSON that is wanted', () => {
  const isExact = (held, wanted) => JSON.stringify(wanted) === JSON.stringify(become(held, wanted));
  fc.assert(fc.property(json, json, isExact), { seed: 1, numRuns: 2000 });
});

test('an item stays the same object when it moves or is changed', () => {
  const [a, b, c] = [{ x: 1 }, { x: 2 }, { x: 3 }];
  const held = { list: [a, b, c] };
  expect(become(held, { list: [{ x: 2 }, { x: 3 }] }).list[1]).toBe(c);
  expect(become(held, { list: [{ x: 5 }, { x: 3 }] }).list[0]).toBe(b);
  expect(b.x).toBe(5);
});
