// What ROS 2's two bridges do, by their source.
import { FoxgloveServer } from '@foxglove/ws-protocol';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { placePoints } from '../../core/autonomy/geometry/pose.ts';
import { connect } from '../../core/link/connect.ts';
import { writePointCloud } from '../../core/link/ros/ranges.ts';
import { readMcap } from '../../core/logs/mcap.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater, shared } from '../support/fixtures.ts';
import { rosRobot, until } from '../support/ros-robot.ts';

const TWIST = { takes: { '/cmd_vel': 'geometry_msgs/msg/Twist' }, query: 'command=velocity' };

/** Reports at rest, in real time. */
async function running(onTestFinished, habits) {
  const robot = await rosRobot(onTestFinished, habits);
  const began = performance.now();
  robot.now = () => (performance.now() - began) / 1000;
  await robot.reach(0);
  const timer = setInterval(() => (robot.odometry(robot.now()), robot.scan(robot.now(), [5])), 50);
  onTestFinished(() => clearInterval(timer));
  return robot;
}

const echoesOf = ({ points, pose }) => {
  const placed = placePoints(points, pose);
  const all = Array.from({ length: points.length / 3 }, (_, i) => [...placed.subarray(3 * i, 3 * i + 3)]);
  return all.filter((_, i) => Math.hypot(...points.subarray(3 * i, 3 * i + 3)) < 10);
};

describe.concurrent('rosbridge', () => {
  test('a healthy robot is subscribed to once for each topic, and no service is polled', async ({ onTestFinished }) => {
    const robot = await running(onTestFinished, TWIST);
    await robot.vehicle.engage();
    await sleep(2500);
    const opening = robot.operations.length;
    await sleep(2000);
    const topics = robot.operations.filter(({ op }) => op === 'subscribe').map(({ topic }) => topic);
    expect(topics).toEqual([...new Set(topics)]);
    expect(new Set(robot.operations.slice(opening).map(({ op }) => op))).toEqual(new Set(['publish']));
  });

  test.for([true, false])(
    'a server that stops heeding us is found, and dialled again (echo: %s)',
    async (echoes, context) => {
      const robot = await running(context.onTestFinished, { ...TWIST, echoes });
      await robot.vehicle.engage();
      await sleep(1000);
      robot.isBlocked = true;
      const [blockedAt, sent] = [performance.now(), robot.commands.length];
      await until(() => expect(robot.heard.unreached).toEqual([expect.stringContaining('down one way')]));
      expect(performance.now() - blockedAt).toBeLessThan(5000);
      await until(() => expect([robot.heard.unreached.length, robot.commands.length > sent]).toEqual([2, true]));
    },
  );

  test('as a second client, it still gets every latched transform', async ({ onTestFinished }) => {
    const robot = await rosRobot(onTestFinished);
    await until(() => expect(robot.subscriptions.has('/odom')).toBe(true));
    for (const topic of [...robot.subscriptions.keys()].filter((name) => name.endsWith('tf_static'))) {
      robot.tf(0, 'base_link', 'camera', {}, topic);
      if (topic !== '/tf_static') robot.tf(0, 'base_link', 'laser', { x: 0.5 }, topic);
    }
    await robot.reach(0);
    robot.scan(0.05, [5], { frame: 'laser' });
    await robot.reach(0.1);
    expect(robot.heard.scan.flatMap(echoesOf)).toEqual([[5.5, 0, 0]]);
  });

  test.for(['', 'odom=tf', 'body=base_footprint'])(
    'poses come from tf alone, with a velocity (%s)',
    async (query, context) => {
      const robot = await rosRobot(context.onTestFinished, { query });
      let t = 0;
      const timer = setInterval(() => {
        robot.tf((t += 0.05), 'odom', 'base_footprint', { y: 0.3 * t, yaw: Math.PI / 2 });
        robot.tf(t, 'odom', 'person_1', { x: 9 });
      }, 50);
      context.onTestFinished(() => clearInterval(timer));
      await until(() => expect(robot.heard.navigation.length).toBeGreaterThan(5));
      const { position, velocity } = robot.heard.navigation.at(-1);
      expect([position, velocity]).toEqual([
        [0, expect.closeTo(0.3 * t, 0), 0],
        [expect.closeTo(0), expect.closeTo(0.3), expect.closeTo(0)],
      ]);
    },
  );

  const walls = (...xs) =>
    Float32Array.from(xs.flatMap((x) => Array.from({ length: 41 }, (_, i) => [x, i / 10 - 2, 0])).flat());

  test('a registered scan is placed, and one that is a whole map is refused', async ({ onTestFinished }) => {
    const robot = await rosRobot(onTestFinished);
    await robot.reach(0, { x: 2, yaw: 1 });
    robot.publish('/points', writePointCloud(walls(6, 9, 11), robot.header(0.04, 'odom')));
    robot.publish('/points', writePointCloud(walls(6), robot.header(0.05, 'odom')));
    await robot.reach(0.1, { x: 2, yaw: 1 });
    expect(robot.heard.warn).toEqual([expect.stringContaining('is not one scan')]);
    expect(robot.heard.scan.flatMap(echoesOf).map(([x]) => x)).toEqual(Array(41).fill(expect.closeTo(6, 4)));
    expect(robot.heard.scan[0].pose.position).toEqual([2, 0, 0]);
  });
});

test('a bag’s own bytes and definitions, sent by Foxglove’s server library, give its wall', async (context) => {
  const messages = [];
  const message = (topic, _, data) => messages.push({ topic, data: Uint8Array.from(data) });
  await readMcap(shared(context, 'data/faults/wheel-and-filtered.mcap'), { message }, {});
  const bridge = new FoxgloveServer({ name: 'bag' });
  const handleProtocols = (offered) => bridge.handleProtocols(offered);
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, handleProtocols });
  server.on('connection', (socket) => bridge.handleConnection(socket, 'station'));
  await once(server, 'listening');
  const channelOf = ({ name, type, definition }) =>
    bridge.addChannel({ topic: name, encoding: 'cdr', schemaName: type.replace('/', '/msg/'), schema: definition });
  const channels = new Map([...new Set(messages.map(({ topic }) => topic))].map((topic) => [topic, channelOf(topic)]));
  let subscribed = 0;
  bridge.on('subscribe', () => subscribed++);
  const vehicle = await connect(`ws://127.0.0.1:${server.address().port}?odom=/odometry/filtered`, taskOf(openWater()));
  context.onTestFinished(() => (vehicle.close(), server.close()));
  const [scans, warnings] = [[], []];
  vehicle.listen({
    navigation() {},
    scan: (scan) => scans.push(scan),
    warn: (text) => warnings.push(text),
    closed() {},
  });
  await until(() => expect(subscribed).toBe(4));
  for (const { topic, data } of messages) bridge.sendMessage(channels.get(topic), 0n, data);
  await until(() => expect(scans.length).toBeGreaterThan(18));
  const echoes = scans.flatMap(echoesOf);
  expect([echoes.length > 100, echoes.filter(([x, y]) => Math.abs(x - 8.05) > 0.02 || Math.abs(y - 1) > 2.02)]).toEqual(
    [true, []],
  );
  await vehicle.examined();
  expect([vehicle.unfit, warnings[0]]).toEqual([expect.any(String), expect.stringContaining('clientPublish')]);
});
