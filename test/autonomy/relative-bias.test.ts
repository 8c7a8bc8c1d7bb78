import { expect, test } from 'vitest';
import { withRelativeBias } from '../../core/autonomy/geometry/bias.ts';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { HeadingRecord } from '../../core/autonomy/mapping/heading-record.ts';
import { Estimator } from '../../core/sim/estimator.ts';
import { seeds } from '../support/flying.ts';

test('the turn since a submap is the furthest that any later heading was, through the wrap at a half turn', () => {
  const record = new HeadingRecord();
  [3, -3, -2.5, -2.9].forEach((yaw, submap) => record.note(submap, yaw, [0, 0, 0]));
  const expected = [0.4, 0.4, 0.4, 0].map((turn) => expect.closeTo(turn));
  expect([0, 1, 2, 3].map((submap) => record.turnSince(submap))).toEqual(expected);
  expect(new HeadingRecord().turnSince(0)).toBe(Infinity);
});

test('against a submap, a compass’s bias counts by the turn since, and the scale error in any case', () => {
  const recordOf = (turn) => {
    const record = new HeadingRecord();
    if (turn < Infinity) [0, turn].forEach((yaw) => record.note(0, yaw, [-50, 0, 0]));
    if (turn < Infinity) record.note(0, turn, [0, 0, 0]);
    return record;
  };
  const sigmaAfter = (turned) =>
    withRelativeBias(
      new Drift(),
      { scale: 0.005, heading: 0.02 },
      { here: [0, 0, 0], behind: 50, yaw: 0, turned, turnedWay: recordOf(turned).turnedWaySince(0, [0, 0, 0], 50) },
      { metres: 0 },
    )
      .addAt(0, 0, new Covariance())
      .widestSigma();
  expect([0, 0.5, 1, 3, Infinity].map((turned) => sigmaAfter(turned))).toEqual(
    [0.25, 0.5, 1, 1, 1].map((sigma) => expect.closeTo(sigma)),
  );
});

/** The compass errs by `bias` times the sine of the heading from `phase`. Gives the error, and what the map says of it. */
function afterDeviatedLegs(legs, bias, phase) {
  const rates = { horizontal: 0, vertical: 0, heading: 0, bias: { scale: 0, heading: bias } };
  const [map, sensor] = [new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, rates), { range: 1, beamHeight: 0 }];
  const deviation = (yaw) => bias * Math.sin(yaw - phase);
  let [position, error, t] = [[0, 0, 0], [0, 0], 0];
  for (const [yaw, metres] of legs)
    for (let step = 0; step <= 5 * metres; step++) {
      const [dx, dy] = step === 0 ? [0, 0] : [0.2 * Math.cos(yaw), 0.2 * Math.sin(yaw)];
      const turn = deviation(yaw) - deviation(legs[0][0]);
      [position, error] = [
        [position[0] + dx, position[1] + dy, 0],
        [error[0] - turn * dy, error[1] + turn * dx],
      ];
      map.moveTo(position);
      map.add({ t: t++, pose: { position, yaw, pitch: 0, roll: 0 }, points: Float32Array.of(2, 0, 0) }, sensor);
    }
  return { error: Math.hypot(...error), stated: map.chain.sigmaOf(0, position[0], position[1]) };
}

test('a turn on the spot after a straight leg blurs nothing, until the vehicle has gone on the new heading', () => {
  const statedAfter = (metres) =>
    afterDeviatedLegs(
      [
        [0, 20],
        [2, metres],
      ],
      0.04,
      0,
    ).stated;
  expect(statedAfter(0)).toBeLessThan(0.04 * 0.7);
  expect(statedAfter(5)).toSatisfy((sigma) => sigma > 0.04 * 4.9 && sigma < 0.04 * 5.7);
});

test.each(seeds(20))(
  'a compass that errs by heading misplaces a scan by no more than is stated, on legs %i',
  (seed) => {
    const random = new Random(seed, 1);
    // It keeps within a radian of its first heading, and never comes back, so the stated sigma is a bound on the error itself.
    const legs = seeds(4).map((leg) => [leg === 1 ? 0 : random.between(-1, 1), 1 + random.below(10)]);
    const { error, stated } = afterDeviatedLegs(legs, 0.04, random.between(0, 7));
    expect(error).toBeLessThanOrEqual(stated);
  },
);

test.each(seeds(12))('a first scan is no further out of place than is stated, after biased track %i', (seed) => {
  const random = new Random(seed);
  const rates = { horizontal: 0.0009, vertical: 0, heading: 1e-6, bias: { scale: 0.005, heading: 0.04 } };
  const [map, sensor] = [new CumulativeMap({ resolution: 0.5, submapPeriod: 3 }, rates), { range: 5, beamHeight: 0 }];
  const estimators = seeds(1000).map(() => new Estimator([0, 0, 0], rates, random));
  const turned = ([x, y], angle) => [
    x * Math.cos(angle) - y * Math.sin(angle),
    x * Math.sin(angle) + y * Math.cos(angle),
  ];
  const firstErrors = estimators.map(({ yawError }) => yawError);
  const bend = seed % 3 === 0 ? 0 : random.between(-0.15, 0.15);
  let position = [0, 0, 0];
  for (let t = 0; t < 40; t++) {
    const step = [...turned([1, 0], bend * t), 0];
    map.moveTo(position);
    map.add({ t, pose: { position, yaw: bend * t, pitch: 0, roll: 0 }, points: Float32Array.of(4, 0, 0) }, sensor);
    position = position.map((value, axis) => value + step[axis]);
    for (const estimator of estimators) estimator.move(position, step);
  }
  map.moveTo(position);
  // Something that the first scan placed where the vehicle now is, as it truly lies from the vehicle.
  const errors = estimators.map(({ truth, yawError }, i) => {
    const [x, y] = turned(position, firstErrors[i]);
    return turned([x - truth[0], y - truth[1]], -yawError);
  });
  const stated = map.chain.driftSince(0).addAt(position[0], position[1], new Covariance());
  for (const [x, y] of [0, 1, 2, 3].map((quarter) => turned([1, 0], (quarter * Math.PI) / 4))) {
    const truth = errors.reduce((sum, error) => sum + (error[0] * x + error[1] * y) ** 2, 0) / errors.length;
    expect(truth / stated.along(x, y, 0)).toBeLessThan(1.15);
    if (bend === 0 && y === 0) expect(truth / stated.along(x, y, 0)).toBeGreaterThan(0.8);
  }
});

test('the way that is gone with no scans counts in full, since its headings are not known', () => {
  const record = new HeadingRecord();
  record.note(0, 0, [1, 1, 0]);
  expect(record.turnedWaySince(0, [4, 5, 0], 20)).toBe(5);
});
