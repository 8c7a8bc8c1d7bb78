// A differential-drive robot of 0.42 by 0.33 m. Its origin is at the lidar's height, which the mission calls z = 0.
import { collision, feeler, hinge, inertial, lidar, poseAt, system, truthPublisher } from './sdf.ts';

const [FLOOR, WHEEL, TRACK] = [-0.2, 0.05, 0.23];
const MOUNT = [0.1, 0, 0];
/** Seconds after its last command at which it stops. */
const TIMEOUT = 0.25;

const caster = (name, x) =>
  collision(name, { sphere: { radius: 0.03 } }, poseAt([x, 0, FLOOR + 0.0305]), {
    friction: { ode: { mu: 0, mu2: 0 } },
  });

const wheel = (name, side) =>
  `<link name="${name}">${poseAt([0, (side * TRACK) / 2, FLOOR + WHEEL])}${inertial(0.5, [0.001, 0.0016, 0.001])}
${collision(name, { sphere: { radius: WHEEL } })}</link>${hinge(name, [0, 1, 0])}`;

export default {
  step: 0.004,
  hull: { length: 0.42, width: 0.33, height: 0.16, heading_sigma: 5 },
  floor: { name: 'floor', centre: [0, 0, FLOOR - 0.5], geometry: { box: { size: [100, 100, 1] } } },
  model: `<link name="body">${inertial(12, [0.15, 0.2, 0.28], [0, 0, FLOOR + 0.06])}
${collision('hull', { box: { size: [0.42, 0.33, 0.16] } }, poseAt([0, 0, FLOOR + 0.11]))}${feeler('hull')}
${caster('front', 0.17)}${caster('back', -0.17)}
${lidar({ mount: MOUNT, columns: [541, 270], near: 0.08, range: 10, noise: 0.005 })}</link>
${wheel('left', 1)}${wheel('right', -1)}${truthPublisher(50)}
${system('diff-drive', 'DiffDrive', {
  left_joint: 'left_joint',
  right_joint: 'right_joint',
  wheel_separation: TRACK,
  wheel_radius: WHEEL,
  topic: '/cmd_vel',
  odom_topic: '/wheels',
  odom_publish_frequency: 50,
  max_linear_acceleration: 3,
  min_linear_acceleration: -3,
  max_angular_acceleration: 20,
  min_angular_acceleration: -20,
})}`,
  bridge: () => ({
    odometry: '/wheels',
    command: '/cmd_vel',
    mount: MOUNT,
    timeout: TIMEOUT,
    errors: { drift: 0.002, heading_drift: 0.02, heightDrifts: false },
  }),
  keys: { failsafe: { setpoint_timeout: TIMEOUT } },
};
