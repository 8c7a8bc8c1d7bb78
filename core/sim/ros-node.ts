import type { z } from 'zod';
import { rotate } from '../autonomy/geometry/pose.ts';
import { subtract, toVec3, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import { attitudeOf, FRAMES, ROS, secondsOf, stampOf, vectorOf } from '../link/ros/messages.ts';
import { writeOdometry, writeOffset } from '../link/ros/odometry.ts';
import { writeLaserScans, writePointCloud } from '../link/ros/ranges.ts';
import { COASTS, poseStampedSchema, twistSchema } from '../link/ros/setpoints.ts';
import { readTrajectory, trajectorySchema } from '../link/ros/trajectory.ts';
import type { Rig } from './rig.ts';
import type { Tick } from './simulator.ts';

/** The simulated vehicle's topics and services. */
export class RosNode {
  private readonly rig: Rig;
  private readonly publish: (topic: string, message: object) => void;
  private readonly published = new Map<string, string>();
  private yaw = 0;
  private lastPose: { stamp: number; position: Vec3 } | undefined;
  /** A trajectory that starts before this has been overtaken by another, or by a hold. */
  private oldestStart = -Infinity;

  constructor(rig: Rig, publish: (topic: string, message: object) => void) {
    this.rig = rig;
    this.publish = publish;
    rig.watchers.push((tick, step) => this.report(tick, step));
  }

  hear(topic: string, message: unknown): void {
    if (topic === ROS.trajectory.name) this.follow(readTrajectory(trajectorySchema.parse(message)));
    else if (topic === ROS.pose.name) this.steerTo(poseStampedSchema.parse(message));
    else if (topic === ROS.velocity.name) {
      const { linear, angular } = twistSchema.parse(message);
      const velocity = [...rotate(toVec3(linear), { yaw: this.yaw, pitch: 0, roll: 0 })] as Vec3;
      this.rig.simulator.steer({ velocity, yawRate: angular.z, timeout: COASTS.velocity.seconds });
    }
  }

  /** Undefined if there is no such service. */
  call(service: string): object | undefined {
    const { simulator } = this.rig;
    if (service === ROS.time.name) return { time: stampOf(simulator.time, 1) };
    if (service === ROS.topics.name) return { topics: [...this.published.keys()], types: [...this.published.values()] };
    if (service !== ROS.hold.name && service !== ROS.emergency.name) return undefined;
    simulator.hold();
    this.oldestStart = simulator.time + 1e-3;
    return { success: true, message: 'stopping' };
  }

  private follow(trajectory: Trajectory): void {
    if (this.rig.radio.isUnreliable && trajectory.start < this.oldestStart) return;
    this.oldestStart = trajectory.start;
    this.rig.simulator.follow(trajectory);
  }

  /** The velocity is taken from one pose to the next. */
  private steerTo({ header, pose }: z.infer<typeof poseStampedSchema>): void {
    const [stamp, position] = [secondsOf(header.stamp), toVec3(pose.position)];
    const last = this.lastPose ?? { stamp: -Infinity, position };
    if (stamp < last.stamp + 0.02) return;
    const velocity = subtract(position, last.position).map((move) => move / (stamp - last.stamp)) as Vec3;
    this.lastPose = { stamp, position };
    this.rig.simulator.steer({
      position,
      velocity,
      yaw: attitudeOf(pose.orientation).yaw,
      timeout: COASTS.pose.seconds,
    });
  }

  private report({ navigation, scan, truth, collided }: Tick, step: number): void {
    const { mission, battery, options } = this.rig;
    const { sensor } = mission.vehicle;
    const stamp = stampOf(navigation.t, 1);
    const say = ({ name, type }: { name: string; type: string }, message: object): void => {
      this.published.set(name, type);
      this.publish(name, message);
    };
    this.yaw = navigation.yaw;
    say(ROS.truth, { header: { stamp, frame_id: FRAMES.world }, point: vectorOf(truth) });
    say(ROS.transforms, writeOffset(navigation.offset, { stamp, frame_id: FRAMES.world }));
    say(ROS.odometry, writeOdometry(navigation, { stamp, frame_id: FRAMES.odometry }));
    if (collided) say(ROS.collision, { data: true });
    if (battery !== undefined && step % 10 === 0) say(ROS.battery, { percentage: battery });
    if (!scan || options.ping360) return;
    const header = { stamp, frame_id: sensor.mount ? 'sensor' : FRAMES.body };
    if (sensor.type !== 'scanning-sonar') say(ROS.pointCloud, writePointCloud(scan.points, header));
    else for (const message of writeLaserScans(scan.points, header, sensor.range)) say(ROS.laserScan, message);
  }
}
