import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { STEP } from '../../core/autonomy/motion/model.ts';
import { TrackingLoop } from '../../core/autonomy/motion/tracking.ts';
import { statesBetween } from '../../core/autonomy/motion/trajectory.ts';
import { dynamicsOf, waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater } from '../support/fixtures.ts';

const modelOf = (vehicle) => dynamicsOf(taskOf(openWater({ vehicle })).vehicle).model;
const START = { position: [0, 0, 0], yaw: 1 };
const LOITERER = { profile: 'fixed-wing', min_speed: 1 };

test.each([{ profile: 'auv' }, { profile: 'drone' }, { profile: 'fixed-wing' }, LOITERER])(
  '%j keeps to its limits under any control',
  (vehicle) => {
    const model = modelOf(vehicle);
    const { minSpeed, maxSpeed, maxAcceleration, maxTurnRate, maxPitch, maxPitchRate } = model.limits;
    const [random, state] = [new Random(1), waitingState(START, model)];
    let control;
    for (let step = 0; step < 3000; step++) {
      if (step % 60 === 0)
        control = {
          x: 20 * random.normal(),
          y: 20 * random.normal(),
          z: 20 * random.normal(),
          speed: 3 * random.next(),
        };
      const before = state.clone();
      model.steer(state, control);
      const excesses = [
        Math.hypot(state.x - before.x, state.y - before.y, state.z - before.z) - maxSpeed * STEP,
        minSpeed - state.speed,
        Math.abs(state.speed - before.speed) - maxAcceleration * STEP,
        Math.abs(Math.asin(Math.sin(state.yaw - before.yaw))) - maxTurnRate * STEP,
        Math.abs(state.pitch) - maxPitch,
        Math.abs(state.pitch - before.pitch) - maxPitchRate * STEP,
        model.holdsZ ? Math.abs(state.z) : 0,
      ];
      expect(Math.max(...excesses)).toBeLessThan(1e-9);
    }
    for (let steps = model.endingSteps(state); steps > 0; steps--) model.end(state, model.endings[0]);
    expect(state.speed).toBe(minSpeed);
  },
);

test('a trajectory that ends in a loiter keeps to its circle', () => {
  const model = modelOf(LOITERER);
  const state = waitingState(START, model);
  const states = Array.from({ length: model.endingSteps(state) }, () => (model.end(state, 1), state.clone()));
  const radius = 1 / model.limits.maxTurnRate;
  for (const { x, y } of statesBetween({ start: 0, states }, 1000, 1200))
    expect(Math.hypot(x + radius * Math.sin(1), y - radius * Math.cos(1))).toBeCloseTo(radius, 2);
});

test('tracking error settles at the profile’s sigma from any start', () => {
  const loop = new TrackingLoop(0.1, 0.1);
  for (let covariance of [
    [0, 0, 0],
    [4, 0, 1],
  ]) {
    for (let step = 0; step < 1000; step++) covariance = loop.propagate(covariance);
    expect(Math.sqrt(covariance[0])).toBeCloseTo(0.1, 6);
  }
});
