import { expect, test } from 'vitest';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { describeBlindSpot } from '../../core/autonomy/safety/launch-trust.ts';
import { Visibility } from '../../core/autonomy/safety/visibility.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { checkLaunch } from '../../core/run/launch-checks.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, scratchFile, wall } from '../support/fixtures.ts';

const START = { x: 0.25, y: 0.25, z: -1.75 };
const moved = (x, y = 0, z = 0) => ({ x: START.x + x, y: START.y + y, z: START.z + z });

/** A lookout at launch, whose sensor has seen all that a full turn can show it, or nothing. */
function atLaunch(vehicle, hasTurned = true) {
  const context = new PlanningContext(
    taskOf(openWater({ vehicle, p_mission: 0.999, map: { resolution: 0.5 } })),
    knownObstacles([]),
  );
  const map = new CumulativeMap(context.task.map, context.dynamics.rates);
  const half = context.task.vehicle.sensor.verticalField / 2;
  const ends = Array.from({ length: hasTurned ? 180 * 21 : 0 }, (_, i) => {
    const [bearing, tilt] = [((i % 180) * Math.PI) / 90, half * (Math.floor(i / 180) / 10 - 1)];
    return Object.values(moved(20 * Math.cos(bearing), 20 * Math.sin(bearing), 20 * Math.tan(tilt)));
  });
  map.moveTo(Object.values(START));
  map.insert(0, Object.values(START), ends.flat(), 8);
  const visibility = new Visibility(map, context);
  visibility.moveTo(START);
  return { visibility, map };
}

test.each([
  ['astern', 90],
  ['abeam', 0],
  ['on the quarter', 130],
])('an ROV that is launched with a wall %s looks first, and arrives', (_, heading) => {
  const { arrived, gap } = judge(
    {
      ...openWater({ vehicle: { profile: 'rov' }, p_mission: 0.999, world: { boxes: [wall(-1.8, -2, -0.8, 2)] } }),
      start: { position: [0, 0, -2], heading },
      goals: [{ position: [-5, 0, -2], radius: 1 }],
    },
    1,
  );
  expect([arrived, gap > 0.2]).toEqual([true, true]);
});

test('a drone that is launched under a shelf, out of its lidar’s sight, does not climb into it', () => {
  const shelf = { min: [-0.4, -0.4, -1.5], max: [0.4, 0.4, -1.4] };
  const goals = [{ position: [1.5, 0, -0.9], radius: 0.5 }];
  const { arrived, gap } = judge(openWater({ vehicle: { profile: 'drone' }, goals, world: { boxes: [shelf] } }), 1);
  expect([arrived, gap > 0.05]).toEqual([true, true]);
});

test('a drone in a small room stands off to see a goal that is right above it', () => {
  const walls = [wall(-3, -3, -2, 3), wall(2, -3, 3, 3), wall(-3, -3, 3, -2), wall(-3, 2, 3, 3)];
  const goals = [{ position: [0, 0, -0.8], radius: 0.4 }];
  const run = judge(
    openWater({ vehicle: { profile: 'drone', sensor: { spacing: 4 } }, goals, world: { boxes: walls } }),
    1,
  );
  expect([run.arrived, run.duration < 90]).toEqual([true, true]);
});

test('a level scanner’s plans keep to the slope that it can see along', () => {
  const vehicle = { profile: 'drone', sensor: { type: 'scanning-sonar', sector: 360 } };
  // The goal is too wide for its height to be worth a detour.
  const run = judge(openWater({ vehicle, goals: [{ position: [9, 0, -1], radius: 3.5 }] }), 1);
  expect([run.arrived, run.duration < 30, run.track.at(-1)[2] < -1.4]).toEqual([true, true, true]);
});

test('a drone leaves the floor of the geofence', () => {
  const changes = { start: { position: [0, 0, -4] }, goals: [{ position: [0, 8, -2], radius: 1 }], p_mission: 0.999 };
  expect(judge(openWater({ vehicle: { profile: 'drone' }, ...changes }), 1).arrived).toBe(true);
});

test('a sensor that cannot see straight ahead fails the launch check, and moves no vehicle', async () => {
  const pitched = (pitch) => openWater({ vehicle: { profile: 'rov', sensor: { mount: { pitch } } }, time_limit: 5 });
  const reason = 'the sensor points 45° down and its field is 60° tall, so it cannot see what lies straight ahead';
  expect(judge(pitched(-45), 1)).toMatchObject({ outcome: 'stopped', reason, duration: expect.closeTo(2, 0) });
  const checks = await checkLaunch(pitched(-45), undefined, scratchFile('runs.db', ''));
  expect(checks.find(({ name }) => name === 'Sensor')).toMatchObject({ ok: false, text: reason });
  expect(judge(pitched(-25), 1).outcome).toBe('timeout');
});

