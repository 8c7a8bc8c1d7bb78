import { expect, test } from 'vitest';
import { placePoints } from '../../core/autonomy/geometry/pose.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { viewOf } from '../../core/autonomy/planning/map-views.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { Visibility } from '../../core/autonomy/safety/visibility.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { EchoBearings } from '../../core/autonomy/mapping/echo-bearings.ts';
import { EchoFilter } from '../../core/autonomy/mapping/echo-filter.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { hearsGrazedWalls } from '../../core/autonomy/mapping/open-beams.ts';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { createSensor } from '../../core/sim/sensors.ts';
import { World } from '../../core/sim/world.ts';
import { drawMission, SENSOR_FAULTS } from '../campaign/draw.ts';
import { judge } from '../campaign/judge.ts';
import { CHAIN, SHALLOWS } from '../support/courses.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { managed, navigationAt } from '../support/managing.ts';
import { gapToBox } from '../support/truth.ts';

const POSE = { position: [0, 0, -2], yaw: 0, pitch: 0, roll: 0 };

/** The scans of a sensor that lies still for `seconds`. */
function heard(vehicle, boxes, seconds, faults) {
  const mission = openWater({ vehicle });
  const [world, measure] = [
    new World({ boxes, trees: [] }),
    createSensor(mission.vehicle.sensor, new Random(1), faults),
  ];
  const scans = seeds(10 * seconds, 0).map((step) => ({ t: step / 10, pose: POSE, points: measure(world, POSE) }));
  const { sensor } = taskOf(mission).vehicle;
  const echoesOf = (some) =>
    some.flatMap(({ points, pose }) => {
      const placed = placePoints(points, pose);
      return seeds(points.length / 3, 0)
        .filter((i) => Math.hypot(...points.subarray(3 * i, 3 * i + 3)) < sensor.range)
        .map((i) => [...placed.subarray(3 * i, 3 * i + 3)]);
    });
  return { sensor, scans: scans.filter(({ points }) => points), echoesOf };
}

function mapOf({ scans, sensor }, water) {
  const map = new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, { horizontal: 0, vertical: 0, heading: 0 });
  for (const scan of scans) map.add(scan, sensor, water);
  return map;
}

test('a 2 degree beam meets a chain on every sweep wherever it hangs, and a line does not', () => {
  const random = new Random(2);
  const meets = (beam_width) =>
    seeds(20).filter(() => {
      const y = random.between(-5, 5);
      const { scans, echoesOf } = heard({ sensor: { beam_width } }, [wall(7, y, 7.02, y + 0.02)], 3);
      return echoesOf(scans).length > 0;
    }).length;
  expect([meets(2), meets(0) < 8]).toEqual([20, true]);
});

test('the simulator’s faults come at the rates that the mission gives', () => {
  const count = (boxes, faults) =>
    (({ scans, echoesOf }) => echoesOf(scans))(heard({ profile: 'rov' }, boxes, 6, faults));
  const ahead = [wall(3, -40, 4, 40)];
  expect(count([], { false_echoes: 0.02 }).length / (30 * 480)).toBeCloseTo(0.02, 2);
  expect(count(ahead, { missed_echoes: 0.1 }).length / count(ahead).length).toBeCloseTo(0.9, 1);
  const steepest = Math.min(...count(ahead, { grazing: 40 }).map(([x, y, z]) => x / Math.hypot(x, y, z + 2)));
  expect((Math.acos(steepest) * 180) / Math.PI).toBeCloseTo(40, 0);
});

test.for([
  ['auv', 120],
  ['rov', 10],
  ['drone', 3],
])('the %s believes most of a wall’s echoes, and none of the false ones in open water', ([profile, seconds]) => {
  const box = wall(4, -30, 5, 30);
  const { scans, sensor, echoesOf } = heard({ profile }, [box], seconds, SENSOR_FAULTS);
  const filter = new EchoFilter(sensor, () => true);
  const [raw, believed] = [scans, scans.flatMap((scan) => filter.sift(scan))].map(echoesOf);
  const [onWall, offWall] = [(gap) => gap < 0.15, (gap) => gap > 0.5].map((is) =>
    [raw, believed].map((echoes) => echoes.filter((echo) => is(gapToBox(echo, box))).length),
  );
  expect([offWall[0] > 30, offWall[1], onWall[1] / onWall[0] > 0.9]).toEqual([true, 0, true]);
});

