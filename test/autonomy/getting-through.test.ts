import { expect, test } from 'vitest';
import { settledVariance } from '../../core/autonomy/estimation/regular-fixes.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { viewOf } from '../../core/autonomy/planning/map-views.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { isShaftSeen } from '../../core/autonomy/safety/shaft-sight.ts';
import { changeVehicle } from '../../core/mission/cell-size.ts';
import { sureRadii } from '../../core/mission/goal-radius.ts';
import { vehicleOfProfile } from '../../core/mission/profiles.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { checkLaunch } from '../../core/run/launch-checks.ts';
import { drawJetty } from '../campaign/harbours.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, scratchFile, UNBIASED, wall } from '../support/fixtures.ts';
import { flown, planned } from '../support/flying.ts';
import { upperTail } from '../support/truth.ts';

const texts = ({ decisions }) => decisions.map(({ text }) => text).join('\n');

test('the cells suit the vehicle, unless the mission gives its own', () => {
  const cellsOf = (profile, more) => openWater({ vehicle: { profile }, ...more }).map.resolution;
  expect(['ugv', 'bluerov2', 'drone', 'auv', 'blueboat'].map((name) => cellsOf(name))).toEqual([
    0.1, 0.25, 0.25, 0.5, 0.5,
  ]);
  expect(cellsOf('ugv', { map: { resolution: 0.5 } })).toBe(0.5);
  const missions = [openWater(), openWater({ map: { resolution: 0.2 } })];
  for (const mission of missions) changeVehicle(mission, vehicleOfProfile('ugv'));
  expect(missions.map(({ map }) => map.resolution)).toEqual([0.1, 0.2]);
});

test('an old post is as uncertain as its age, until the water round the vehicle has been seen again', () => {
  const context = new PlanningContext(
    taskOf(openWater({ vehicle: { profile: 'auv', ...UNBIASED } })),
    knownObstacles([]),
  );
  const map = new CumulativeMap(context.task.map, context.dynamics.rates);
  const here = [0.25, 0.25, -1.75];
  const lookRound = (t, range) => {
    const ring = Array.from({ length: 90 }, (_, i) => [
      here[0] + 3 * Math.cos(i / 14),
      here[1] + 3 * Math.sin(i / 14),
      here[2],
    ]);
    map.insert(t, here, ring.flat(), range);
  };
  const riskNow = () => {
    const { check } = context.propagator(
      viewOf(map, map.solids, context, { position: here, offset: [0, 0, 0], covariance: Array(36).fill(0) }),
      {},
    );
    check.assess({ x: here[0], y: here[1], z: here[2] }, new Drift(), 1e-12);
    return check.collision;
  };
  map.moveTo(here);
  lookRound(0, 2);
  map.insert(1, here, [0.25, 2.1, -1.75], 10);
  for (const x of [50, here[0]]) map.moveTo(here.with(0, x));
  // The gap is 1 m or a little less, and 100 m of drift is a sigma of 0.3 m.
  expect(riskNow()).toBeGreaterThan(upperTail(1.05 / Math.hypot(0.3, 0.1)));
  lookRound(100, 2);
  expect(riskNow()).toBeLessThan(1e-9);
});

test('a cell’s echoes are bounded afresh once drift has moved the old ones', () => {
  const faceAfter = (metres) => {
    const map = new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, { horizontal: 0.01, vertical: 0, heading: 0 });
    const here = [0, 0.25, 0.25];
    map.moveTo(here);
    map.insert(0, here, [5.1, 0.25, 0.25], 20);
    for (const x of [metres, 0]) map.moveTo(here.with(0, x));
    map.insert(10, here, [5.3, 0.25, 0.25], 20);
    return map.surfaces.within({ min: [0, 0, 0], max: [20, 1, 1] })[0].min[0];
  };
  expect([1, 10].map(faceAfter)).toEqual([5.09375, 5.28125]);
});

test('a BlueROV2 goes out under a jetty and back through the same piles in a tide, and holds its depth', () => {
  const keys = drawJetty(1400080);
  const { arrived, isOverLimit, track } = judge(keys, 1);
  expect([arrived, isOverLimit]).toEqual([true, false]);
  expect(Math.max(...track.map(([, , z]) => Math.abs(z - keys.start.position[2])))).toBeLessThan(0.45);
});

const dive = (boxes) =>
  openWater({
    bounds: { min: [-10, -10, -9], max: [25, 10, 0] },
    vehicle: { profile: 'bluerov2' },
    goals: [
      { position: [12, 0, -2], radius: 1.5 },
      { position: [12, 0, -4.5], radius: 1.5 },
    ],
    time_limit: 110,
    world: { boxes },
  });
const BOTTOM = { min: [-20, -20, -9], max: [40, 20, -8] };

test('a sounding vouches only for a shaft that lay wholly in its beam', () => {
  const { map: settings, vehicle } = taskOf(dive([]));
  const map = new CumulativeMap(settings, { horizontal: 0, vertical: 0, heading: 0 });
  const isSeenFrom = (position) => isShaftSeen(map, vehicle, { x: 0, y: 0, z: -4.2 }, -2, [{ position, altitude: 9 }]);
  // The body's layer ends at -4.75. There the beam is 0.61 m in radius from -2, and 0.28 m from -3.5. The body's is 0.35 m.
  expect(
    [
      [0.25, 0, -2],
      [0, 0, -3.5],
      [0.35, 0, -2],
    ].map(isSeenFrom),
  ).toEqual([true, false, false]);
});

