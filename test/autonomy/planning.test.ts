import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { planOnPrior } from '../../core/autonomy/planning/preflight.ts';
import { Tube } from '../../core/autonomy/planning/tube.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { asInPaper, example, openWater, shared, UNBIASED, wall } from '../support/fixtures.ts';
import { planned, seeds } from '../support/flying.ts';
import { diagonal, gapToBox, monteCarlo, upperTail } from '../support/truth.ts';

/** Checks a route against the mission from its printed waypoints alone. */
function expectFlyable({ waypoints }, { vehicle, prior, p_safe, goals }) {
  const excesses = waypoints.slice(1).flatMap(({ position, heading, speed, risk, covariance }, i) => {
    const before = waypoints[i];
    const [dx, dy, dz] = position.map((value, axis) => value - before.position[axis]);
    const gap = Math.min(...prior.boxes.map((box) => gapToBox(position, box))) - vehicle.radius;
    return [
      Math.hypot(dx, dy, dz) - 0.1 * vehicle.max_speed,
      Math.abs(speed - before.speed) - 0.1 * vehicle.max_acceleration,
      vehicle.min_speed - speed,
      Math.abs(((heading - before.heading + 540) % 360) - 180) - 0.1 * vehicle.max_turn_rate,
      vehicle.model === 'fixed-wing'
        ? Math.abs(dz) - Math.hypot(dx, dy) * Math.tan(((vehicle.max_pitch + 0.1) * Math.PI) / 180)
        : 0,
      risk - (1 - p_safe),
      2 * Math.sqrt(Math.min(covariance[0], covariance[4])) * +(p_safe >= 0.99) - gap,
    ];
  });
  expect(Math.max(...excesses)).toBeLessThan(1e-6);
  const { position, covariance, speed } = waypoints.at(-1);
  const inGoal = (point) =>
    Math.hypot(...point.map((value, axis) => value - goals.at(-1).position[axis])) <= goals.at(-1).radius;
  expect(
    monteCarlo(position, diagonal(...[0, 4, 8].map((at) => Math.sqrt(covariance[at]))), inGoal, 4000),
  ).toBeGreaterThan(0.87);
  if (vehicle.min_speed === 0) expect(speed).toBe(0);
}

/** A wall across the way, with a 2.2 m gap straight ahead and open water beyond its north end. */
const gapOrDetour = (changes, north = 10) =>
  openWater({
    prior: { boxes: [wall(14, -30, 16, -1.1), wall(14, 1.1, 16, north)] },
    vehicle: { profile: 'auv', heading_drift: 0, ...UNBIASED },
    p_mission: 'none',
    ...changes,
  });
const crossingOf = (path) => path.find(([x]) => x > 15)[1];
const positionsOf = ({ waypoints }) => waypoints.map(({ position }) => position);

test('the shared 36 blocks are solved on 100 of 100 seeds, within the vehicle’s limits', (context) => {
  const mission = asInPaper(readMission(shared(context, 'missions/blocks.yaml')));
  for (const seed of seeds(100)) expectFlyable(planned(mission, seed, 100_000).route, mission);
});

test.each(['adaptive', 'rigid', 'biased', 'single'])(
  'the %s strategy finds a flyable route with random controls alone',
  (strategy) => {
    const mission = example('blocks', { planner: { strategy, guided: false } });
    const { route, lead } = planned(mission, 1, 3e6);
    expectFlyable(route, mission);
    expect(lead.length > 0).toBe(strategy !== 'single');
  },
);

test('the adaptive tube starts at 3 m and widens by 20 m a second', () => {
  const tube = new Tube({ strategy: 'adaptive' }, { min: [-99, -99, -99], max: [99, 99, 99] }, new Random(1));
  tube.lead = [[0, 0, 0]];
  for (const [seconds, radius] of [
    [0, 3],
    [0.5, 13],
  ]) {
    tube.seconds = seconds;
    const reaches = seeds(300).map(() => Math.hypot(...Object.values(tube.sample())));
    expect(reaches.sort((a, b) => a - b)[290] / radius).toSatisfy((share) => share > 0.9 && share <= 1);
  }
});

test('a fixed-wing that cannot stop keeps its minimum speed round an obstacle', () => {
  const mission = openWater({
    bounds: { min: [-15, -25, -12], max: [45, 25, 8] },
    vehicle: { profile: 'fixed-wing', min_speed: 1.2 },
    prior: { boxes: [wall(12, -8, 15, 6)] },
  });
  for (const seed of seeds(5)) expectFlyable(planned(mission, seed).route, mission);
});