test('a lone echo is in doubt until its bearing is looked at again, and a third echo puts it on the map', () => {
  const { sensor } = heard({}, [], 0);
  const map = mapOf({ scans: [], sensor });
  const pass = (t, range) =>
    [0.05, 0, -0.05, -0.1].forEach((bearing) => {
      const length = bearing === 0 ? range : 10.1;
      map.add(
        { t, pose: POSE, points: Float32Array.of(length * Math.cos(bearing), length * Math.sin(bearing), 0) },
        sensor,
      );
    });
  const after = (t, range) => (pass(t, range), [map.loneEchoes.length, map.stateOf(10, 0, -4) === 'occupied']);
  expect([after(0, 5.2), after(3, 10.1), after(6, 5.2), after(9, 10.1), after(12, 5.2)]).toEqual([
    [1, false],
    [0, false],
    [1, false],
    [1, false],
    [0, true],
  ]);
});

test('the vehicle is not sent through a lone echo, and goes on once a look has cleared it', () => {
  const vehicle = { profile: 'boat', sensor: { beams: 1, vertical_field: 1, sweep_time: 3 } };
  const { manager, scan, cycle, sent } = managed(openWater({ vehicle }));
  const furthestAfter = (t, rangeOn) => {
    const navigation = navigationAt(t, [0, 0, -2]);
    manager.navigate(navigation);
    scan(navigation, rangeOn);
    cycle();
    return sent.at(-1).states.at(-1).x;
  };
  expect(furthestAfter(0, (x) => (x === 1 ? 3.5 : Infinity))).toBeLessThan(3.5 - 0.9 - 2 * 0.15);
  expect(furthestAfter(1.5)).toBeGreaterThan(3.5);
});

test('echoes of a slanting wall are put on it, and not half a beam in front', () => {
  const box = wall(-20, 2, 20, 3);
  const { scans, sensor, echoesOf } = heard({ sensor: { noise: 0 } }, [box], 6);
  const bearings = new EchoBearings(sensor);
  const worst = (some) => Math.max(...echoesOf(some).map((echo) => gapToBox(echo, box)));
  expect([worst(scans) > 0.12, worst(scans.flatMap((scan) => bearings.place(scan))) < 0.04]).toEqual([true, true]);
});

test.for([
  ['bottom', { min: [-60, -60, -8], max: [60, 60, -4] }, { bottom: -4 }],
  ['surface', { min: [-60, -60, 0], max: [60, 60, 1] }, { surface: 0 }],
])(
  'the %s is no wall where its height is known, clears nothing beyond it, and hides no nearer wall',
  ([, box, known]) => {
    const vehicle = SHALLOWS.vehicle;
    const statesOf = (boxes, water) =>
      [12, 18, 22].map((i) => mapOf(heard(vehicle, boxes, 6), water).stateOf(i, 0, -4));
    expect(statesOf([box], { near: 3 })[1]).toBe('occupied');
    expect(statesOf([box], { near: 3, ...known })).toEqual(['free', 'unknown', 'unknown']);
    expect(statesOf([box], { near: 10, ...known })[1]).toBe('occupied');
    expect(statesOf([box, wall(6.2, -9, 7, 9)], { near: 3, ...known })[0]).toBe('occupied');
  },
);

test.for([
  ['a chain, among false echoes', { ...CHAIN, world: { ...CHAIN.world, sensor_faults: SENSOR_FAULTS } }],
  ['shallows', SHALLOWS],
])('the AUV passes %s', ([, keys]) => {
  expect(judge(keys, 13)).toMatchObject({ arrived: true, spentRisk: expect.toSatisfy((risk) => risk < 0.001) });
});

