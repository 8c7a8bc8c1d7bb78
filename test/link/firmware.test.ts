// What real autopilots and their companions do, by their source.
import fc from 'fast-check';
import { ardupilotmega, common, minimal } from 'node-mavlink';
import { describe, expect, test } from 'vitest';
import { Intake } from '../../core/link/intake.ts';
import { Framer, FrameSplitter, message } from '../../core/link/mavlink/frames.ts';
import { Telemetry } from '../../core/link/mavlink/telemetry.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater } from '../support/fixtures.ts';
import { beat, mocked, until } from '../support/mavlink-mock.ts';

const SUB = { FS_PILOT_INPUT: 2, FS_PILOT_TIMEOUT: 3, FS_GCS_ENABLE: 2, SYSID_MYGCS: 255 };
const outputs = (...uses) =>
  Object.fromEntries(Array.from({ length: 8 }, (_, i) => [`SERVO${i + 1}_FUNCTION`, uses[i] ?? 0]));
const ROVER = {
  ...{ WP_SPEED: 2, ATC_ACCEL_MAX: 1, ATC_DECEL_MAX: 0, ATC_STR_RAT_MAX: 120, ATC_STR_ACC_MAX: 120 },
  ...{ FS_GCS_ENABLE: 0, FS_ACTION: 2, AVOID_ENABLE: 3, PRX1_TYPE: 0, ...outputs(74, 0, 73) },
};
const withPilot = (mock) => mock.send(beat({ type: minimal.MavType.GCS, autopilot: 8 }), 190, 255);
const ring = (fields) =>
  message(common.ObstacleDistance, {
    frame: 12,
    increment: 5,
    maxDistance: 3000,
    distances: Array(72).fill(65535),
    ...fields,
  });

describe('a companion’s clock', () => {
  /** A boat goes north at 1 m/s, toward a wall at 24 m. Its ranges take 0.05 s to come. Returns where each echo is put. */
  function wallsWith(stampOf, syncs) {
    const task = taskOf(openWater({ vehicle: { profile: 'boat' } }));
    const [intake, walls] = [new Intake(task), []];
    intake.listener = {
      navigation() {},
      inform() {},
      scan: ({ pose, points }) => walls.push(pose.position[1] + points[3]),
    };
    const telemetry = new Telemetry(intake, task.vehicle.sensor);
    const hear = (data, component, wall) =>
      telemetry.read(new FrameSplitter().push(new Framer(1, component).write(data))[0], component === 1, wall);
    for (let step = 0; step < 120; step++) {
      const [gone, t, ts1] = [step / 10, 100 + step / 10, BigInt(step)];
      const timeBootMs = Math.round(1000 * t);
      if (syncs) hear(message(common.TimeSync, { ts1, tc1: BigInt(Math.round(1e9 * stampOf(t))) }), 196, t);
      hear(message(common.TimeSync, { ts1, tc1: BigInt(1e6 * timeBootMs) }), 1, t);
      hear(message(common.Attitude, { timeBootMs }), 1, t);
      hear(message(common.LocalPositionNed, { timeBootMs, x: gone, vx: 1 }), 1, t);
      const distances = Array(72)
        .fill(65535)
        .with(0, Math.round(100 * (24 - gone)));
      hear(ring({ timeUsec: BigInt(Math.round(1e6 * stampOf(t))), distances }), 196, t + 0.05);
    }
    return walls;
  }

  test('whatever it is ahead by, a wall is put near its place, and never beyond it', () => {
    const offsets = fc.oneof(fc.double({ min: -40, max: 40, noNaN: true }), fc.constant(1.7e9));
    fc.assert(
      fc.property(offsets, (ahead) => {
        const walls = wallsWith((t) => t + ahead);
        expect(walls.length).toBeGreaterThan(100);
        // Under 0.2 s, an offset cannot be told from a delay. Under 1 s, both must be allowed for.
        expect(Math.max(...walls)).toBeLessThan(24.2);
        expect(Math.min(...walls)).toBeGreaterThan(ahead < 0 && ahead > -1 ? 22.9 : 23.8);
      }),
      { seed: 1, numRuns: 20, examples: [[4], [-4], [-0.7], [0.4]] },
    );
  });

  test('one that answers TIMESYNC is placed exactly, and one that stands still by its arrival', () => {
    const errors = (walls) => Math.max(...walls.slice(1).map((wall) => Math.abs(wall - 24)));
    expect(errors(wallsWith((t) => t - 0.7, true))).toBeLessThan(0.01);
    expect(errors(wallsWith(() => 0))).toBeLessThan(0.2);
  });
});

