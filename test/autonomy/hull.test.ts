import { expect, test } from 'vitest';
import { PlacedHull } from '../../core/autonomy/geometry/hull.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { turnBy } from '../../core/autonomy/motion/look-round.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { collisionRisks } from '../../core/library/planning.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { startFaults, validateMission } from '../../core/mission/validate.ts';
import { TrackingWatch } from '../../core/run/assumptions/tracking-watch.ts';
import { Guard } from '../../core/run/guard.ts';
import { hullMeets } from '../../core/sim/contact.ts';
import { judge } from '../campaign/judge.ts';
import { drawSlot } from '../campaign/mix.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';
import { hullTrials } from '../support/hull-soundness.ts';
import { diagonal, gapOfHull, hullTouches, upperTail } from '../support/truth.ts';

const LONG = { profile: 'auv', length: 2.4, width: 0.4, tracking_sigma: 0.05, heading_sigma: 2 };
const told = ({ decisions }) => decisions.map(({ text }) => text).join('\n');

test('the gap to a hull is never overstated, and the simulator finds the same contacts as the truth', () => {
  const random = new Random(1);
  const draw = (low, high) => [0, 1, 2].map(() => random.between(low, high));
  let contacts = 0;
  for (let i = 0; i < 2000; i++) {
    const [half, min, yaw] = [draw(0.1, 1.2), draw(-3, 1), random.between(-4, 4)];
    const [box, pitch] = [
      { min, max: draw(0.05, 3).map((side, axis) => min[axis] + side) },
      i % 2 && random.normal() / 3,
    ];
    const given = [[0, 0, 0], half.map((side) => 2 * side), { yaw, pitch }, box];
    const [truth, touches] = [gapOfHull(...given), hullTouches(...given)];
    const gap = new PlacedHull(half).place(0, 0, 0, yaw, pitch).gapTo(box);
    expect(hullMeets([0, 0, 0], { half, yaw, pitch }, box)).toBe(touches);
    expect(gap).toBeLessThanOrEqual(touches ? 0 : truth + 1e-6);
    if (!touches) expect(gap).toBeGreaterThan(truth - (pitch ? 0.2 : 0.06));
    contacts += touches;
  }
  expect(contacts).toBeGreaterThan(200);
});

test('a hull’s risk is never below Monte Carlo, with errors in heading', () => {
  const trials = hullTrials(8, 16, 1000);
  expect(trials.filter(({ refuted }) => refuted)).toEqual([]);
  expect(trials.filter(({ truth, risk }) => truth > 0.01 && risk < 0.5).length).toBeGreaterThan(20);
});

test('beside a wall, the risk is that of the bow and the stern, which swing with the heading', () => {
  const mission = openWater({ vehicle: LONG, prior: { boxes: [wall(-9, 5.5, 9, 6)] } });
  const at = (keys) => collisionRisks(mission, [{ mean: [0, 5, -2], covariance: diagonal(0.01).flat(), ...keys }])[0];
  const swing = (1.2 * 2 * Math.PI) / 180;
  expect(at({ heading: 90, heading_sigma: 0 }) / (2 * upperTail(3))).toBeCloseTo(1, 1);
  expect(at({ heading: 90 }) / (2 * upperTail(0.3 / Math.hypot(0.1, swing)))).toBeCloseTo(1, 0);
  expect([at({ heading: 0 }), at({})]).toEqual([1, 1]);
});

test('a turn is checked for the stern’s swing, and a start for the hull as it lies', () => {
  const astern = { vehicle: LONG, prior: { boxes: [wall(-3, -1, -0.6, -0.7)] } };
  const mission = openWater(astern);
  const context = new PlanningContext(taskOf(mission), loadPrior(mission));
  const [propagator, from] = [context.propagator({}, {}), waitingState(context.task.start, context.dynamics.model)];
  const canTurn = (angle) => {
    const belief = propagator.begin(from);
    return turnBy(from, angle, context.task.vehicle).every((state) => propagator.moveTo(belief, state));
  };
  expect([canTurn(0.8), canTurn(-0.8)]).toEqual([false, true]);
  const faultsAt = (heading) => startFaults({ ...mission, start: { ...mission.start, heading } }, loadPrior(mission));
  expect([faultsAt(90), faultsAt(50)[0].message]).toEqual([[], expect.stringContaining('(2.4 by 0.4 m)')]);
});

test('an AUV of 2.4 by 0.4 m passes a slot 1.8 m wide', () => {
  const { arrived, gap } = judge(drawSlot(1), 1);
  expect([arrived, gap > 0.2]).toEqual([true, true]);
});

test('launched alongside a quay, a hull eases ahead and does not swing its stern into it', () => {
  const goals = [{ position: [3, 9, -2], radius: 2 }];
  const flight = judge(openWater({ vehicle: LONG, goals, world: { boxes: [wall(-9, -2, -0.2, -0.7)] } }), 1);
  expect([flight.arrived, flight.gap > 0.25]).toEqual([true, true]);
});

test('a hull that has seen a wall within its swing takes no turn on trust', () => {
  const boxes = [wall(-15, 0.8, 23, 3), wall(2.8, -4, 4, 1)];
  const vehicle = { length: 2.2, width: 0.5, tracking_sigma: 0.05 };
  const goals = [{ position: [-4, -6, -2], radius: 1.5 }];
  const flight = flown(openWater({ vehicle, goals, world: { boxes }, time_limit: 100 }), 1);
  expect(flight.outcome).toBe('returned');
  expect(Math.max(...flight.ticks.map(({ navigation }) => Math.abs(navigation.yaw)))).toBeLessThan(0.45);
});

