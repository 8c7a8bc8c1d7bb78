// A Gazebo model as a ROS robot that takes velocities. docs/benchmarks.md says how to run it on a model of your own.
import { parseArgs } from 'node:util';
import { subtract } from '../../../core/autonomy/geometry/vector.ts';
import { quaternionOf, stampOf, vectorOf } from '../../../core/link/ros/messages.ts';
import { DeadReckoning, poseOf, truthAt } from './dead-reckoning.ts';
import { lidarMessages } from './ranges.ts';
import { openRelay, secondsOf } from './relay.ts';
import { serveRosbridge } from './rosbridge.ts';

const STILL = { linear: vectorOf([0, 0, 0]), angular: vectorOf([0, 0, 0]) };
const LEVEL = quaternionOf({ yaw: 0, pitch: 0, roll: 0 });

/**
 * `truth`, `odometry`, `lidar`, `contacts` and `command` name Gazebo's topics. `drive(twist, odometry, relay)` stands for
 * the vehicle's own controller, and `fixPeriod` publishes true fixes as `map` to `odom`. The odometry begins at the true
 * pose when a station first asks for it.
 */
export async function openBridge(options) {
  const { truth, odometry = truth, lidar, contacts = [], command, mount = [0, 0, 0], errors = {} } = options;
  const { port = 0, seed = 1, timeout = 3, fixPeriod = Infinity, messages = lidarMessages() } = options;
  const { drive = (twist) => relay.publish('Twist', command, twist) } = options;
  const record = { truths: [], touched: [], epoch: undefined, isSeeing: false };
  let [now, fixedAt, told, toldAt] = [0, -Infinity, STILL, -Infinity];
  let pose, reckoning, last;
  const header = (t, frame_id) => ({ stamp: stampOf(t, 2), frame_id });
  const place = (topic, parent, child_frame_id, position) => {
    const transform = { translation: vectorOf(position), rotation: LEVEL };
    ros.publish(topic, { transforms: [{ header: header(now, parent), child_frame_id, transform }] });
  };
  const ros = await serveRosbridge(port, {
    now: () => stampOf(now, 2),
    command: (twist) => ([told, toldAt] = [twist, now]),
    subscribed(topic) {
      if (topic === '/tf_static') place(topic, 'base_link', 'lidar', mount);
      if (topic === '/odom' && pose) reckoning ??= new DeadReckoning(pose, errors, seed);
    },
  });

  function hearOdometry(message) {
    now = secondsOf(message);
    drive(now - toldAt > timeout ? STILL : told, message, relay);
    if (!reckoning) return;
    const estimate = reckoning.follow(poseOf(message));
    record.epoch ??= now;
    // The truth of this instant may have yet to come, so a fix is of the last report.
    const fix = last && fixPeriod < Infinity && last.t >= fixedAt + fixPeriod && truthAt(record.truths, last.t);
    if (fix) place('/tf', 'map', 'odom', subtract(fix, last.position));
    if (fix) fixedAt = last.t;
    last = { t: now, ...estimate };
    const covariance = new Array(36).fill(0);
    ros.publish('/odom', {
      header: header(now, 'odom'),
      child_frame_id: 'base_link',
      pose: { pose: { position: vectorOf(estimate.position), orientation: quaternionOf(estimate) }, covariance },
      twist: { twist: { linear: message.twist.linear, angular: message.twist.angular }, covariance },
    });
  }

  function hearLidar(scan) {
    const t = secondsOf(scan);
    record.isSeeing = true;
    for (const [topic, message] of messages(scan, t)) ros.publish(topic, { header: header(t, 'lidar'), ...message });
  }

  const relay = openRelay(
    [
      ['Odometry', truth, (message) => record.truths.push({ t: secondsOf(message), ...(pose = poseOf(message)) })],
      ['Odometry', odometry, hearOdometry],
      ['LaserScan', lidar, hearLidar],
      ...contacts.map((topic) => ['Contacts', topic, ({ contact }) => record.touched.push(...contact)]),
    ],
    options.env,
  );
  return { url: ros.url, record, relay, close: () => (relay.close(), ros.close()) };
}

if (import.meta.main) {
  const names = ['truth', 'odometry', 'lidar', 'command', 'mount', 'drift', 'timeout', 'port'];
  const { values } = parseArgs({ options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])) });
  const { mount = '0,0,0', drift = '0.01', timeout = '3', port = '9090' } = values;
  const numbers = [drift, timeout, port, ...mount.split(',')].map(Number);
  if (!values.truth || !values.lidar || !values.command || numbers.length !== 6 || numbers.some(Number.isNaN)) {
    console.error(
      'Usage: bridge.ts --truth TOPIC --lidar TOPIC --command TOPIC [--odometry TOPIC] [--mount X,Y,Z] [--drift M] [--timeout S] [--port N]',
    );
    process.exit(2);
  }
  const errors = { drift: numbers[0], heightDrifts: values.odometry === undefined };
  const { url } = await openBridge({
    ...values,
    errors,
    timeout: numbers[1],
    port: numbers[2],
    mount: numbers.slice(3),
  });
  console.log(url);
}