test.for([
  [
    'falls silent, as BlueOS’s driver does',
    (isLocked) => isLocked && message(ardupilotmega.VisionPositionDelta, { confidence: 90 }),
    0,
    255,
  ],
  [
    'has no confidence',
    (isLocked) => message(ardupilotmega.VisionPositionDelta, { confidence: isLocked ? 90 : 0 }),
    197,
    1,
  ],
  [
    'shows only in the autopilot’s health',
    (isLocked) =>
      message(common.SysStatus, { onboardControlSensorsEnabled: 128, onboardControlSensorsHealth: isLocked ? 128 : 0 }),
    1,
    1,
  ],
])('a DVL that %s is distrusted within 1.5 s, and trusted again', async ([, report, component, system]) => {
  let isLocked = true;
  const { mock, listener } = await mocked({
    each: (own) => report(isLocked) && own.send(report(isLocked), component, system),
  });
  const { navigation, distrust } = listener;
  const now = () => navigation.mock.lastCall[0].t;
  await until(() => now() > 3);
  expect(distrust).not.toHaveBeenCalled();
  const [lostAt, seen] = [(mock.timeBootMs - 1000) / 1000, []];
  distrust.mockImplementation(() => seen.push(now()));
  isLocked = false;
  await until(() => seen.length > 0, 2000);
  expect([distrust.mock.lastCall[0], seen[0] - lostAt < 1.5]).toEqual([expect.stringContaining('bottom lock'), true]);
  isLocked = true;
  await until(() => distrust.mock.lastCall[0] === undefined);
});

test.for([
  ['an ArduSub with no pilot', { parameters: SUB }, /no pilot’s station.*FS_PILOT_INPUT, FS_GCS_ENABLE.*gcs=255/],
  [
    'an ArduSub that ignores yaw',
    { parameters: SUB, each: withPilot, version: 0x040102ff },
    /ArduSub 4\.1\.2 ignores the yaw/,
  ],
  ['a slow Rover', { kind: 'rover', parameters: { ...ROVER, WP_SPEED: 1 } }, /WP_SPEED of 1 m\/s/],
  [
    'a Rover with weak brakes',
    { kind: 'rover', parameters: { ...ROVER, ATC_DECEL_MAX: 0.3 } },
    /brakes at no more than 0\.3/,
  ],
  ['a Rover with a rudder', { kind: 'rover', parameters: { ...ROVER, ...outputs(26, 0, 70) } }, /rudder/],
  [
    'a Rover that is to move sideways',
    { kind: 'rover', parameters: ROVER, vehicle: { profile: 'bluerov2' } },
    /sideways/,
  ],
])('%s is refused, and sent no order', async ([, habits, cause]) => {
  const { mock, link } = await mocked(habits);
  await expect(link.engage()).rejects.toThrow(cause);
  expect(link.unfit).toMatch(cause);
  expect([...mock.orders(176), ...mock.sent(common.SetPositionTargetLocalNed)]).toEqual([]);
});

test('an ArduSub with its pilot is fit, the operator is told of its failsafes, and no sticks are sent', async () => {
  const { mock, link } = await mocked({ parameters: SUB, each: withPilot });
  await link.engage();
  expect(link.cautions).toEqual([
    expect.stringMatching(/disarms 3 s after/),
    expect.stringMatching(/disarm and drift/),
  ]);
  expect(mock.sent(common.ManualControl)).toEqual([]);
});

test('the coast is as long as the vehicle’s own time-out, and a rangefinder is placed where it is mounted', async () => {
  const parameters = { GUID_TIMEOUT: 8, FS_GCS_ENABLE: 1, RNGFND2_POS_X: 0.4, RNGFND2_POS_Y: 0, RNGFND2_POS_Z: 0.3 };
  const beam = ({ timeBootMs }) =>
    message(common.DistanceSensor, { timeBootMs, id: 1, orientation: 25, currentDistance: 250, maxDistance: 5000 });
  const { link, listener } = await mocked({ kind: 'copter', parameters, each: (mock) => mock.send(beam(mock)) });
  await until(() => listener.scan.mock.calls.length > 3);
  expect([link.coast.seconds >= 8, link.coast.isKnown, link.cautions]).toEqual([
    true,
    true,
    [expect.stringMatching(/return to its launch/)],
  ]);
  expect(listener.scan.mock.lastCall[0].pose.position).toEqual([0, 0.4, -2.3].map((value) => expect.closeTo(value, 5)));
});

