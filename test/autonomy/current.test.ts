import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CurrentEstimator } from '../../core/autonomy/estimation/current.ts';
import { crabbingUnicycle } from '../../core/autonomy/motion/crabbing.ts';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { uncheckedEnding } from '../../core/autonomy/motion/trajectory.ts';
import { Trim } from '../../core/link/trim.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { command } from '../../core/run/operator-commands.ts';
import { SetpointFollower } from '../../core/sim/setpoint-follower.ts';
import { Simulator } from '../../core/sim/simulator.ts';
import { World } from '../../core/sim/world.ts';
import { judge } from '../campaign/judge.ts';
import { LEE_SHORE } from '../support/courses.ts';
import { openWater, SEES_ALL_ROUND, UNBIASED } from '../support/fixtures.ts';
import { flown, seeds } from '../support/flying.ts';
import { managed, navigationAt } from '../support/managing.ts';

const { vehicle: AUV } = taskOf(openWater());
const NO_WORLD = new World({ boxes: [], trees: [] });
const near = (value, within) => expect.toSatisfy((found) => Math.abs(found - value) < within);

test('a simulated hull takes no side force, and drifts with the water', () => {
  const simulator = new Simulator(
    openWater({ vehicle: { tracking_sigma: 0, drift: 0, ...UNBIASED }, world: { current: [0, 0.1, 0] } }),
    NO_WORLD,
    1,
  );
  const follower = new SetpointFollower(simulator);
  for (let step = 0; step < 200; step++) {
    follower.velocity({ linear: { x: 0, y: -0.3, z: 0 }, angular: { x: 0, y: 0, z: 0 } });
    simulator.step();
  }
  expect(simulator.observe().truth).toEqual([near(0, 0.01), near(2, 0.01), -2]);
});

test('the current across a hull is found at once, and the part along it after a turn', () => {
  const estimator = new CurrentEstimator(AUV);
  let position = [0, 0, 0];
  const found = seeds(400, 0).map((step) => {
    const yaw = Math.min(1.5, Math.max(0, 0.03 * (step - 100)));
    position = [position[0] + 0.1 * (0.3 * Math.cos(yaw) - 0.08), position[1] + 0.1 * (0.3 * Math.sin(yaw) + 0.12), 0];
    return estimator.follow(navigationAt(step / 10, position, { yaw }))?.current;
  });
  expect([found[40], found[399]]).toEqual([
    [near(0, 0.001), near(0.12, 0.015), 0],
    [near(-0.08, 0.01), near(0.12, 0.02), 0],
  ]);
});

test('tracking error in still water is seldom taken for a current', () => {
  const mission = openWater({ vehicle: { sensor: { sweep_time: 100 } } });
  const alarms = seeds(100).filter((seed) => {
    const [simulator, estimator] = [new Simulator(mission, NO_WORLD, seed), new CurrentEstimator(AUV)];
    return seeds(200).some(() => (simulator.step(), estimator.follow(simulator.observe().navigation)));
  });
  expect(alarms.length).toBeLessThan(6);
});

