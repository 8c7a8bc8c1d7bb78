import { encode } from 'cbor2';
import fc from 'fast-check';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { connect } from '../../core/link/connect.ts';
import { attitudeOf, quaternionOf } from '../../core/link/ros/messages.ts';
import { laserScanSchema, readSweep, writeLaserScans } from '../../core/link/ros/ranges.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater } from '../support/fixtures.ts';

const header = (sec) => ({ stamp: { sec, nanosec: 0 }, frame_id: '' });
/** Facing north and moving ahead at 2 m/s. */
const odometry = (sec, y) => ({
  header: header(sec),
  pose: {
    pose: { position: { x: 1, y, z: 0 }, orientation: { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 } },
    covariance: Array(36).fill(0),
  },
  twist: { twist: { linear: { x: 2, y: 0, z: 0 } } },
});

/** A ROS 2 vehicle played by hand over a real socket. */
async function playedVehicle() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const [[socket], vehicle] = await Promise.all([
    once(server, 'connection'),
    connect(`ws://127.0.0.1:${server.address().port}`, taskOf(openWater())),
  ]);
  onTestFinished(() => (vehicle.close(), server.close()));
  const received = [];
  socket.on('message', (data) => /subscribe|advertise|rosapi/.test(data) || received.push(JSON.parse(data)));
  const listener = { navigation: vi.fn(), scan: vi.fn(), warn: vi.fn(), collided: vi.fn(), closed: vi.fn() };
  vehicle.listen(listener);
  return {
    vehicle,
    listener,
    received,
    socket,
    server,
    publish: (topic, msg) => socket.send(JSON.stringify({ op: 'publish', topic, msg })),
  };
}

test('attitudes follow REP 103 and survive the round trip', () => {
  expect(quaternionOf({ yaw: 0, pitch: 0.2, roll: 0 }).y).toBeCloseTo(-Math.sin(0.1));
  const angle = (most) => fc.double({ min: -most, max: most, noNaN: true });
  fc.assert(
    fc.property(fc.record({ yaw: angle(3.1), pitch: angle(1.5), roll: angle(3.1) }), (attitude) => {
      for (const [name, value] of Object.entries(attitudeOf(quaternionOf(attitude))))
        expect(value).toBeCloseTo(attitude[name], 8);
    }),
    { seed: 1 },
  );
});

test('beams survive the trip through LaserScan, even where the head turns back', () => {
  const points = Float32Array.from(
    [0.9, 1, 1.1, 1, 0.9].flatMap((bearing, i) => [(2 + i) * Math.cos(bearing), (2 + i) * Math.sin(bearing), 0]),
  );
  const back = writeLaserScans(points, header(0), 10).flatMap((scan) => [
    ...readSweep(laserScanSchema.parse(scan), 10).points,
  ]);
  expect(back).toEqual([...points].map((value) => expect.closeTo(value, 4)));
});

test('infinite and invalid ranges are read as REP 117 has them', () => {
  const scan = {
    header: header(0),
    angle_min: 0,
    angle_increment: 0,
    range_min: 0.5,
    range_max: 10,
    ranges: Float32Array.of(Infinity, NaN, -Infinity),
  };
  expect(readSweep(laserScanSchema.parse(scan), 10).points).toEqual(Float32Array.of(10.1, 0, 0, 0.5, 0, 0));
});