test.for(['bugtrap_0', 'window'])('the Dynobench %s problem is solved', (name, context) => {
  const { environment, robots } = parse(
    readFileSync(shared(context, `data/benchmarks/dynobench-${name}.yaml`), 'utf8'),
  );
  const flat = environment.min.length === 2;
  const lifted = (point, z) => (flat ? [point[0], point[1], z] : point.slice(0, 3));
  const corner = ({ center, size }, side) =>
    lifted(
      center.map((value, axis) => value + (side * size[axis]) / 2),
      side,
    );
  const mission = openWater({
    bounds: { min: lifted(environment.min, -1), max: lifted(environment.max, 1) },
    start: { position: lifted(robots[0].start, 0), heading: 90 },
    goals: [{ position: lifted(robots[0].goal, 0), radius: 0.2 }],
    vehicle: {
      model: flat ? 'unicycle' : 'multirotor',
      radius: flat ? 0.28 : 0.25,
      max_speed: 0.5,
      max_acceleration: 0.25,
      max_turn_rate: 29,
      tracking_sigma: 0.02,
      drift: 0.005,
      heading_drift: 0.02,
    },
    map: { resolution: 0.1 },
    prior: { boxes: environment.obstacles.map((box) => ({ min: corner(box, -1), max: corner(box, 1) })) },
  });
  for (const seed of seeds(10)) expectFlyable(planned(mission, seed, 300_000).route, mission);
});

test.each(seeds(5))(
  'a low p_safe takes the gap and a high one the detour, although the lead runs through the gap (seed %i)',
  (seed) => {
    expect(Math.abs(crossingOf(positionsOf(planned(gapOrDetour({ p_safe: 0.9 }), seed).route)))).toBeLessThan(0.3);
    const { route, lead } = planned(gapOrDetour({ p_safe: 0.999 }), seed);
    expect(crossingOf(positionsOf(route))).toBeGreaterThan(10);
    expect(crossingOf(lead)).toBeCloseTo(0);
  },
);

test('correction 4: however uncertain the belief and low p_safe, the nominal path never crosses a thin wall', () => {
  const vehicle = { profile: 'drone', radius: 0.01, max_speed: 5, tracking_sigma: 1 };
  const mission = openWater({ p_safe: 0.6, p_goal: 0.5, vehicle, prior: { boxes: [wall(14, -30, 14.01, 8)] } });
  expect(positionsOf(planned(mission).route).find(([x]) => x > 14)[1]).toBeGreaterThan(7.7);
});

test('with p_mission the route keeps off a wall that it would otherwise ride, and its whole risk is within the budget', () => {
  const prior = { boxes: [wall(8, -30, 22, 3)] };
  const [riding, wary] = ['none', 0.999].map((p_mission) => planned(openWater({ prior, p_mission })).route);
  expect(riding.totalRisk).toBeGreaterThan(0.01);
  expect(wary.totalRisk).toBeLessThan(0.001);
  expect(crossingOf(positionsOf(wary)) - crossingOf(positionsOf(riding))).toBeGreaterThan(0.3);
});

test('goals are visited in order, round a keep-out zone and inside the fence with p_safe to spare', () => {
  const goals = [
    { position: [30, 0, -2], radius: 2 },
    { position: [0, 12, -2], radius: 2 },
  ];
  const { waypoints } = planned(
    openWater({
      goals,
      keep_out: [
        {
          polygon: [
            [10, -25],
            [20, -25],
            [20, 5],
            [10, 5],
          ],
        },
      ],
    }),
  ).route;
  const visits = goals.map((goal) =>
    waypoints.findIndex(({ position }) => gapToBox(position, { min: goal.position, max: goal.position }) < 2),
  );
  expect(visits[0]).toSatisfy((first) => first > 0 && first < visits[1]);
  const { position, covariance } = waypoints.find((each) => each.position[0] > 15);
  expect(upperTail((position[1] - 5) / Math.sqrt(covariance[4]))).toBeLessThan(0.01);
});

test('a start on the fence itself may leave it', () => {
  expect(
    planned(openWater({ vehicle: { profile: 'drone' }, start: { position: [0, 0, -4] } })).route.length,
  ).toBeLessThan(31);
});

test.each([
  [gapOrDetour({ p_safe: 0.999 }, 30), /^the gap at \(1[456](\.\d)?, 0, -2\) allows p_safe 0\.9[45] at best\. /],
  [
    gapOrDetour({ p_safe: 0.9, p_mission: 0.999 }, 30),
    /^the way through the gap at .* allows p_mission 0\.\d+ at best\. /,
  ],
  [
    openWater({ vehicle: { profile: 'auv', drift: 0.2, ...UNBIASED } }),
    /^drift will exceed the goal's radius after 2[12] m; a radius of 2\.\d m would do/,
  ],
  [openWater({ prior: { boxes: [wall(26, -4, 34, 4)] } }), /^the goal at \(30, 0, -2\) lies in an obstacle/],
  [
    openWater({ prior: { boxes: [wall(0.9, -4, 3, 4)] } }),
    /^the start is so near an obstacle that it allows p_safe 0\.84/,
  ],
  [openWater({ goals: [{ position: [30, 0, -3.9], radius: 1 }] }), /^the vehicle holds its z/],
])('a failure explains itself (%#)', (mission, reason) => {
  expect(planned(mission).reason).toMatch(reason);
});

test('a search that a busy computer cuts short blames that, and not the map', () => {
  const task = taskOf(gapOrDetour({ p_safe: 0.999 }));
  let clock = 0;
  const budget = { work: task.planner.work, deadline: { seconds: 1, now: () => (clock += 0.5) } };
  const context = new PlanningContext(task, loadPrior(gapOrDetour()));
  expect(planOnPrior(context, { seed: 1, budget }).reason).toBe('the computer is too busy to finish a search in time');
});