const STOCK = { profile: 'auv', length: 2.4, width: 0.4 };
const ASTERN = { vehicle: STOCK, goals: [{ position: [-8, 0, -2], radius: 2 }], planner: { effort: 0.05 } };

test.each([3, 18])('with no room to ease ahead, a long hull swings into no pile abeam (seed %i)', (seed) => {
  const boxes = [wall(-0.4, -1.25, 0, -0.85), wall(2.6, -6, 3.6, 6)];
  const flight = judge(openWater({ ...ASTERN, world: { boxes } }), seed);
  expect(flight).toMatchObject({ collided: false, isOverLimit: false });
  expect(flight.reason).toContain('launch it with room to ease ahead');
});

test.each([
  ['a long hull with 2 m ahead of its bow eases ahead', STOCK, 3.2],
  ['a short hull that faces a wall turns on the spot', { profile: 'auv', length: 0.9, width: 0.5 }, 1.6],
])('%s, and leaves astern', (_, vehicle, ahead) => {
  const flight = judge(openWater({ ...ASTERN, vehicle, world: { boxes: [wall(ahead, -6, 4.2, 6)] } }), 1);
  expect(flight).toMatchObject({ arrived: true, isOverLimit: false });
});

test('a hull that finds a narrow way closed backs out of it', () => {
  const alley = [wall(4, -20, 14, -1.1), wall(4, 1.1, 14, 20), wall(11.5, -2, 14, 2)];
  const vehicle = { ...LONG, sensor: { range: 5, sweep_time: 1 } };
  const keys = {
    vehicle,
    goals: [{ position: [18, 0, -2], radius: 2 }],
    map: { resolution: 0.25 },
    planner: { effort: 0.1 },
  };
  const flight = judge(
    openWater({ ...keys, bounds: { min: [-4, -3, -4], max: [22, 3, 0] }, world: { boxes: alley } }),
    1,
  );
  expect(told(flight)).toContain('Backing out the way that it came');
  expect([flight.outcome, flight.collided]).toEqual(['returned', false]);
});

test('the guard brakes for echoes ahead of the bow, and not for those that only the ball would meet', () => {
  const { vehicle } = taskOf(openWater({ vehicle: LONG }));
  const pose = { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 };
  const brakes = (aside) => {
    const guard = new Guard(vehicle);
    guard.scan({ t: 0, pose, points: Float32Array.from([-0.05, 0, 0.05].flatMap((y) => [1.7, aside + y, 0])) });
    return guard.whyBrake({ ...pose, t: 0, velocity: [0.35, 0, 0] }, 0) !== undefined;
  };
  expect([brakes(0), brakes(0.6)]).toEqual([true, false]);
});

test('a hull that points off its course by more than its profile says makes the risk unknown', () => {
  const { vehicle, start } = taskOf(openWater({ vehicle: LONG }));
  const flying = { start: 0, states: [waitingState(start, { limits: vehicle.limits })] };
  const after = (yaw) => {
    const watch = new TrackingWatch(vehicle);
    for (let i = 0; i < 600; i++) watch.follow({ t: 0, position: start.position, yaw }, flying, 0.1);
    return [watch.fault, watch.assumedSigma];
  };
  expect(after(0.04)).toEqual([undefined, undefined]);
  expect(after(0.1)).toEqual([expect.stringMatching(/heading error is 5.*promises 2°/), expect.closeTo(0.12, 2)]);
});

test('a stray is held against a hull until a current is found that explains it', () => {
  const watch = new TrackingWatch(taskOf(openWater({ vehicle: STOCK })).vehicle);
  watch.strayed(0);
  expect(watch.assumedSigma).toBe(0.5);
  watch.heedCurrent({ t: 5, current: [0.05, 0, 0] });
  expect([watch.assumedSigma, watch.fault]).toEqual([undefined, undefined]);
  watch.strayed(9);
  watch.heedCurrent({ t: 10, current: [0.05, 0, 0] });
  expect(watch.assumedSigma).toBe(0.5);
});

test('a stock hull yaws by 2° in still water, and one with a figure of its own by all of that', () => {
  const yawingOf = (vehicle) => (taskOf(openWater({ vehicle })).vehicle.hull.yawing * 180) / Math.PI;
  expect([yawingOf(STOCK), yawingOf({ ...STOCK, heading_sigma: 7 })]).toEqual([expect.closeTo(2), expect.closeTo(7)]);
});

test('a hull takes the place of the radius, unless a radius alone is given', () => {
  const read = (vehicle) => validateMission({ ...openWater(), vehicle });
  const { mission } = read({ ...LONG, radius: 0.3 });
  expect([mission.vehicle.radius, validateMission(mission).mission]).toEqual([1.233, mission]);
  expect(taskOf(read({ profile: 'torpedo', radius: 1 }).mission).vehicle.hull).toBeUndefined();
  expect(read({ length: 2 }).faults).toEqual([
    { path: ['vehicle', 'length'], message: 'a hull needs both a length and a width' },
  ]);
});
