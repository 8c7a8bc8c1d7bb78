import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { STEP } from '../../core/autonomy/motion/model.ts';
import { varianceIn } from '../../core/autonomy/motion/motion-noise.ts';
import { TrackingLoop } from '../../core/autonomy/motion/tracking.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { taskOf, vehicleOf } from '../../core/mission/task-of.ts';
import { validateMission } from '../../core/mission/validate.ts';
import { fitMotionNoise } from '../../core/review/motion-noise-fit.ts';
import { flown } from '../support/flying.ts';
import { drawTour, fitProfiles, funnelsOn } from '../support/learnt-noise.ts';

const SHAKEN = { profile: 'rov', tracking_by_motion: { rest: 0.3, speed: 2, turn: 0.03, climb: 3 } };

/** Errors of a loop that is shaken as `noise` says, in metres, while the motion changes every 20 s. */
function samplesOf(noise, seconds, seed, canClimb = true) {
  const [random, loop] = [new Random(seed), new TrackingLoop(0.1, 0.3)];
  const axes = [0, 1, 2].map(() => ({ error: 0, rate: 0 }));
  let motion;
  return Array.from({ length: seconds / STEP }, (_, step) => {
    if (step % 200 === 0) motion = [0.5, 0.6, canClimb ? 0.3 : 0].map((most) => most * random.below(2));
    for (const axis of axes) {
      const shake = (loop.disturbance / 0.1) * Math.sqrt(varianceIn(noise, motion));
      const push = loop.feedback(axis.error, axis.rate) + shake * random.normal();
      axis.error += (axis.rate + (push * STEP) / 2) * STEP;
      axis.rate += push * STEP;
    }
    const [x, y, z] = axes.map(({ error }) => error ** 2);
    return { seconds: STEP, isFirst: step === 0, motion, squares: [(x + y) / 2, z] };
  });
}

function fitted(samples) {
  const variance = samples.reduce((sum, { squares }) => sum + 2 * squares[0] + squares[1], 0) / 3 / samples.length;
  return fitMotionNoise(samples, Math.sqrt(variance), vehicleOf(drawTour({ profile: 'rov' }, 1).vehicle));
}

test('the fit recovers each term, and names one that was never exercised', () => {
  const truth = { rest: 0.03, speed: 0.1, turn: 0.08, climb: 0.2 };
  const { noise } = fitted(samplesOf(truth, 3000, 1));
  for (const [term, value] of Object.entries(truth)) expect(Math.abs(noise[term] / value - 1), term).toBeLessThan(0.2);
  expect(fitted(samplesOf(truth, 1000, 2, false))).toMatchObject({ noise: { climb: 0 }, unflown: ['climb'] });
});

test('a term that a short run can hardly see is not fitted as nothing', () => {
  for (let seed = 1; seed <= 8; seed++) {
    const { noise } = fitted(samplesOf({ rest: 0.02, speed: 0.3, turn: 0, climb: 0.03 }, 600, seed));
    expect(noise.climb).toBeGreaterThan(0.022);
  }
});

test('a rate of turn in the wrong unit is refused by name', () => {
  const mission = drawTour({ profile: 'rov', tracking_by_motion: { rest: 0.4, turn: 1.7 } }, 1);
  expect(validateMission(mission).faults).toMatchObject([{ path: ['vehicle', 'tracking_by_motion', 'turn'] }]);
});

test('errors that do not depend on motion, and short runs, get no fit', () => {
  for (let seed = 1; seed <= 10; seed++)
    expect(fitted(samplesOf({ rest: 0.1, speed: 0, turn: 0, climb: 0 }, 400, seed)).noise).toBeUndefined();
  expect(fitted(samplesOf({ rest: 0.02, speed: 0.2, turn: 0, climb: 0 }, 60, 1)).noise).toBeUndefined();
});

test('a belief starts at the worst error, settles at that of its motion, and scales with tracking_sigma', () => {
  const sigmasOf = (tracking_sigma) => {
    const task = taskOf(drawTour({ ...SHAKEN, tracking_sigma }, 1));
    const context = new PlanningContext(task, knownObstacles([]));
    const propagator = context.propagator({}, {});
    const belief = propagator.begin(waitingState(task.start, context.dynamics.model));
    const sigmaAfter = (steps, speed) => {
      for (let i = 0; i < steps; i++) propagator.steer(belief, { x: 0, y: 1000, z: -8, speed });
      return propagator.check.covariance.widestSigma() / tracking_sigma;
    };
    return [sigmaAfter(0, 0), sigmaAfter(400, 0), sigmaAfter(400, 0.5)];
  };
  const expected = [Math.hypot(0.3, 2 * 0.5, 0.03 * 45, 3 * 0.5), 0.3, Math.hypot(0.3, 2 * 0.5)];
  for (const sigma of [0.06, 0.12]) sigmasOf(sigma).forEach((found, i) => expect(found).toBeCloseTo(expected[i], 1));
});

test('on tours held out of the fit, the funnel is narrower when slow, and holds the truth at top speed too', () => {
  const profiles = fitProfiles(SHAKEN, [1]);
  const [constant, learnt] = [profiles.constant, profiles.learnt].map((keys) => funnelsOn(keys, SHAKEN, [4, 5]));
  expect(learnt.sigmaWhenSlow).toBeLessThan(0.9 * constant.sigmaWhenSlow);
  expect(learnt.inside).toBeGreaterThan(0.9);
  expect(learnt.insideAtSpeed).toBeGreaterThan(Math.max(0.9, constant.insideAtSpeed));
});

test('a slow vehicle that tracks worse than its motion explains has an unknown risk, though within the worst', () => {
  const slow = { goals: [{ position: [0, 10, -8], radius: 1, speed: 0.1 }] };
  const mission = { ...drawTour(SHAKEN, 1), ...slow };
  expect(flown(mission, 1).riskUnknown).toBeUndefined();
  const truth = drawTour({ profile: 'rov', tracking_sigma: 0.07 }, 1).vehicle;
  expect(flown(mission, 1, {}, { truth }).riskUnknown).toMatch(/times what the profile promises for this motion/);
});