test.each(['rov', 'drone', 'auv'])('the %s takes nothing at its own level on trust', (profile) => {
  const { visibility } = atLaunch({ profile }, false);
  for (const [x, y] of [
    [0.1, 0],
    [-0.1, 0],
    [0, 0.1],
  ])
    expect(visibility.unseenAt(moved(x, y), START).map(([, , k]) => k)).toContain(-4);
});

test('what no turn can show is trusted in level flight, but not to climb or dive into, and not once it is left', () => {
  const { visibility } = atLaunch({ profile: 'rov' });
  expect(visibility.unseenAt(moved(0.5), START)).toEqual([]);
  for (const rise of [0.05, -0.05]) expect(visibility.unseenAt(moved(0.5, 0, rise), START)).not.toEqual([]);
  visibility.moveTo(moved(5));
  visibility.moveTo(START);
  expect(visibility.unseenAt(moved(0.5), START)).not.toEqual([]);
});

test('a vehicle may leave an unseen cell that it is already beside, but comes no nearer to it', () => {
  const { visibility, map } = atLaunch({ profile: 'auv' });
  for (const k of [-5, -4, -3]) map.tree.setCell(2, 0, k, 0);
  expect(visibility.unseenAt(moved(-0.05), START)).toEqual([]);
  expect(visibility.unseenAt(moved(0.05), START)).toEqual([[2, 0, -4]]);
});

test('a free cell beside an unseen one is not relied on', () => {
  const { visibility, map } = atLaunch({ profile: 'auv' });
  for (const k of [-5, -4, -3]) map.tree.setCell(8, 0, k, 0);
  // The cell begins at x = 4, and its free neighbour at 3.5. The body and its error reach 1.28 m.
  expect([1.9, 2.1].map((x) => visibility.unseenAt(moved(x), START).length)).toEqual([0, 1]);
});

test('a level scanner needs only its own layer seen, or one beside it, and flies level until it has left the launch', () => {
  const { visibility, map } = atLaunch({ profile: 'drone', sensor: { type: 'scanning-sonar' } });
  const passes = (point) => visibility.watch(START)({ ...point, speed: 1 });
  expect([moved(2), moved(2, 0, 0.1), moved(5.5, 0, 0.1), moved(5.5, 0, 0.7)].map(passes)).toEqual([
    true,
    false,
    true,
    false,
  ]);
  for (const k of [-5, -4, -3]) map.tree.setCell(4, 0, k, 0);
  map.tree.setCell(4, 0, -2, 30);
  expect(passes(moved(2))).toBe(false);
  map.tree.setCell(4, 0, -3, 30);
  expect(passes(moved(2))).toBe(true);
});

test('free space must be seen again once drift has moved it by half a cell', () => {
  const { visibility, map } = atLaunch({ profile: 'auv' });
  const afterTravelling = (metres, t) => {
    for (const x of [metres / 2, 0]) map.moveTo(Object.values(moved(x)));
    for (const time of [t, t + 5]) map.insert(time, [99, 99, 0], [], 8);
    visibility.moveTo(START);
    return visibility.unseenAt(moved(1), START).length;
  };
  expect(afterTravelling(30, 10)).toBe(0);
  expect(afterTravelling(60, 20)).toBeGreaterThan(0);
});

test('a vehicle that can neither stop nor see all round trusts its first circle, and no more', () => {
  const vehicle = { profile: 'fixed-wing', min_speed: 1, sensor: { type: 'multibeam' } };
  const { visibility } = atLaunch(vehicle, false);
  expect([moved(0, 4), moved(0, 7)].map((point) => visibility.unseenAt(point, START).length > 0)).toEqual([
    false,
    true,
  ]);
  expect(describeBlindSpot(taskOf(openWater({ vehicle })))).toMatch(/cannot turn to look.*out to 6\.3 m/);
});

test('the launch check says what is taken on trust', async () => {
  const checks = await checkLaunch(openWater({ vehicle: { profile: 'rov' } }), undefined, scratchFile('runs.db', ''));
  expect(checks.find(({ name }) => name === 'Sensor').caution).toMatch(
    /taken on trust\. Check that nothing lies within 0\.9 m above or below its centre, out to 1\.7 m\./,
  );
});

test('a hull may slide past a lone echo that lies alongside, but not close on it', () => {
  const { visibility } = atLaunch({ profile: 'auv', length: 2.4, width: 0.4 });
  const [from, echo] = [
    { ...START, yaw: 0.3, pitch: 0 },
    Object.values(moved(-0.4 * Math.sin(0.3), 0.4 * Math.cos(0.3))),
  ];
  const barred = (metres, bearing) =>
    visibility.loneEchoCellsAt({ ...from, ...moved(metres * Math.cos(bearing), metres * Math.sin(bearing)) }, from, [
      echo,
    ]).length;
  expect(Array.from({ length: 20 }, (_, i) => barred(0.05 * i, 0.3))).toEqual(Array(20).fill(0));
  expect(barred(0.5, 0.4)).toBe(1);
});
