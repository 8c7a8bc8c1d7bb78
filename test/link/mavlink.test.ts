import fc from 'fast-check';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { common, MavLinkProtocolV1, minimal } from 'node-mavlink';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { connect } from '../../core/link/connect.ts';
import { frameLength, Framer, FrameSplitter, message } from '../../core/link/mavlink/frames.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater, shared } from '../support/fixtures.ts';

const heartbeat = (more) => message(minimal.Heartbeat, { autopilot: 3, type: 12, customMode: 19, ...more });
const pose = (timeBootMs, x, y = 0) => [
  message(common.Attitude, { timeBootMs }),
  message(common.LocalPositionNed, { timeBootMs, x, y, z: 2 }),
];

/** An autopilot played by hand over a real socket. `hello` is its answer to the station's first words. */
async function played(query = '?system=1', hello = [new Framer(1, 1).write(heartbeat())]) {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  onTestFinished(() => socket.close());
  const [received, splitter] = [[], new FrameSplitter()];
  let port;
  const raw = (bytes) => socket.send(bytes, port, '127.0.0.1');
  socket.once('message', (_, from) => ((port = from.port), hello.forEach((bytes) => raw(bytes))));
  socket.on('message', (bytes) => received.push(...splitter.push(bytes)));
  const vehicle = await connect(`udp://127.0.0.1:${socket.address().port}${query}`, taskOf(openWater()));
  onTestFinished(() => vehicle.close());
  const listener = Object.fromEntries(
    ['navigation', 'scan', 'warn', 'collided', 'closed', 'status', 'reset', 'distrust'].map((name) => [name, vi.fn()]),
  );
  vehicle.listen(listener);
  const send = (messages, system = 1) => messages.forEach((data) => raw(new Framer(system, 1).write(data)));
  const sent = (kind) => received.flatMap((frame) => frame.as(kind) ?? []);
  return { vehicle, listener, raw, send, sent, last: (name) => listener[name].mock.lastCall?.[0] };
}

test('a real ArduSub dive gives its pose and mode, and nothing commands it', async (context) => {
  const log = readFileSync(shared(context, 'data/logs/ardusub-dive.tlog'));
  const { listener, raw, last, sent } = await played();
  for (let at = 8, length; at < log.length; at += length + 8) {
    length = frameLength(log, at) || log[at + 1] + (log[at] === 0xfd ? 12 : 8);
    raw(log.subarray(at, at + length));
    await turn();
  }
  await vi.waitFor(() => expect(listener.navigation.mock.calls.length).toBeGreaterThan(785));
  await sleep(100);
  // pymavlink reads the last position as north 0.0056, east 0.0731, down -0.1886, and the last yaw as -2.915.
  expect(last('navigation')).toMatchObject({
    position: [0.0731, 0.0056, 0.1886].map((v) => expect.closeTo(v, 3)),
    modelled: true,
  });
  expect(last('navigation').yaw).toBeCloseTo(Math.PI / 2 + 2.915 - 2 * Math.PI, 1);
  expect(listener.status.mock.calls.map(([{ mode, armed }]) => `${mode} ${armed}`)).toEqual([
    'MANUAL false',
    'MANUAL true',
    'MANUAL false',
  ]);
  expect(listener.reset).not.toHaveBeenCalled();
  expect(listener.distrust).not.toHaveBeenCalled();
  expect(sent(common.SetPositionTargetLocalNed)).toEqual([]);
});

test('frames of both versions are found among garbage, however the stream is cut', () => {
  const good = [new Framer(1, 1).write(heartbeat()), new MavLinkProtocolV1(1, 1).serialize(pose(5, 1)[1], 0)];
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 400 }), fc.integer({ min: 1, max: 60 }), (noise, size) => {
      const [stream, splitter, found] = [Buffer.concat([noise, good[0], noise, good[1]]), new FrameSplitter(), []];
      for (let at = 0; at < stream.length; at += size) found.push(...splitter.push(stream.subarray(at, at + size)));
      expect(found.map(({ bytes }) => bytes)).toEqual(good);
    }),
    { seed: 1 },
  );
});

test('a signing link takes neither unsigned frames, nor another key, nor a replay', () => {
  const station = new Framer(254, 190, 'harbour');
  const [signed, other, plain] = ['harbour', 'harbor', undefined].map(
    (key) => new FrameSplitter().push(new Framer(1, 1, key).write(heartbeat()))[0],
  );
  expect([other, plain, signed, signed].map((frame) => station.accepts(frame))).toEqual([false, false, true, false]);
});

test('with two vehicles on the network, one must be chosen', async () => {
  await expect(
    played(
      '',
      [1, 7].map((system) => new Framer(system, 1).write(heartbeat())),
    ),
  ).rejects.toThrow('heard system 1 and 7');
});

