import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { dynamicsOf } from '../../core/autonomy/motion/vehicle.ts';
import { PROFILES } from '../../core/mission/profiles.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { Guard } from '../../core/run/guard.ts';
import { YawError } from '../../core/sim/yaw-error.ts';
import { leastGap } from '../campaign/judge.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { BLINDED, flown, seeds } from '../support/flying.ts';

const AHEAD = wall(16, -30, 17, 30);

test.for([
  ...Object.keys(PROFILES).map((profile) => [profile, {}]),
  ['auv', { command: 'velocity', delay: 0.4 }],
  ['boat', { command: 'pose', delay: 0.4 }],
])('with the map blinded, the guard alone stops the %s short of a wall, over the link %o', ([profile, link]) => {
  const mission = openWater({
    vehicle: { profile, heading_bias: 0, sensor: { range: link.command === 'pose' ? 14 : 12 } },
    world: { boxes: [AHEAD] },
  });
  const { ticks, decisions, outcome, reason } = flown(mission, 1, BLINDED, link);
  const [first] = decisions.filter(({ kind }) => kind === 'guard' || kind === 'braked');
  const speed = Number(/The guard is stopping the vehicle: .* from ([\d.]+) m\/s/.exec(first.text)[1]);
  expect(speed).toBeGreaterThan(0.75 * mission.vehicle.max_speed);
  expect(
    leastGap(
      ticks.map(({ truth }) => truth),
      [AHEAD],
      mission.vehicle.radius,
    ),
  ).toBeGreaterThan(0);
  expect([outcome, reason]).toEqual(['stopped', 'the planner cannot see what the guard has stopped for']);
});

/** The guard of an AUV at the origin, facing east, that has heard `echoes`. */
function guardOf(echoes, vehicle = { profile: 'auv' }) {
  const guard = new Guard(taskOf(openWater({ vehicle })).vehicle);
  const hear = (t, points) =>
    guard.scan({
      t,
      pose: { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 },
      points: Float32Array.from(points.flat()),
    });
  hear(0, echoes);
  return {
    guard,
    hear,
    brakes: (speed, lag = 0) => !!guard.whyBrake({ t: 0, yaw: 0, position: [0, 0, 0], velocity: [speed, 0, 0] }, lag),
  };
}
const wallAt = (x) => [-0.1, 0, 0.1].map((y) => [x, y, 0]);

test('it brakes no later than v²/2a and the lag need', () => {
  const stop = 0.8 + 0.35 ** 2 / 0.2;
  expect(guardOf(wallAt(stop + 0.3)).brakes(0.35)).toBe(true);
  expect(guardOf(wallAt(stop + 1)).brakes(0.35)).toBe(false);
  expect(guardOf(wallAt(stop + 1)).brakes(0.35, 2)).toBe(true);
});

test('what it lets through: a lone or old echo, its own frame, a wall alongside, a hover, a vehicle that cannot stop', () => {
  expect(guardOf([[1, 0, 0]]).brakes(0.35)).toBe(false);
  expect(guardOf(wallAt(0.5)).brakes(0.35)).toBe(false);
  expect(guardOf([0.5, 1, 1.5].map((x) => [x, 0.81, 0])).brakes(0.35)).toBe(false);
  expect([0.15, 0.2].map((speed) => guardOf(wallAt(1)).brakes(speed))).toEqual([false, true]);
  expect(guardOf(wallAt(1), { profile: 'fixed-wing', min_speed: 1 }).brakes(2)).toBe(false);
  const { hear, brakes } = guardOf(wallAt(1));
  expect([5.9, 6.1].map((t) => (hear(t, []), brakes(0.35)))).toEqual([true, false]);
});

test('a turn that clears a post lets the vehicle go on, and no turn clears a wall', () => {
  const brakesTurning = (echoes, rate) => {
    const { guard } = guardOf(echoes);
    const report = (t) => ({ t, yaw: rate * t, position: [0, 0, 0], velocity: [0.35, 0, 0] });
    return [-0.1, 0].map((t) => !!guard.whyBrake(report(t), 0))[1];
  };
  const wide = Array.from({ length: 41 }, (_, i) => [1.6, (i - 20) / 10, 0]);
  expect([brakesTurning(wallAt(1.6), 0), brakesTurning(wallAt(1.6), 0.3), brakesTurning(wide, 3)]).toEqual([
    true,
    false,
    true,
  ]);
});

test('after a stop it bars a trajectory into the echoes, and not one away from them', () => {
  const { guard } = guardOf(wallAt(1.2));
  const toward = (way) => ({
    start: 0,
    states: [0, 0.25, 0.5].map((run) => Object.assign(new MotionState(), { x: way * run, speed: 0.1 })),
  });
  expect([guard.bars(toward(1)), guard.bars(toward(-1))]).toEqual([true, false]);
});

const LONG_HULL = { profile: 'auv', length: 2.4, width: 0.4 };
/** A pile's face, `range` metres off on `bearing`. The bow meets one within 1.2 m some 11° before it points there. */
const pileAt = (range, bearing) =>
  [0, 0.03, 0.06, 0.09].map((more) => [range * Math.cos(bearing + more), range * Math.sin(bearing + more), 0]);

/** The first yaw at which the guard brakes a hull at rest that reports `yaws`, ten a second. */
function yawBraked(echoes, yaws, lag = 0) {
  const { guard } = guardOf(echoes, LONG_HULL);
  return yaws.find((yaw, i) => guard.whyBrake({ t: i / 10, yaw, position: [0, 0, 0], velocity: [0, 0, 0] }, lag));
}
const turning = (rate) => seeds(50, 0).map((step) => (rate * step) / 10);

test.each([
  ['bow', 1.2],
  ['stern', 1.2 - Math.PI],
])('it stops a hull at rest before its %s swings into a pile, and sooner over a slow link', (_, bearing) => {
  const [prompt, lagging] = [0, 1].map((lag) => yawBraked(pileAt(1, bearing), turning(0.3), lag));
  expect(1 - prompt).toSatisfy((left) => left > 0.2 && left < 0.4);
  expect(prompt - lagging).toBeCloseTo(0.3, 1);
});

test('it lets a hull turn clear of a pile, away from one, and past a lone echo', () => {
  expect(yawBraked(pileAt(1.3, 1), turning(0.3))).toBeUndefined();
  expect(yawBraked(pileAt(1, 0.25), turning(-0.3))).toBeUndefined();
  expect(yawBraked(pileAt(1, 1).slice(0, 1), turning(0.3))).toBeUndefined();
});

test('a heading that only wanders is no turn, however near the pile', () => {
  const { vehicle } = taskOf(openWater({ vehicle: LONG_HULL }));
  const error = new YawError(vehicle.hull.yawing, dynamicsOf(vehicle).tracking, new Random(1));
  const yaws = seeds(3000).map(() => (error.step(), error.angle));
  expect(yawBraked(pileAt(1, 0.35), yaws)).toBeUndefined();
});

test('after a stop it bars a turn on the spot into the echoes, and not one away from them', () => {
  const { guard } = guardOf(pileAt(1, 0.5), LONG_HULL);
  const turn = (rate) => ({ start: 0, states: turning(rate).map((yaw) => Object.assign(new MotionState(), { yaw })) });
  expect([0.3, -0.3, 0].map((rate) => guard.bars(turn(rate)))).toEqual([true, false, false]);
});
