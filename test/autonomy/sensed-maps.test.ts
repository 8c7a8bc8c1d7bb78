import { expect, test } from 'vitest';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { halfSpaceBound } from '../../core/autonomy/safety/half-spaces.ts';
import { openWater } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { managed, navigationAt } from '../support/managing.ts';
import { afterBlindLeg, pooled, whileDrifting } from '../support/sensed-soundness.ts';
import { gapToBox, refutes, upperTail } from '../support/truth.ts';

const STILL = { horizontal: 0, vertical: 0, heading: 0 };
const point = (x, y) => ({ min: [x, y, 0.25], max: [x, y, 0.25] });

test('on sensed maps, no risk is below Monte Carlo truth for what the beams have met', () => {
  const beliefs = seeds(6).flatMap((seed) => afterBlindLeg(seed, 300, 600));
  expect(beliefs.filter(({ echoed }) => echoed > 0.01 && echoed < 0.9).length).toBeGreaterThan(100);
  expect(beliefs.filter(({ belowEchoed }) => belowEchoed)).toEqual([]);
});

test.each([
  [3003, 'the top of a low wall that lies between two rows of beams'],
  [3005, 'the end of a thin wall that lies between two columns'],
  [3045, 'a post that was last seen before a straight leg with no scans'],
])('no place that counts as seen reads too low in survey %i, beside %s', (seed) => {
  const seen = afterBlindLeg(seed, 300, 1000).filter(({ seen }) => seen);
  expect(seen.filter(({ truth }) => truth > 0.01).length).toBeGreaterThan(5);
  expect(seen.filter(({ belowTruth }) => belowTruth)).toEqual([]);
});

test('on maps made while drifting, places that count as seen are no more often in contact than is stated', () => {
  const surveys = seeds(8).map((seed) => whileDrifting(seed, 300, 100));
  const { count, stated, truth } = pooled(surveys, 0, 0.1);
  expect([count > 300, truth <= stated]).toEqual([true, true]);
});

test('the bound by planes is never below Monte Carlo, for boxes whose submaps have drifted apart', () => {
  const random = new Random(1);
  const relativeTo = (submap) => new Covariance().setIsotropic(0.01 * (4 - submap));
  for (let trial = 0; trial < 60; trial++) {
    const boxes = Array.from({ length: 12 }, () => {
      const min = [random.between(0.6, 0.9), random.between(-1.5, 1), random.between(-1, 0.5)];
      const [submap, flip] = [random.below(4), trial % 2 && random.next() < 0.5];
      if (flip) min[0] = -min[0] - 0.5;
      return { min, max: min.map((value) => value + 0.5), submap };
    });
    const contacts = seeds(3000).filter(() => {
      const errors = [[0, 0, 0]];
      for (let age = 0; age < 4; age++) errors.unshift(errors[0].map((value) => value + 0.1 * random.normal()));
      return boxes.some((box) => gapToBox(errors[box.submap], box) <= 0.4);
    });
    expect(refutes(contacts.length / 3000, halfSpaceBound(boxes, 0.4, [0, 0, 0], relativeTo, 0.2), 3000)).toBe(false);
  }
});

test('a flat wall of many cells costs what one plane does', () => {
  const cells = seeds(40).map((i) => ({ min: [1, i / 4 - 5, -1], max: [1.25, i / 4 - 4.75, 1], submap: 0 }));
  const risk = halfSpaceBound(cells, 0.7, [0, 0.1, 0], () => new Covariance().setIsotropic(0.01), 0.1);
  expect(risk / upperTail(3)).toBeCloseTo(1, 3);
});

test('the back of a pile is solid, in cells that passing beams have freed, until it is seen from there', () => {
  const map = new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, STILL);
  map.insert(0, [0, 0.1, 0.25], [5.4, 0.1, 0.25, 30, 2, 0.25], 20);
  expect(map.stateOf(11, 0, 0)).toBe('free');
  expect([map.surfaces, map.solids].map((each) => each.within(point(5.7, 0.1)).length > 0)).toEqual([false, true]);
  map.insert(1, [10, 0.1, 0.25], [5.45, 0.1, 0.25], 20);
  expect(map.solids.within(point(5.7, 0.1))).toEqual([]);
});

test('beams that pass a wire do not wear it away while its echo is fresh', () => {
  const map = new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, STILL);
  const pass = (t) => map.insert(t, [0, 0.2, 0.2], [30, 0.2, 0.2], 20);
  pass(0);
  map.insert(4.9, [0, 0.2, 0.2], [5.2, 0.2, 0.2], 20);
  for (let t = 5; t < 7.8; t += 0.1) pass(t);
  expect(map.stateOf(10, 0, 0)).toBe('occupied');
  for (const t of [8, 8.1, 8.2]) pass(t);
  expect(map.stateOf(10, 0, 0)).toBe('free');
});

test('an echo in the path, where space had seemed free, stops the vehicle without waiting for a cycle', () => {
  const vehicle = { profile: 'boat', sensor: { beams: 1, vertical_field: 1 } };
  const { manager, scan, cycle, sent, due } = managed(openWater({ vehicle, p_mission: 0.999 }));
  const launch = navigationAt(0, [0, 0, -2]);
  manager.navigate(launch);
  scan(launch);
  cycle();
  expect(sent.at(-1).states.at(-1).x).toBeGreaterThan(4.5);
  const later = navigationAt(0.5, due(0.5).position);
  manager.navigate(later);
  scan(later, (x) => (x === 1 ? 4 : Infinity));
  expect(sent).toHaveLength(2);
  expect(sent[1].states.at(-1)).toMatchObject({ speed: 0, x: expect.toSatisfy((x) => x < 4 - 0.9 - 4 * 0.15) });
});