test('a planned hull never moves sideways through the water, keeps to its limits, and stops in line with the current', () => {
  const angle = fc.double({ min: -3.14, max: 3.14, noNaN: true });
  const property = fc.property(
    fc.double({ min: 0.01, max: 0.31, noNaN: true }),
    angle,
    angle,
    fc.nat(300),
    (rate, toward, course, steps) => {
      const current = [rate * Math.cos(toward), rate * Math.sin(toward), 0];
      const model = crabbingUnicycle(AUV.limits, current);
      const state = Object.assign(new MotionState(), { vx: current[0], vy: current[1], speed: rate });
      const states = seeds(steps).map(() => {
        model.steer(state, { x: 99 * Math.cos(course), y: 99 * Math.sin(course), z: 0, speed: 1 });
        return state.clone();
      });
      const all = [...states, ...uncheckedEnding(state, model).slice(1)];
      const isWithinLimits = all.every(({ vx, vy, yaw }, i) => {
        const [x, y] = [vx - current[0], vy - current[1]];
        const turn = Math.abs(Math.sin(yaw - (all[i - 1]?.yaw ?? 0)));
        return Math.abs(y * Math.cos(yaw) - x * Math.sin(yaw)) < 1e-8 && Math.hypot(x, y) < 0.3501 && turn < 0.0297;
      });
      return isWithinLimits && all.at(-1).speed === 0 && Math.abs(Math.sin(all.at(-1).yaw - toward)) < 1e-6;
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('it crabs by the angle whose sine is the current over its speed', () => {
  const [model, state] = [crabbingUnicycle(AUV.limits, [0, -0.12, 0]), new MotionState()];
  for (let step = 0; step < 300; step++) model.steer(state, { x: 1e4, y: 0, z: 0, speed: 1 });
  expect(state).toMatchObject({ yaw: near(Math.asin(0.12 / 0.35), 0.001), vy: near(0, 0.001) });
});

test.for([
  ['through the water, against a known current', 1, [-0.12, 0, 0]],
  ['through the water, against an unknown one', 1, undefined],
  ['over the ground', 0, [-0.12, 0, 0]],
])('the trim keeps the place of a hull that makes its speed %s', ([, share, current]) => {
  const trim = new Trim(AUV.limits);
  let x = 0;
  for (let step = 0; step < 600; step++)
    x +=
      0.1 *
      (trim.follow(navigationAt(step / 10, [x, 0, 0], { current }), [-x, 0, 0], [0, 0, 0]) - 0.3 * x - 0.12 * share);
  expect(Math.abs(x)).toBeLessThan(0.01);
});

test.for([0.7, Math.PI / 2, 2.4, -Math.PI / 2])(
  'a hull that has no trajectory, at a yaw of %d, is never told to wait across the current',
  (yaw) => {
    const { manager, sent } = managed(missionSchema.parse(LEE_SHORE));
    for (const t of [0, 1.5, 3]) {
      manager.navigate(navigationAt(t, [0, 0, -2], { yaw, current: [0.12, 0, 0] }));
      manager.cycle({ flying: 0, lookAhead: 1.5 });
    }
    const aslant = sent.flatMap(({ states }) =>
      states.filter((state, i) => i > 0 && state.speed === 0 && Math.abs(Math.sin(state.yaw)) > 0.05),
    );
    expect([sent.length > 0, aslant.length]).toEqual([true, 0]);
  },
);

test.for([{}, { command: 'velocity', delay: 0.1 }])(
  'off a lee shore it stems the current and arrives, over the link %o',
  (link) => {
    const { arrived, riskUnknown, decisions, track } = judge(
      { ...LEE_SHORE, goals: [{ position: [0, -5, -2], radius: 2 }] },
      2,
      link,
    );
    expect([arrived, riskUnknown, decisions.find(({ kind }) => kind === 'current').t < 6]).toEqual([
      true,
      undefined,
      true,
    ]);
    // What it takes on trust to look round lies upstream, so no look carries it nearer the unseen quay.
    const furthest = (from, to) => Math.max(...track.slice(10 * from, 10 * to).map(([x]) => x));
    expect(furthest(12, 45)).toBeLessThan(furthest(0, 12) + 0.1);
  },
);

test.for([{}, { command: 'velocity' }])('a hull that is held turns to stem the current, over the link %o', (link) => {
  const mission = openWater({ vehicle: SEES_ALL_ROUND, world: { current: [0, 0.12, 0] } });
  const operator = (supervisor) =>
    supervisor.t === 30 ? command(supervisor, 'hold') : supervisor.t === 100 && supervisor.interrupt('it is over');
  const { ticks, alerts } = flown(mission, 1, { operator }, link);
  const [stopped, { position, yaw }] = [ticks[400].navigation.position, ticks.at(-1).navigation];
  expect([alerts, position, yaw]).toEqual([[], stopped.map((value) => near(value, 0.5)), near(-Math.PI / 2, 0.5)]);
});

test('a current that it cannot stem is said within seconds', () => {
  const mission = missionSchema.parse({ ...LEE_SHORE, world: { current: [0.45, 0, 0] } });
  const { events, outcome } = flown(mission, 1);
  expect([events.find(({ type }) => type === 'alert'), outcome]).toEqual([
    expect.objectContaining({ t: near(0, 3), text: expect.stringMatching(/toward [89]\d° is too strong to stem/) }),
    'stopped',
  ]);
});

test('so is one that is only just too strong, whose estimate is slow to be sure', () => {
  const { events } = flown(missionSchema.parse({ ...LEE_SHORE, world: { current: [0.4, 0, 0] } }), 1);
  expect(events.find(({ type }) => type === 'alert')).toMatchObject({
    t: near(0, 10),
    text: expect.stringContaining('too strong to stem'),
  });
});

test('on velocities, a current from dead astern shows without a turn, and still water does not', () => {
  const firstFound = (current) => {
    const mission = openWater({ vehicle: SEES_ALL_ROUND, time_limit: 25, world: { current } });
    return flown(mission, 1, {}, { command: 'velocity' }).events.find(({ text }) => /a current of/i.test(text));
  };
  expect([firstFound([0.5, 0, 0]), firstFound([0, 0, 0])]).toEqual([
    expect.objectContaining({ t: near(0, 4) }),
    undefined,
  ]);
});

test('a hull that slides in its turns is not taken to be in a current, and a real one is still found', () => {
  const foundIn = (current) => {
    const simulator = new Simulator(
      openWater({ vehicle: { tracking_sigma: 0.005 }, world: { current } }),
      NO_WORLD,
      1,
      2.4,
    );
    const [follower, estimator] = [new SetpointFollower(simulator), new CurrentEstimator(AUV)];
    return seeds(900).map((step) => {
      const { navigation } = simulator.observe();
      follower.yaw = navigation.yaw;
      const turn = step < 150 ? 0 : 0.17 * [1, 0, -1, 0][Math.floor((step - 150) / 80) % 4];
      follower.velocity({ linear: { x: 0.35, y: 0, z: 0 }, angular: { x: 0, y: 0, z: turn } });
      simulator.step();
      return estimator.follow(navigation)?.current;
    });
  };
  expect(foundIn([0, 0, 0]).filter(Boolean)).toEqual([]);
  expect(foundIn([0.05, 0.1, 0]).at(-1)).toEqual([near(0.05, 0.02), near(0.1, 0.02), 0]);
});
