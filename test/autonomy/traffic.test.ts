import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { Inspector } from '../../core/autonomy/manager/inspector.ts';
import { describeTrafficCover } from '../../core/autonomy/reporting/encounters.ts';
import { TrafficRisk } from '../../core/autonomy/safety/traffic-risk.ts';
import { measuredSpeed } from '../../core/autonomy/traffic/motion-finder.ts';
import { MovingTrack } from '../../core/autonomy/traffic/moving-track.ts';
import { loadWorld } from '../../core/formats/scenery.ts';
import { readObstacleDistance } from '../../core/link/mavlink/ranges.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { obstacleDistances } from '../../core/sim/mavlink-reports.ts';
import { Simulator } from '../../core/sim/simulator.ts';
import { World } from '../../core/sim/world.ts';
import { SENSOR_FAULTS } from '../campaign/draw.ts';
import { judge } from '../campaign/judge.ts';
import { asInPaper, example, openWater, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';
import { gapToBox, refutes } from '../support/truth.ts';

const craft = (x, y, east, north) => ({
  size: Math.abs(east) > Math.abs(north) ? [3, 1.5, 4] : [1.5, 3, 4],
  position: [x, y, -2],
  velocity: [east, north, 0],
});

/** A lidar's scan, as it is after a trip through OBSTACLE_DISTANCE. */
function binned(scan, vehicle) {
  const ring = obstacleDistances(scan, vehicle).find(({ angleOffset }) => angleOffset < 0);
  const { points, beamWidth } = readObstacleDistance(ring, vehicle.sensor);
  return { ...scan, points, beamWidth };
}

/** Maps from a vehicle that lies still, and returns the map and the warnings. */
function watched(keys, seconds, through = (scan) => scan) {
  const mission = openWater(keys);
  const warnings = [];
  const inspector = new Inspector(taskOf(mission), Infinity, undefined, (_, text) => warnings.push(text));
  const simulator = new Simulator(mission, new World(loadWorld(mission)), 1);
  for (; simulator.time <= seconds; simulator.step()) {
    const { navigation, scan } = simulator.observe();
    inspector.navigate(navigation);
    if (scan) inspector.sense(through(scan, mission.vehicle));
  }
  return { map: inspector.map, report: inspector.report(), warnings };
}

test.for(['scanning-sonar', 'multibeam'])('a %s finds a craft’s velocity, and maps only the quay behind it', (type) => {
  const world = { boxes: [wall(8, -9, 9, 9)], traffic: [craft(5, -5, 0, 0.25)], sensor_faults: SENSOR_FAULTS };
  const { map } = watched({ vehicle: { sensor: { type, range: 11, spacing: 2 } }, world }, 27);
  const [{ velocity }, ...others] = map.tracks;
  expect(others).toEqual([]);
  expect(Math.abs(velocity.x)).toBeLessThan(3 * Math.sqrt(velocity.xx));
  expect(Math.abs(velocity.y - 0.25)).toBeLessThan(Math.min(0.05, 3 * Math.sqrt(velocity.yy)));
  const solidIn = (west, east) => map.surfaces.within({ min: [west, -6, -3], max: [east, 6, -1] }).length;
  expect([solidIn(3, 7), solidIn(7.5, 9) > 0]).toEqual([0, true]);
});

test.each([0.5, 2])('a craft is tracked through bins of 5°, from a lidar whose beams are %s° apart', (spacing) => {
  const keys = { vehicle: { profile: 'boat', sensor: { spacing } }, world: { traffic: [craft(7, -5, 0, 1)] } };
  const velocities = watched(keys, 7, binned).map.tracks.map(({ velocity }) => [velocity.x, velocity.y]);
  expect(velocities).toEqual([[expect.closeTo(0, 0), expect.closeTo(1, 0)]]);
});

test('still walls seldom pass for craft, though bins of 5° move their echoes about as the boat goes by', () => {
  const mission = asInPaper(example('breakwater', { vehicle: { profile: 'boat' } }));
  const ids = new Set();
  const { outcome } = flown(mission, 2, {
    tick(tick) {
      tick.scan &&= binned(tick.scan, mission.vehicle);
    },
    cycle(run, { map }) {
      run();
      for (const { id } of map.tracks) ids.add(id);
    },
  });
  expect(outcome).toBe('reached');
  expect(ids.size).toBeLessThanOrEqual(2);
});

test('a flank that comes into view later lengthens its track, and leaves no wall behind', () => {
  const boxes = [wall(14, 2, 17, 16), wall(14, -16, 17, -2)];
  const keys = { goals: [{ position: [28, 0, -2], radius: 1.5 }], time_limit: 100 };
  let map;
  flown(openWater({ ...keys, world: { boxes, traffic: [craft(26, 0, -0.22, 0)] } }), 8, {
    cycle: (run, manager) => (run(), ({ map } = manager)),
  });
  const xs = map.tracks[0].cornersAt(0, map.tracks[0].seen).map(([x]) => x);
  // The craft is 3.2 m long. A track may overstate that, but not fall short of it.
  expect(Math.max(...xs) - Math.min(...xs)).toSatisfy((length) => length > 3.1 && length < 4);
  expect(map.surfaces.within({ min: [2, -1, -2.5], max: [18, 1, -1.5] })).toEqual([]);
});

test('a craft that is heading for a vehicle at rest is warned of, with its closest approach', () => {
  const { report, warnings } = watched({ world: { traffic: [craft(12, 0, -0.3, 0)] } }, 16);
  const [{ isThreat, closest }] = report.encounters;
  expect([isThreat, closest.gap, warnings]).toEqual([
    true,
    0,
    [expect.stringMatching(/^Track 1, .* would meet the vehicle/)],
  ]);
  // Its bow is then 4.9 m off the body.
  expect(closest.seconds).toBeCloseTo(4.9 / 0.3, -0.7);
});

test('walls, a sill at the edge of the beam and false echoes make no track', () => {
  const boxes = [wall(6, -9, 7, -1), wall(2, 3, 12, 3.2), { min: [3, -9, -9], max: [20, 9, -2.8] }];
  expect(watched({ world: { boxes, sensor_faults: SENSOR_FAULTS } }, 120).map.tracks).toEqual([]);
});

test('shelves do not pass for craft when a heading drifts as much as its profile says', () => {
  const boxes = [wall(-2, -2, 26, -1.7), wall(26, -2, 26.3, 16), wall(-2.3, -2, -2, 16), wall(3, 2, 21, 3)];
  const keys = {
    bounds: { min: [-2, -2, -3], max: [26, 16, -1] },
    start: { position: [0, 0, -2], heading: 90 },
    goals: [{ position: [12, 0, -2], radius: 1.2 }],
    map: { resolution: 0.2 },
    vehicle: { profile: 'ugv', drift: 0.03, heading_drift: 0.3 },
    world: { boxes },
  };
  const { arrived, decisions } = judge(keys, 1);
  expect([arrived, decisions.filter(({ kind }) => kind === 'traffic')]).toEqual([true, []]);
});

test('the risk against a track is never below Monte Carlo, now or later', () => {
  const random = new Random(2);
  const samples = 4000;
  const ratios = Array.from({ length: 80 }, () => {
    const velocity = { x: random.normal() / 3, y: random.normal() / 3, xx: 0.002, xy: 0, yy: 0.0005 };
    const echoes = [-1.5, 1.5].flatMap((x) => [-0.7, 0.7].map((y) => [x, y]));
    const track = new MovingTrack(1, 0, velocity, { echoes, hidden: [], sigma: 0.1, pad: 0 });
    const [t, angle, away] = [30 * random.next(), 7 * random.next(), random.between(1.8, 4)];
    const [x, y] = [velocity.x * t + away * Math.cos(angle), velocity.y * t + away * Math.sin(angle)];
    const risk = new TrafficRisk([track], 0, { radius: 0.8, variance: 0.01, driftRate: 0, lag: 0 }).risk(x, y, t);
    const off = (variance) => Math.hypot(0.1, 0.1) * random.normal() + t * Math.sqrt(variance) * random.normal();
    let met = 0;
    for (let i = 0; i < samples; i++) {
      const place = [x - velocity.x * t + off(velocity.xx), y - velocity.y * t + off(velocity.yy), 0];
      met += gapToBox(place, { min: [-1.5, -0.7, -1], max: [1.5, 0.7, 1] }) <= 0.8;
    }
    expect(refutes(met / samples, risk, samples)).toBe(false);
    return met > 40 ? [(risk * samples) / met] : [];
  }).flat();
  expect(ratios.toSorted((a, b) => a - b)[ratios.length >> 1]).toBeLessThan(2);
});

test.for([
  ['crossing', craft(12, -17, 0, 0.3)],
  ['head-on', craft(30, 0, -0.3, 0)],
  ['slow ahead', craft(5, 0, 0.1, 0)],
])('an AUV keeps clear of a craft that never yields: %s', ([, each]) => {
  const { arrived, gap, decisions, isOverLimit } = judge(openWater({ world: { traffic: [each] } }), 1);
  expect([arrived, gap > 0.5, decisions.some(({ kind }) => kind === 'giving-way'), isOverLimit]).toEqual([
    true,
    true,
    true,
    false,
  ]);
});

test('a vehicle that waits at a goal leaves it for a craft, and comes back', () => {
  const goals = [{ position: [4, 0, -2], radius: 1.5, wait: 60 }];
  const { arrived, gap, track } = judge(openWater({ goals, world: { traffic: [craft(27, 0, -0.25, 0)] } }), 1);
  expect([arrived, gap > 0.5, Math.max(...track.map(([, y]) => Math.abs(y))) > 2]).toEqual([true, true, true]);
});

test('the launch check says how fast a craft may be', () => {
  const coverOf = (vehicle) => describeTrafficCover(taskOf(openWater({ vehicle })).vehicle, 1.5);
  expect(coverOf({ profile: 'auv' })).toContain('up to 0.34 m/s');
  expect(coverOf({ profile: 'auv', sensor: { range: 4 } })).toContain('cannot find a moving craft in time');
});

test('a wall that seems to slide along itself, by less than the error of that, has no measured speed', () => {
  const alongWall = { xx: 0.9 ** 2, xy: 0, yy: 0.005 ** 2 };
  const speeds = [
    [0.24, 0.01],
    [0.24, 0.3],
    [3, 0],
  ].map(([x, y]) => measuredSpeed({ x, y, ...alongWall }));
  expect(speeds).toEqual([0, expect.closeTo(0.3), expect.closeTo(3)]);
});
