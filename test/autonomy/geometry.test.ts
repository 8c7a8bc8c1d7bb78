import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ballProbability, isInsideBall } from '../../core/autonomy/geometry/ball.ts';
import { BlockTable } from '../../core/autonomy/geometry/block-table.ts';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { FUNNEL_SIGMAS, normalTail, radialTail, tailQuantile } from '../../core/autonomy/geometry/gaussian.ts';
import { headingOfYaw, placePoints, yawOfHeading } from '../../core/autonomy/geometry/pose.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { covarianceOf, monteCarlo, upperTail } from '../support/truth.ts';

test('the normal tail and its inverse agree with numerical integration', () => {
  for (let z = -3; z < 8; z += 0.173) {
    expect(normalTail(z) / upperTail(z)).toBeCloseTo(1, 5);
    expect(tailQuantile(upperTail(z))).toBeCloseTo(z, 4);
  }
});

test('the radial tail has the chi-square table values for three degrees of freedom', () => {
  expect(radialTail(FUNNEL_SIGMAS, 1)).toBeCloseTo(0.05, 4);
  expect(radialTail(2 * Math.sqrt(16.266), 2)).toBeCloseTo(0.001, 6);
});

test('compass headings run clockwise from north, and pitch lifts the nose', () => {
  const ahead = (heading, pitch) => [
    ...placePoints([1, 0, 0], { position: [0, 0, 0], yaw: yawOfHeading(heading), pitch, roll: 0 }),
  ];
  expect(ahead(0, 0)[1]).toBeCloseTo(1);
  expect(ahead(90, 0)[0]).toBeCloseTo(1);
  expect(ahead(90, Math.PI / 6)[2]).toBeCloseTo(0.5);
  expect(headingOfYaw(yawOfHeading(-10))).toBeCloseTo(350);
});

test('a block table holds what a Map holds', () => {
  const key = fc.tuple(fc.integer(), fc.integer({ min: -3, max: 3 }), fc.integer({ min: -3, max: 3 }));
  fc.assert(
    fc.property(fc.uniqueArray(key, { selector: String, maxLength: 400, size: 'max' }), (keys) => {
      const table = new BlockTable();
      keys.forEach((each, i) => table.add(...each, i));
      expect(keys.map((each) => table.get(...each))).toEqual(keys.map((_, i) => i));
      expect(table.get(0, 9, 9)).toBeUndefined();
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('the chance of being in a ball matches Monte Carlo, and a goal is never claimed early', () => {
  const random = new Random(5);
  const ball = { position: [0, 0, 0], radius: 1 };
  for (let i = 0; i < 60; i++) {
    const a = [0, 1, 2].map(() => [0, 1, 2].map(() => 0.2 * random.normal()));
    const [x, y, z] = [0, 1, 2].map(() => 0.3 * random.normal());
    const covariance = Covariance.fromRows(covarianceOf(a));
    const truth = monteCarlo([x, y, z], a, (point) => Math.hypot(...point) <= 1, 20_000);
    expect(Math.abs(ballProbability({ x, y, z }, covariance, ball) - truth)).toBeLessThan(0.015);
    if (isInsideBall({ x, y, z }, covariance, ball, 0.9)) expect(truth).toBeGreaterThan(0.89);
  }
});

test('correction 7: chained increments give the closed form, lever arm included, however far from the origin', () => {
  const rates = { horizontal: 0.03 ** 2, vertical: 0, heading: 0.002 ** 2 };
  const chain = new Drift();
  let earlier;
  for (let step = 0; step < 10_000; step++) {
    if (step === 9000) earlier = chain.clone();
    chain.advance(500 + (step + 0.5) * 0.01, -300, 0.01, rates);
  }
  const whole = chain.addAt(600, -300, new Covariance());
  expect(whole.xx).toBeCloseTo(rates.horizontal * 100, 6);
  expect(whole.yy).toBeCloseTo(rates.horizontal * 100 + (rates.heading * 100 ** 3) / 3, 5);
  const recent = chain.since(earlier).addAt(600, -300, new Covariance());
  expect(recent.yy).toBeCloseTo(rates.horizontal * 10 + (rates.heading * 10 ** 3) / 3, 6);
  const again = Drift.fromPose([600, -300, 0], chain.toPose([600, -300, 0]));
  expect(again.addAt(620, -280, new Covariance()).xy).toBeCloseTo(chain.addAt(620, -280, new Covariance()).xy, 8);
});
