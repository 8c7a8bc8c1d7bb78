import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { STEP } from '../../core/autonomy/motion/model.ts';
import { TrackingLoop } from '../../core/autonomy/motion/tracking.ts';
import { slowedTo, statesBetween } from '../../core/autonomy/motion/trajectory.ts';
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

test.each(['auv', 'drone'])(
  'a slowed path of the %s keeps to its line and limits, and to its own velocities',
  (profile) => {
    const [model, random] = [modelOf({ profile }), new Random(2)];
    const { maxSpeed, maxAcceleration } = model.limits;
    const state = waitingState(START, model);
    for (let trial = 0; trial < 40; trial++) {
      const control = { x: 30 * random.normal(), y: 30 * random.normal(), z: 9 * random.normal(), speed: maxSpeed };
      const states = Array.from({ length: 60 }, () => (model.steer(state, control), state.clone()));
      const speed = random.between(0.15, 0.9) * maxSpeed;
      const slowed = slowedTo(speed / maxSpeed, states, model.limits, false);
      expect([slowed.length, slowed[0]]).toEqual([60, states[0]]);
      expect(slowed.at(-1).speed).toBeLessThan(speed + 1e-9);
      const faults = slowed.slice(1).flatMap((b, i) => {
        const a = slowed[i];
        const nearest = Math.min(...states.map(({ x, y, z }) => Math.hypot(x - b.x, y - b.y, z - b.z)));
        const slip = ['x', 'y', 'z'].map((k) => (b[k] - a[k]) / STEP - (a[`v${k}`] + b[`v${k}`]) / 2);
        return [
          nearest - (maxSpeed * STEP) / 2,
          Math.abs(b.speed - a.speed) - 1.001 * maxAcceleration * STEP,
          Math.hypot(...slip) - (maxAcceleration * STEP) / 2,
        ];
      });
      expect(Math.max(...faults)).toBeLessThan(1e-9);
    }
  },
);
