import { encode } from 'cbor2';
import { once } from 'node:events';
import { vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { connect } from '../../core/link/connect.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater } from './fixtures.ts';

export const EPOCH = 1_700_000_000;
export const turn = (yaw) => ({ x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) });
export const until = (check) => vi.waitFor(check, { timeout: 8000, interval: 10 });
export const diagonal = (...variances) => Array.from({ length: 36 }, (_, at) => (at % 7 ? 0 : variances[at / 7]));

/** As Python writes it, with bare NaN and Infinity. */
const pythonJson = (value) =>
  JSON.stringify(value, (_, each) => (typeof each === 'number' && !isFinite(each) ? `<${each}>` : each)).replace(
    /"<(NaN|-?Infinity)>"/g,
    '$1',
  );

/**
 * A robot behind a rosbridge server on loopback, linked to the AUV profile with a range of 10 m. `takes` has the topics
 * that it subscribes to, with their types. Like rosbridge, it refuses another type, an unknown field, and large CBOR.
 */
export async function rosRobot(onTestFinished, habits = {}) {
  const { query = '', version = 2, rosapi = true, takes = {}, services = [], sensor, model, watch } = habits;
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const task = { ...taskOf(openWater()), watch };
  task.vehicle = { ...task.vehicle, ...(model && { model }), sensor: { ...task.vehicle.sensor, range: 10, ...sensor } };
  const [[first], vehicle] = await Promise.all([
    once(server, 'connection'),
    connect(`ws://127.0.0.1:${server.address().port}/?${query}`, task),
  ]);
  let socket = first;
  onTestFinished(() => (vehicle.close(), server.close()));

  const stamp = (t) => {
    const micro = Math.round(t * 1e6);
    const [whole, nano] = [EPOCH + Math.floor(micro / 1e6), (((micro % 1e6) + 1e6) % 1e6) * 1000];
    return version === 1 ? { secs: whole, nsecs: nano } : { sec: whole, nanosec: nano };
  };
  const header = (t, frame_id) => ({ stamp: stamp(t), frame_id });
  const [advertised, subscriptions] = [new Map(), new Map()];
  let fragmentSize = 10_000_000;
  const heard = { navigation: [], scan: [], warn: [], inform: [], reset: [], distrust: [], unreached: [] };
  const robot = {
    vehicle,
    heard,
    header,
    subscriptions,
    /** What reached a subscriber, and the services that were run. */
    commands: [],
    called: [],
    operations: [],
    /** As when a call's reply is lost: it heeds nothing more on this connection. */
    isBlocked: false,
    /** Its own time, for rosapi. */
    now: undefined,
    /** While this is an array, all that it sends waits there. */
    queue: undefined,
    send: (data) => (robot.queue ? robot.queue.push(data) : socket.send(data)),
    publish(topic, msg, cbor) {
      const data = (cbor ? encode : pythonJson)({ op: 'publish', topic, msg });
      if (!cbor || data.length <= fragmentSize) robot.send(data);
    },
    odometry(t, { x = 0, y = 0, z = 0, yaw = 0, speed = 0, covariance = Array(36).fill(0) } = {}) {
      const pose = { pose: { position: { x, y, z }, orientation: turn(yaw) }, covariance };
      const twist = { twist: { linear: { x: speed, y: 0, z: 0 } } };
      robot.publish('/odom', { header: header(t, 'odom'), child_frame_id: 'base_link', pose, twist });
    },
    tf(t, parent, child_frame_id, { x = 0, y = 0, yaw = 0 } = {}, topic = '/tf') {
      const transform = { translation: { x, y, z: 0 }, rotation: turn(yaw) };
      robot.publish(topic, { transforms: [{ header: header(t, parent), child_frame_id, transform }] });
    },
    scan(t, ranges, { frame = 'base_link', cbor, ...fields } = {}) {
      const limits = { angle_min: 0, angle_increment: 0.01, range_min: 0, range_max: 10, ...fields };
      const msg = { header: header(t, frame), ...limits, ranges: cbor ? Float32Array.from(ranges) : ranges };
      robot.publish('/scan', msg, cbor);
    },
    /** Settles once the station has read the odometry of this instant, and so all that went before. */
    async reach(t, pose) {
      robot.odometry(t, pose);
      await until(() => {
        if (!(heard.navigation.at(-1)?.t >= t - 1e-3)) throw new Error(`no navigation at ${t} s`);
      });
    },
  };

  const answer = (service, args) => {
    const types = new Map([...advertised, ...Object.entries(takes)]);
    if (rosapi && service === '/rosapi/topics') return { topics: [...types.keys()], types: [...types.values()] };
    if (rosapi && service === '/rosapi/services') return { services };
    if (rosapi && service === '/rosapi/subscribers') return { subscribers: args.topic in takes ? ['/base'] : [] };
    if (rosapi && service === '/rosapi/get_time') return { time: stamp(robot.now?.() ?? -EPOCH) };
    if (!services.includes(service)) return `Service ${service} does not exist`;
    if (Object.keys(args).length > 0) return `Message type Trigger does not have a field ${Object.keys(args)[0]}`;
    robot.called.push(service);
    return { success: true };
  };
  const obey = (data) => {
    if (robot.isBlocked) return;
    const { op, id, topic, type, msg, service, args, ...request } = JSON.parse(data);
    robot.operations.push({ op, topic, service });
    if (op === 'publish' && subscriptions.has(topic) && (habits.echoes ?? !habits.isDeaf)) robot.publish(topic, msg);
    fragmentSize = request.fragment_size ?? fragmentSize;
    if (op === 'subscribe') subscriptions.set(topic, request);
    if (op === 'advertise' && !advertised.has(topic)) advertised.set(topic, type);
    if (op === 'publish' && topic in takes && advertised.get(topic) === takes[topic].replace('/msg/', '/'))
      robot.commands.push(msg);
    if (op !== 'call_service' || habits.isDeaf) return;
    const values = answer(service, args);
    robot.send(JSON.stringify({ op: 'service_response', id, result: typeof values !== 'string', values }));
  };
  socket.on('message', obey);
  server.on('connection', (next) => ([socket, robot.isBlocked] = [next.on('message', obey), false]));
  const hearing = Object.entries(heard).map(([name, list]) => [name, (first) => list.push(first)]);
  vehicle.listen({ ...Object.fromEntries(hearing), collided() {}, closed() {} });
  if (habits.isOnMap ?? true) robot.tf(0, 'map', 'odom');
  return robot;
}