test.for([
  ['ArduPilot', { autopilot: 3, type: 12 }, [1, 24, 30, 32, 33, 132, 193]],
  ['PX4', { autopilot: 12, type: 2 }, [1, 24, 30, 32, 33, 132, 230, 245, 330, 331]],
])('%s is asked only for streams that it has', async ([, kind, ids]) => {
  const { sent } = await played('?system=1', [new Framer(1, 1).write(heartbeat(kind))]);
  await vi.waitUntil(() => sent(common.TimeSync).length > 1);
  const asked = sent(common.CommandLong).filter(({ command }) => command === 511);
  expect(new Set(asked.map(({ _param1 }) => _param1))).toEqual(new Set(ids));
});

test('commands are repeated until acknowledged, and a refusal is an error', async () => {
  const { vehicle, send, sent, last } = await played();
  send(pose(1000, 0));
  await vi.waitUntil(() => last('navigation'));
  const engaged = vehicle.engage();
  const tries = (command) => sent(common.CommandLong).filter((each) => each.command === command);
  await vi.waitUntil(() => tries(176).length === 2);
  expect(tries(176).map(({ confirmation, _param2 }) => [confirmation, _param2])).toEqual([
    [0, 4],
    [1, 4],
  ]);
  send([message(common.CommandAck, { command: 176, result: 0 })]);
  await vi.waitUntil(() => tries(400).length > 0);
  send([message(common.CommandAck, { command: 400, result: 4 })]);
  await expect(engaged).rejects.toThrow('arming: the vehicle refused (FAILED)');
});

test('garbage, huge datagrams, wild numbers and other systems leave the setpoint where it is', async () => {
  const { vehicle, listener, raw, send, sent, last } = await played('?system=1', [
    new Framer(1, 1).write(heartbeat({ baseMode: 128 })),
  ]);
  send(pose(1000, 3));
  await vi.waitUntil(() => last('navigation'));
  const engaged = vehicle.engage();
  send([message(common.CommandAck, { command: 176, result: 0 })]);
  await engaged;
  const random = new Random(1);
  for (let i = 1; i <= 60; i++) {
    raw(Uint8Array.from({ length: i % 20 ? 200 : 60_000 }, () => random.below(256)));
    send([heartbeat(), ...pose(1000 + 100 * i, 40, 40)], 2);
    send([...pose(1000 + 100 * i, [NaN, 1e30, 50][i % 3]), ...pose(1050 + 100 * i, 3)]);
    await sleep(3);
  }
  await vi.waitUntil(() => last('navigation').t > 6);
  expect(
    new Set(sent(common.SetPositionTargetLocalNed).map(({ x, y, z, vx, vy }) => [x, y, z, vx, vy].join())),
  ).toEqual(new Set(['3,0,2,0,0']));
  expect(listener.reset).not.toHaveBeenCalled();
});

test.for([
  ['rebooted', 2000, 0],
  ['clock jumped ahead', 900_000, 0],
  ['position estimate jumped 9.0 m', 300_100, 9],
])('notices that the vehicle has %s, and its own time runs on', async ([cause, stamp, x]) => {
  const { listener, send, last } = await played();
  send([...pose(300_000, 0), ...[0, 100, 200].flatMap((more) => pose(stamp + more, x))]);
  await vi.waitUntil(() => listener.navigation.mock.calls.length === 2);
  expect(last('reset')).toContain(cause);
  expect(last('navigation').t).toSatisfy((t) => t > 0 && t < 2);
});

test('OBSTACLE_DISTANCE runs clockwise in centimetres, and DISTANCE_SENSOR faces where it says', async () => {
  const { listener, send } = await played();
  const distances = Array(72).fill(65535).with(0, 400).with(45, 1001);
  send([
    ...pose(1000, 0),
    message(common.ObstacleDistance, {
      timeUsec: 1_000_000n,
      frame: 12,
      increment: 2,
      angleOffset: 90,
      maxDistance: 1000,
      distances,
    }),
    message(common.DistanceSensor, { timeBootMs: 1000, orientation: 25, currentDistance: 250, maxDistance: 5000 }),
  ]);
  await vi.waitUntil(() => listener.scan.mock.calls.length === 2);
  const [[sweep], [beam, single]] = listener.scan.mock.calls;
  expect([...sweep.points]).toEqual([0, -4, 0, -10.1, 0, 0].map((value) => expect.closeTo(value, 4)));
  expect([[...beam.points], beam.pose.pitch, single]).toEqual([[2.5, 0, 0], expect.closeTo(-Math.PI / 2), true]);
});

test('what the vehicle says is passed on to another ground station, and back', async () => {
  const other = createSocket('udp4').bind(0, '127.0.0.1');
  await once(other, 'listening');
  onTestFinished(() => other.close());
  const { send, sent } = await played(`?system=1&forward=127.0.0.1:${other.address().port}`);
  send(pose(1000, 0));
  const [bytes, from] = await once(other, 'message');
  expect(new FrameSplitter().push(bytes)[0].name).toBe('ATTITUDE');
  other.send(new Framer(255, 190).write(message(common.ParamRequestList, { targetSystem: 1 })), from.port, '127.0.0.1');
  await vi.waitFor(() => expect(sent(common.ParamRequestList)).toHaveLength(1));
});