test('it dives on the spot through water that it has seen and sounded', () => {
  const flight = judge(dive([BOTTOM]), 1);
  const [first, second] = flight.decisions.filter(({ kind }) => kind === 'goal');
  expect(texts(flight)).toMatch(/Diving 2\.\d m on the spot/);
  expect(second.t - first.t).toBeLessThan(12);
});

test.each([
  ['with nothing sounded below', []],
  ['past a ledge that reaches under its side', [BOTTOM, { min: [9, 0.25, -4.9], max: [15, 5, -4.7] }]],
])('it does not dive on the spot %s', (_, boxes) => {
  const flight = judge(dive(boxes), 1);
  expect([flight.collided, texts(flight).includes('Diving 2')]).toEqual([false, false]);
});

test('with nothing to sound, it reaches a goal straight overhead by a run out and back, and at the goal’s own height', () => {
  const start = { position: [0, 0, -6], heading: 90 };
  const goals = [{ position: [0, 0, -3.5], radius: 1.5 }];
  const keys = { bounds: { min: [-15, -15, -9], max: [15, 15, 0] }, start, goals, vehicle: { profile: 'bluerov2' } };
  const { arrived, duration, track } = judge(openWater(keys), 1);
  expect([arrived, duration < 150, Math.abs(track.at(-1)[2] + 3.5) < 0.5]).toEqual([true, true, true]);
});

test('the variance that regular fixes settle at is that of a Kalman filter run to its steady state', () => {
  const { vehicle } = taskOf(openWater({ vehicle: { profile: 'blueboat', ...UNBIASED } }));
  let variance = 0;
  for (let fix = 0; fix < 500; fix++) variance = (variance * 0.25) / (variance + 0.25) + 0.03 ** 2 * 1.5 * 2;
  expect(settledVariance({ period: 2, sigma: 0.5 }, vehicle)).toBeCloseTo(variance, 8);
});

test('with GPS, a far lane end is as small as a near one, and is reached', () => {
  const keys = { bounds: { min: [-20, -20, -1], max: [220, 20, 1] }, start: { position: [0, 0, 0], heading: 90 } };
  const boat = { ...keys, vehicle: { profile: 'blueboat', sensor: { beams: 1 } }, fixes: { type: 'gps', period: 1 } };
  const [near, far] = sureRadii(openWater(boat), [
    [40, 0, 0],
    [200, 0, 0],
  ]);
  expect([far, far < 2]).toEqual([near, true]);
  const { arrived, inGoal } = judge(openWater({ ...boat, goals: [{ position: [200, 0, 0], radius: 1.2 }] }), 1);
  expect([arrived, inGoal]).toEqual([true, true]);
});

test('a later goal that is too small to be sure of is refused before the vehicle sets off', async () => {
  const goals = [
    { position: [10, 0, -2], radius: 2 },
    { position: [38, 0, -2], radius: 0.5, name: 'Pile' },
  ];
  const [mission, reason] = [
    openWater({ goals }),
    /^for goal 2 of 2 \(Pile\), drift will exceed .* a radius of [\d.]+ m would do/,
  ];
  const checks = await checkLaunch(mission, undefined, scratchFile('runs.db', ''));
  expect(checks.find(({ name }) => name === 'Goals')).toMatchObject({ ok: false, text: expect.stringMatching(reason) });
  const flight = flown(mission, 1);
  expect([flight.outcome, flight.reason, flight.length < 1]).toEqual(['returned', expect.stringMatching(reason), true]);
});

test.each([
  ['It is too narrow', { drift: 0 }, 1.9],
  ['The cause is the position’s uncertainty there', { drift: 0.1 }, 2.8],
])('a refusal says "%s", and a gap that is wider by what it lacks is passed', (cause, keys, width) => {
  const through = (gap) =>
    planned(
      openWater({
        vehicle: { profile: 'auv', heading_drift: 0, ...UNBIASED, ...keys },
        p_mission: 'none',
        prior: { boxes: [wall(14, -30, 16, -gap / 2), wall(14, gap / 2, 16, 30)] },
      }),
      1,
      100_000,
    );
  const { reason } = through(width);
  const [, room, lacking] = /it leaves (.+) m beside the vehicle, which needs (.+) m more$/.exec(reason).map(Number);
  expect(reason).toContain(cause);
  expect(room).toBeCloseTo(width / 2 - 0.8, 1);
  expect(through(width + 2 * 1.3 * lacking).route).toBeDefined();
  expect(through(width + 2 * 0.5 * lacking).route).toBeUndefined();
});

test('a gap that seems too tight from afar is looked at from close by, before it is given up', () => {
  const boxes = [wall(14, -30, 15, -0.95), wall(14, 0.95, 15, 30)];
  const keys = {
    vehicle: { profile: 'auv', sensor: { range: 18, sector: 360 } },
    planner: { effort: 0.1 },
    map: { resolution: 0.25 },
  };
  const flight = judge(openWater({ ...keys, world: { boxes } }), 1);
  expect(texts(flight)).toContain('goes for a closer look');
  expect([flight.outcome, Math.max(...flight.track.map(([x]) => x)) > 9]).toEqual(['returned', true]);
});

test('with no route home, it goes back along its own track', () => {
  const blindSearch = {
    cycle(run, { helm, itinerary }) {
      if (itinerary.returning) helm.router.replan = () => ({ search: { lead: [], reason: 'no way is open' } });
      run();
    },
  };
  const goals = [
    { position: [18, 4, -2], radius: 2 },
    { position: [20, 0, -3.9], radius: 1.5 },
  ];
  const flight = flown(openWater({ goals }), 1, blindSearch);
  expect(texts(flight)).toContain('goes back along its own track');
  expect([flight.outcome, Math.hypot(flight.end[0], flight.end[1]) < 3]).toEqual(['returned', true]);
});
