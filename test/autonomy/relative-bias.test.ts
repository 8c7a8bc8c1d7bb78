import { expect, test } from 'vitest';
import { withRelativeBias } from '../../core/autonomy/geometry/bias.ts';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { HeadingRecord } from '../../core/autonomy/mapping/heading-record.ts';

test('the turn since a submap is the furthest that any later heading was, through the wrap at a half turn', () => {
  const record = new HeadingRecord();
  [3, -3, -2.5, -2.9].forEach((yaw, submap) => record.note(submap, yaw));
  const expected = [0.4, 0.4, 0.4, 0].map((turn) => expect.closeTo(turn));
  expect([0, 1, 2, 3].map((submap) => record.turnSince(submap))).toEqual(expected);
  expect(new HeadingRecord().turnSince(0)).toBe(Infinity);
});

test('against a submap, a compass’s bias counts by the turn since, and the scale error in any case', () => {
  const sigmaAfter = (turned) =>
    withRelativeBias(new Drift(), { scale: 0.005, heading: 0.02 }, { here: [0, 0, 0], behind: 50, yaw: 0, turned }, 0)
      .addAt(0, 0, new Covariance())
      .widestSigma();
  expect([0, 0.5, 1, 3, Infinity].map(sigmaAfter)).toEqual([0.25, 0.5, 1, 1, 1].map((sigma) => expect.closeTo(sigma)));
});
