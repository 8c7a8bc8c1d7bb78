import { expect, test } from 'vitest';
import { Setbacks } from '../../core/autonomy/manager/setbacks.ts';

const CONTEXT = { scale: 0.1, sightReach: 0.5, task: { failedCycles: 10, vehicle: { trackingSigma: 0.03 } } };
const FOLLOWED = { chosen: { name: 'follow' } };

/** Flies to each of `places` in turn, and finds no route there. Returns how many it came to before it gave up. */
function placesTried(places) {
  let hasGivenUp = false;
  const itinerary = { goal: { id: 1 }, target: {}, namingGoal: (cause) => cause, giveUp: () => (hasGivenUp = true) };
  const setbacks = new Setbacks(CONTEXT, itinerary, { decide() {} });
  const failAt = (x) => {
    setbacks.reset();
    setbacks.count(FOLLOWED, true, { x, y: 0, z: 0 }, [0, 0, 0]);
    setbacks.fail('no route');
    return hasGivenUp;
  };
  return places.findIndex(failAt) + 1 || places.length;
}

const repeated = (place) => Array.from({ length: 40 }, (_, i) => place(i));

test('a vehicle that keeps coming back to the same dead end gives up, though each stage between succeeds', () => {
  expect(placesTried(repeated((i) => 10 * (i % 2)))).toBe(11);
});

test('one that meets a new difficulty at each place, or works at one, goes on', () => {
  expect(placesTried(repeated((i) => 4 * i))).toBe(40);
  expect(placesTried(repeated((i) => i % 2))).toBe(40);
});
