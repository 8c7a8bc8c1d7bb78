import { rotate } from '../autonomy/geometry/pose.ts';
import { subtract, toVec3, type Vec3 } from '../autonomy/geometry/vector.ts';
import { attitudeOf, secondsOf } from '../link/ros/messages.ts';
import { COASTS, poseStampedSchema, twistSchema } from '../link/ros/setpoints.ts';
import type { Simulator } from './simulator.ts';

/** Poses closer together than this many seconds give too noisy a velocity. */
const MIN_POSE_INTERVAL = 0.02;

/** Steers the simulated vehicle by ROS's streamed setpoints. */
export class SetpointFollower {
  /** The vehicle's own, as last reported. A twist is in the body frame. */
  yaw = 0;
  private readonly simulator: Simulator;
  private readonly habits: { response: number; timeout: number };
  private lastPose: { stamp: number; position: Vec3 } | undefined;

  /** `response` is how slowly the vehicle follows a twist, and `timeout` how long it keeps to one, both in seconds. */
  constructor(simulator: Simulator, response: number = 0, timeout: number = COASTS.velocity.seconds) {
    this.habits = { response, timeout };
    this.simulator = simulator;
  }

  velocity(message: unknown): void {
    const { linear, angular } = twistSchema.parse(message);
    const velocity = [...rotate(toVec3(linear), { yaw: this.yaw, pitch: 0, roll: 0 })] as Vec3;
    this.simulator.steer({ velocity, yawRate: angular.z, drive: 'water', ...this.habits });
  }

  /** The velocity is taken from one pose to the next. */
  pose(message: unknown): void {
    const { header, pose } = poseStampedSchema.parse(message);
    const [stamp, position] = [secondsOf(header.stamp), toVec3(pose.position)];
    const last = this.lastPose ?? { stamp: -Infinity, position };
    if (stamp < last.stamp + MIN_POSE_INTERVAL) return;
    const velocity = subtract(position, last.position).map((move) => move / (stamp - last.stamp)) as Vec3;
    this.lastPose = { stamp, position };
    this.simulator.steer({ position, velocity, yaw: attitudeOf(pose.orientation).yaw, timeout: COASTS.pose.seconds });
  }
}