test('a Rover stays at the start’s height, wherever its barometer goes', async () => {
  const { mock, listener } = await mocked({ kind: 'rover' });
  const seen = listener.navigation.mock.calls.length;
  mock.z = -3;
  await until(() => listener.navigation.mock.calls.length > seen + 8);
  expect(new Set(listener.navigation.mock.calls.map(([{ position, offset }]) => position[2] + offset[2]))).toEqual(
    new Set([-2]),
  );
  expect(listener.reset).not.toHaveBeenCalled();
});

test.for([
  ['', minimal.MavType.ONBOARD_CONTROLLER],
  ['&gcs=255', minimal.MavType.GCS],
])('only in place of the pilot’s station does Searoom beat as one (%s)', async ([query, type]) => {
  const { mock } = await mocked({ kind: 'px4', query: `system=1${query}` });
  expect(new Set(mock.sent(minimal.Heartbeat).map((each) => each.type))).toEqual(new Set([type]));
});

describe('a companion that sends 65535 for a bin that met nothing', () => {
  const vehicle = { profile: 'boat', sensor: { range: 10, sector: 90 } };
  const each = (mock) => mock.send(ring({ timeUsec: 1000n * BigInt(mock.timeBootMs) }), 196);

  test('is given advice', async () => {
    const { link, listener } = await mocked({ vehicle, each });
    await until(() => listener.warn.mock.calls.length > 0, 2000);
    expect([link.whyNoRanges, listener.scan.mock.calls]).toEqual([expect.stringContaining('no_return=free'), []]);
  });

  test('is not suspected if it sends each part of a sweep as that is swept', async () => {
    let part = 0;
    const sweeps = (mock) => {
      const distances = Array.from({ length: 72 }, (_, i) => (i % 3 === part % 3 ? 500 : 65535));
      mock.send(ring({ timeUsec: 1000n * BigInt(mock.timeBootMs), distances }), 196);
      part++;
    };
    const { link } = await mocked({
      vehicle: { ...vehicle, sensor: { ...vehicle.sensor, sweep_time: 2 } },
      each: sweeps,
    });
    await until(() => part > 12);
    expect(link.rangesFault).toBeUndefined();
  });

  test('clears its sector alone with no_return=free', async () => {
    const { listener } = await mocked({ vehicle, each, query: 'system=1&no_return=free' });
    const [{ points }] = await until(() => listener.scan.mock.lastCall);
    const bearings = Array.from({ length: points.length / 3 }, (_, i) => Math.atan2(points[3 * i + 1], points[3 * i]));
    expect([Math.min(...bearings), Math.max(...bearings)]).toEqual([expect.closeTo(-0.8, 1), expect.closeTo(0.8, 1)]);
    expect([Math.hypot(points[0], points[1]) > 10, listener.warn.mock.calls]).toEqual([true, []]);
  });
});

describe('an ArduSub’s lights and camera', () => {
  const parameters = { ...SUB, BTN3_FUNCTION: 32, BTN14_FUNCTION: 3 };

  test('are worked by the button that it has for that, with the sticks centred, and by its mount', async () => {
    const { mock, link } = await mocked({ parameters, query: 'system=1&gcs=255' });
    await link.operate('lights-up');
    await expect(link.operate('lights-down')).rejects.toThrow(/BTN15_FUNCTION is 33/);
    expect(mock.sent(common.ManualControl).map(({ x, z, buttons }) => [x, z, buttons])).toEqual([
      [0, 500, 1 << 3],
      [0, 500, 0],
    ]);
    for (let i = 0; i < 4; i++) await link.operate('tilt-down');
    expect(mock.orders(205).map(({ _param1, _param7 }) => [_param1, _param7])).toEqual(
      [-15, -30, -45, -45].map((pitch) => [pitch, 2]),
    );
  });

  test('are left to a pilot’s own station', async () => {
    const { mock, link } = await mocked({ parameters, each: withPilot });
    await expect(link.operate('lights-up')).rejects.toThrow(/gcs=255/);
    expect(mock.sent(common.ManualControl)).toEqual([]);
  });
});
