import { z } from 'zod';
import type { Pose } from '../../autonomy/geometry/pose.ts';
import { clamp, type Point, type Vec3 } from '../../autonomy/geometry/vector.ts';

/** The usual topics and services of a vehicle, with their ROS types. The last two topics are a simulator's only. */
export const ROS = {
  odometry: { name: '/odom', type: 'nav_msgs/Odometry' },
  transforms: { name: '/tf', type: 'tf2_msgs/TFMessage' },
  laserScan: { name: '/scan', type: 'sensor_msgs/LaserScan' },
  pointCloud: { name: '/points', type: 'sensor_msgs/PointCloud2' },
  range: { name: '/range', type: 'sensor_msgs/Range' },
  camera: { name: '/camera/image/compressed', type: 'sensor_msgs/CompressedImage' },
  battery: { name: '/battery_state', type: 'sensor_msgs/BatteryState' },
  velocity: { name: '/cmd_vel', type: 'geometry_msgs/Twist' },
  stampedVelocity: { name: '/cmd_vel', type: 'geometry_msgs/TwistStamped' },
  pose: { name: '/command/pose', type: 'geometry_msgs/PoseStamped' },
  topics: { name: '/rosapi/topics', type: 'rosapi/Topics' },
  services: { name: '/rosapi/services', type: 'rosapi/Services' },
  subscribers: { name: '/rosapi/subscribers', type: 'rosapi/Subscribers' },
  time: { name: '/rosapi/get_time', type: 'rosapi/GetTime' },
  trajectory: { name: '/command/trajectory', type: 'trajectory_msgs/MultiDOFJointTrajectory' },
  sector: { name: '/command/sonar_sector', type: 'std_msgs/Float64' },
  echo: { name: '/searoom/echo', type: 'std_msgs/Float64' },
  hold: { name: '/hold', type: 'std_srvs/Trigger' },
  emergency: { name: '/emergency', type: 'std_srvs/Trigger' },
  truth: { name: '/ground_truth', type: 'geometry_msgs/PointStamped' },
  collision: { name: '/collision', type: 'std_msgs/Bool' },
} as const;

export const FRAMES = { world: 'map', odometry: 'odom', body: 'base_link' } as const;

/** REP 103 has the names of north-east-down frames end in this. */
export const DOWNWARD = /_(ned|frd)$/i;

/** ROS 1 and ROS 2 name the two halves of a time differently. */
export type RosVersion = 1 | 2;
export type Stamp = { secs: number; nsecs: number } | { sec: number; nanosec: number } | { sec: number; nsec: number };

export const stampSchema = z.union([
  z.object({ secs: z.number(), nsecs: z.number() }),
  z.object({ sec: z.number(), nanosec: z.number() }),
  // As the readers of logs give it.
  z.object({ sec: z.number(), nsec: z.number() }),
]);
export const headerSchema = z.object({ stamp: stampSchema, frame_id: z.string() });
const coordinate = z.number().min(-1e7).max(1e7);
export const vectorSchema = z.object({ x: coordinate, y: coordinate, z: coordinate });
export const quaternionSchema = vectorSchema.extend({ w: coordinate });
export const transformSchema = z.object({ translation: vectorSchema, rotation: quaternionSchema });

export type Header = z.infer<typeof headerSchema>;
export type Quaternion = z.infer<typeof quaternionSchema>;

/** ROS 1 frames may start with a slash. */
export function frameName(name: string): string {
  return name.replace(/^\//, '');
}

export function secondsOf(stamp: Stamp): number {
  return 'secs' in stamp
    ? stamp.secs + stamp.nsecs / 1e9
    : stamp.sec + ('nsec' in stamp ? stamp.nsec : stamp.nanosec) / 1e9;
}

export function stampOf(seconds: number, version: RosVersion): Stamp {
  const micro = Math.round(seconds * 1e6);
  const whole = Math.floor(micro / 1e6);
  const nano = (micro - whole * 1e6) * 1000;
  return version === 1 ? { secs: whole, nsecs: nano } : { sec: whole, nanosec: nano };
}

export function vectorOf([x, y, z]: Vec3): Point {
  return { x, y, z };
}

/** ROS pitch is positive nose down (REP 103), the opposite of ours. */
export function quaternionOf({ yaw, pitch, roll }: Omit<Pose, 'position'>): Quaternion {
  const [cy, sy, cp, sp, cr, sr] = [yaw, -pitch, roll].flatMap((angle) => [Math.cos(angle / 2), Math.sin(angle / 2)]);
  return {
    x: sr * cp * cy - cr * sp * sy,
    y: cr * sp * cy + sr * cp * sy,
    z: cr * cp * sy - sr * sp * cy,
    w: cr * cp * cy + sr * sp * sy,
  };
}

export function attitudeOf({ x, y, z, w }: Quaternion): Omit<Pose, 'position'> {
  return {
    yaw: Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z),
    pitch: -Math.asin(clamp((2 * (w * y - z * x)) / (w * w + x * x + y * y + z * z || 1), -1, 1)),
    roll: Math.atan2(2 * (w * x + y * z), w * w - x * x - y * y + z * z),
  };
}

/** Whether a frame stays put while the robot moves, by the names of REP 105 and of the usual SLAM packages. */
export function isFixedFrame(frame: string): boolean {
  return /(^|[/_])(map|odom|world|earth|camera_init)(_(combined|enu|ned|frame))?$/.test(frame);
}
