import { expect, test } from 'vitest';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { TrackingLoop } from '../../core/autonomy/motion/tracking.ts';
import { contactRisk } from '../../core/autonomy/safety/mission-risk.ts';
import { ObstacleRisk } from '../../core/autonomy/safety/obstacle-risk.ts';
import { openWater } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { funnelCoverage } from '../support/funnel.ts';
import { soundnessTrials } from '../support/soundness.ts';
import { diagonal, monteCarlo, refutes, touchesAny, upperTail } from '../support/truth.ts';

test('the risk is never below Monte Carlo truth, for any shape of belief', () => {
  const trials = soundnessTrials(15, 50, 3000, 7);
  expect(trials.filter(({ truth }) => truth > 0.01).length).toBeGreaterThan(200);
  expect(trials.filter(({ refuted }) => refuted)).toEqual([]);
});

test.each([0.3, 0.8, 2, 5])('among many cubes on the grid it is also tight, at sigma %f', (sigma) => {
  const random = new Random(2);
  const cubes = Array.from({ length: 60 }, () => [0, 1, 2].map(() => random.below(40) / 2)).map((min) => ({
    min,
    max: min.map((low) => low + 3),
  }));
  const check = new ObstacleRisk(knownObstacles(cubes), { resolution: 0.5, radius: 0, tolerance: 1e-4, lasting: true });
  for (let i = 0; i < 10; i++) {
    const mean = [0, 1, 2].map(() => random.between(0, 23));
    const truth = monteCarlo(mean, diagonal(sigma), touchesAny(cubes, 0), 40_000, random);
    const risk = check.risk(mean, new Covariance().setIsotropic(sigma * sigma));
    expect(refutes(truth, risk, 40_000)).toBe(false);
    expect(risk).toBeLessThan(1.03 * truth + 0.008);
  }
});

test.each([2.326, 3])(
  'correction 10: riding %f sigmas from a wall for 40 s collides far more than an instant does, within the bound',
  (z) => {
    const [loop, random, runs] = [new TrackingLoop(0.1, 0.1), new Random(3), 6000];
    let collisions = 0;
    for (let run = 0; run < runs; run++) {
      let [error, rate, hit] = [0, 0, false];
      for (let step = -300; step < 400; step++) {
        const push = loop.feedback(error, rate) + loop.disturbance * random.normal();
        [error, rate] = [error + 0.1 * rate + 0.005 * push, rate + 0.1 * push];
        hit ||= step >= 0 && error > 0.1 * z;
      }
      collisions += +hit;
    }
    const risk = upperTail(z);
    const bound = risk + 400 * contactRisk(risk, risk, loop.bandwidth, 0.1);
    expect(collisions / runs).toBeGreaterThan(10 * risk);
    expect(collisions / runs).toSatisfy((share) => share < bound && bound < 2 * share);
  },
);

test('the truth lies in the 95% funnel often enough, and the funnel is not much too wide', () => {
  // Errors change slowly, so a run is only a few independent samples. Many short ones give a standard error of about 1.5%.
  const mission = openWater({
    goals: [{ position: [12, 5, -2], radius: 2 }],
    vehicle: { sensor: { sector: 360, spacing: 6, vertical_field: 0, beam_width: 0 } },
    planner: { effort: 0.02 },
  });
  const { inside, width } = funnelCoverage(mission, seeds(100));
  expect(inside).toBeGreaterThan(0.93);
  expect(width).toBeLessThan(1.5);
});