test('a sounded bottom is at risk nearby where no beam has met it, but not where the water below was seen', () => {
  const context = new PlanningContext(taskOf(openWater({ vehicle: { profile: 'bluerov2' } })), knownObstacles([]));
  const map = mapOf({ scans: [] });
  const riskAt = (x, altitude) => {
    const propagator = context.propagator(
      viewOf(map, map.solids, context, navigationAt(0, [0, 0, -1], { altitude })),
      {},
    );
    return propagator.begin(Object.assign(new MotionState(), { x, z: -1.7 })).risk;
  };
  expect([riskAt(2, 1) > 0.5, riskAt(2, undefined)]).toEqual([true, 0]);
  for (const y of seeds(17, -8)) map.insert(0, [1, y / 4, -2.25], [9, y / 4, -2.25], 7);
  expect([riskAt(2.2, 1) < 0.001, riskAt(0, 1) > 0.5]).toEqual([true, true]);
});

test('a level scanner may sink only where its beams have been under its body', () => {
  const vehicle = { profile: 'bluerov2' };
  const context = new PlanningContext(taskOf(openWater({ vehicle })), knownObstacles([]));
  const visibility = new Visibility(mapOf(heard(vehicle, [], 9)), context);
  const isBlind = (x, z) => visibility.isBlindClimb({ x, y: 0, z }, { x: 0, y: 0, z: -2 });
  expect([isBlind(1, -2), isBlind(1, -2.1), isBlind(1, -1.9), isBlind(5, -2.1)]).toEqual([false, true, true, false]);
});

test('the silent beams of a slow sonar clear nothing inside a wall that they graze or miss', () => {
  const block = wall(2.5, 0.6, 9, 4);
  const map = mapOf(heard({ profile: 'auv' }, [block], 12, { grazing: 70, missed_echoes: 0.1 }));
  const states = (xs, j) => seeds(xs[1] - xs[0], xs[0]).map((i) => map.stateOf(i, j, -4));
  for (const j of [2, 3, 4, 5]) expect(states([9, 18], j)).not.toContain('free');
  expect(new Set(states([0, 18], -1))).toEqual(new Set(['free']));
});

test('a quick drone with a slow sonar does not turn into a wall that it has only grazed', () => {
  const keys = drawMission(5539, true);
  keys.world.sensor_faults = SENSOR_FAULTS;
  expect(judge(keys, 5539)).toMatchObject({ arrived: true, collided: false });
});

test('a vehicle is spared that rule only if it stops for a wall that it nears at a grazing angle', () => {
  const sonar = { type: 'scanning-sonar' };
  const spared = ['auv', 'bluerov2', 'drone', 'boat'].filter((profile) =>
    hearsGrazedWalls(taskOf(openWater({ vehicle: { profile, sensor: sonar } })).vehicle),
  );
  expect(spared).toEqual(['auv']);
  // The straight way to the goal meets the wall at 14 degrees.
  const world = { boxes: [wall(-10, 3, 16, 20)], sensor_faults: { grazing: 70 } };
  const { arrived, gap } = judge(openWater({ goals: [{ position: [28, 7, -2], radius: 2 }], world }), 1);
  expect([arrived, gap > 0.15]).toEqual([true, true]);
});

test.each([
  ['boat', [true, true, false]],
  ['auv', [true, true, true]],
])('a lone echo far below a %s bars its way only if the beam cannot tell heights apart', (profile, barred) => {
  const context = new PlanningContext(taskOf(openWater({ vehicle: { profile } })), knownObstacles([]));
  const visibility = new Visibility(new CumulativeMap(context.task.map, context.dynamics.rates), context);
  const bars = (z) => visibility.loneEchoCellsAt({ x: 2.5, y: 0, z: 0 }, { x: 0, y: 0, z: 0 }, [[3, 0, z]]).length > 0;
  expect([0, -1.5, -3].map(bars)).toEqual(barred);
});

test('what the sensor has just seen stays fresh while it looks the other way', () => {
  const { map: settings, vehicle } = taskOf(openWater());
  const map = new CumulativeMap(settings, vehicle.drift);
  const look = (submap, x, toward) => map.insert(submap * settings.submapPeriod, [x, 0.2, 0.2], toward, 10);
  const isFresh = () => map.stateOf(4, 0, 0, 5) === 'free';
  look(0, -1, [20, 15, 0.2]);
  for (const submap of seeds(5)) look(submap, -1, [20, 0.2, 0.2]);
  for (const submap of seeds(3, 6)) look(submap, -1, [-20, 0.2, 0.2]);
  expect(isFresh()).toBe(true);
  look(9, -30, [-50, 0.2, 0.2]);
  expect(isFresh()).toBe(false);
});