test('a scan is placed at the pose of its own instant, and trajectories are stamped on the vehicle’s clock', async () => {
  const { vehicle, listener, received, publish } = await playedVehicle();
  publish('/odom', odometry(1_700_000_000, 0));
  publish('/scan', {
    header: header(1_700_000_001),
    angle_min: 0,
    angle_increment: 1,
    range_min: 0.2,
    range_max: 10,
    ranges: [5, null, 0.1],
  });
  publish('/odom', odometry(1_700_000_002, 4));
  await vi.waitFor(() => expect(listener.scan).toHaveBeenCalled());
  expect(listener.scan.mock.calls[0][0]).toMatchObject({
    t: 1,
    pose: { position: [1, 2, 0] },
    points: Float32Array.of(5, 0, 0),
  });
  expect(listener.navigation.mock.calls[1][0].velocity[1]).toBeCloseTo(2);
  vehicle.follow({ start: 2.5, states: [new MotionState()] });
  await vi.waitFor(() => expect(received.at(-1).op).toBe('publish'));
  expect(received.at(-1).msg.header).toEqual({ stamp: { sec: 1_700_000_002, nanosec: 500_000_000 }, frame_id: 'odom' });
});

test('garbage is reported and ignored, and a refused hold is an error', async () => {
  const { vehicle, listener, received, socket, publish } = await playedVehicle();
  socket.send('{not json');
  publish('/odom', { header: 'no' });
  publish('/odom', odometry(1, 0));
  await vi.waitFor(() => expect(listener.navigation).toHaveBeenCalledOnce());
  expect(listener.warn).toHaveBeenCalledWith('Ignored a message on /odom: it is not a valid nav_msgs/Odometry');
  const held = vehicle.hold();
  await vi.waitFor(() => expect(received.at(-1).service).toBe('/hold'));
  socket.send(
    JSON.stringify({
      op: 'service_response',
      id: received.at(-1).id,
      result: true,
      values: { success: false, message: 'busy' },
    }),
  );
  await expect(held).rejects.toThrow('/hold: busy');
});

test('a vehicle in north-east-down is turned to our axes, and so is what it is sent', async () => {
  const { vehicle, listener, received, publish } = await playedVehicle();
  const message = odometry(1, 5);
  publish('/odom', { ...message, header: { ...message.header, frame_id: 'odom_ned' } });
  await vi.waitFor(() => expect(listener.navigation).toHaveBeenCalled());
  // 1 m north and 5 m east, turned a quarter clockwise from north.
  expect(listener.navigation.mock.calls[0][0]).toMatchObject({
    position: [5, 1, 0],
    yaw: expect.closeTo(0),
    modelled: true,
  });
  vehicle.follow({ start: 0, states: [{ ...new MotionState(), x: 7, y: 2, z: -3 }] });
  await vi.waitFor(() =>
    expect(received.at(-1)?.msg.points[0].transforms[0].translation).toEqual({ x: 2, y: 7, z: 3 }),
  );
});

test('a Range comes as CBOR from a mount that tf gives', async () => {
  const { listener, socket, publish } = await playedVehicle();
  const transform = { translation: { x: 0.5, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 } };
  publish('/tf_static', {
    transforms: [{ header: { ...header(0), frame_id: 'base_link' }, child_frame_id: 'port', transform }],
  });
  publish('/odom', odometry(1, 0));
  const msg = {
    header: { ...header(1), frame_id: 'port' },
    field_of_view: 0,
    min_range: 0.25,
    max_range: 12,
    range: Infinity,
  };
  socket.send(encode({ op: 'publish', topic: '/range', msg }));
  await vi.waitFor(() => expect(listener.scan).toHaveBeenCalled());
  const { pose, points } = listener.scan.mock.calls[0][0];
  expect([...pose.position, Math.abs(pose.yaw), ...points]).toEqual(
    [1, 0.5, 0, Math.PI, 10.1, 0, 0].map((v) => expect.closeTo(v, 4)),
  );
});

test('a message over the limit drops the connection, which is made again', async () => {
  const { listener, socket, server } = await playedVehicle();
  socket.on('error', () => {}).send(Buffer.alloc(50 * 2 ** 20));
  const [again] = await once(server, 'connection');
  again.send(JSON.stringify({ op: 'publish', topic: '/odom', msg: odometry(1, 0) }));
  await vi.waitFor(() => expect(listener.navigation).toHaveBeenCalledOnce());
  expect(listener.closed).toHaveBeenCalledOnce();
});
