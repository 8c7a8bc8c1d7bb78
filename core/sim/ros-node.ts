import { z } from 'zod';
import type { Pose } from '../autonomy/geometry/pose.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import { FRAMES, quaternionOf, ROS, stampOf, vectorOf, type RosVersion } from '../link/ros/messages.ts';
import { writeOdometry, writeOffset } from '../link/ros/odometry.ts';
import { writeLaserScans, writePointCloud } from '../link/ros/ranges.ts';
import { readTrajectory, trajectorySchema } from '../link/ros/trajectory.ts';
import { wallSeconds } from '../link/vehicle-clock.ts';
import { vehicleOf } from '../mission/task-of.ts';
import { photograph } from './camera.ts';
import type { Rig } from './rig.ts';
import { SetpointFollower } from './setpoint-follower.ts';
import type { Tick } from './simulator.ts';

const COMMANDS = [ROS.trajectory, ROS.velocity, ROS.pose];
const REPORTS = [ROS.truth, ROS.transforms, ROS.odometry, ROS.collision, ROS.camera];
/** Seconds between the camera's pictures, on the wall clock. */
const PICTURE_PERIOD = 0.19;
type Publish = (topic: string, message: object, type: string) => void;
const angleSchema = z.object({ data: z.number() });
const [SENSOR, SOUNDER] = ['sensor', 'sounder'];
const FACING_DOWN = {
  translation: vectorOf([0, 0, 0]),
  rotation: quaternionOf({ yaw: 0, pitch: -Math.PI / 2, roll: 0 }),
};

/** The simulated vehicle's topics and services. */
export class RosNode {
  /** Of each topic that it has so far. */
  readonly types = new Map<string, string>([...COMMANDS, ...REPORTS].map(({ name, type }) => [name, type]));
  private readonly rig: Rig;
  private readonly version: RosVersion;
  private readonly publish: Publish;
  private readonly mount: Pose | undefined;
  private readonly follower: SetpointFollower;
  /** A trajectory that starts before this has been overtaken by another, or by a hold. */
  private oldestStart = -Infinity;
  private readonly isHeard: (topic: string) => boolean;
  private picturedAt = -Infinity;

  /** `isHeard` says whether anyone subscribes to a topic. */
  constructor(rig: Rig, version: RosVersion, publish: Publish, isHeard: (topic: string) => boolean) {
    this.isHeard = isHeard;
    this.rig = rig;
    this.version = version;
    this.publish = publish;
    this.mount = vehicleOf(rig.mission.vehicle).sensor.mount;
    if (rig.mission.vehicle.sensor.type === 'scanning-sonar') this.types.set(ROS.sector.name, ROS.sector.type);
    this.follower = new SetpointFollower(rig.simulator, rig.options.response);
    rig.watchers.push(
      (tick, step) => this.report(tick, step),
      (tick) => this.photograph(tick),
    );
  }

  hear(topic: string, message: unknown): void {
    if (topic === ROS.trajectory.name) this.follow(readTrajectory(trajectorySchema.parse(message)));
    else if (topic === ROS.pose.name) this.follower.pose(message);
    else if (topic === ROS.velocity.name) this.follower.velocity(message);
    else if (topic === ROS.sector.name) this.rig.simulator.sectorTurn = angleSchema.parse(message).data;
  }

  /** Undefined if there is no such service. */
  call(service: string, args?: { topic?: string }): object | undefined {
    const { simulator } = this.rig;
    if (service === ROS.time.name) return { time: stampOf(simulator.time, this.version) };
    if (service === ROS.services.name) return { services: [ROS.hold.name, ROS.emergency.name] };
    if (service === ROS.subscribers.name)
      return { subscribers: COMMANDS.some(({ name }) => name === args?.topic) ? ['/vehicle'] : [] };
    if (service === ROS.topics.name) return { topics: [...this.types.keys()], types: [...this.types.values()] };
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

  private photograph(tick: Tick): void {
    const [{ simulator, mission }, { name, type }] = [this.rig, ROS.camera];
    if (!this.isHeard(name) || wallSeconds() < this.picturedAt + PICTURE_PERIOD) return;
    this.picturedAt = wallSeconds();
    const png = photograph(simulator.world, mission, tick);
    const header = { stamp: stampOf(tick.navigation.t, this.version), frame_id: FRAMES.body };
    this.publish(name, { header, format: 'png', data: this.version === 1 ? png.toString('base64') : png }, type);
  }

  private report({ navigation, scan, truth, collided }: Tick, step: number): void {
    const { mission, battery, options } = this.rig;
    const { sensor } = mission.vehicle;
    const stamp = stampOf(navigation.t, this.version);
    const say = ({ name, type }: { name: string; type: string }, message: object): void => {
      this.types.set(name, type);
      this.publish(name, message, type);
    };
    this.follower.yaw = navigation.yaw;
    say(ROS.truth, { header: { stamp, frame_id: FRAMES.world }, point: vectorOf(truth) });
    say(ROS.transforms, writeOffset(navigation.offset, { stamp, frame_id: FRAMES.world }));
    say(ROS.odometry, writeOdometry(navigation, { stamp, frame_id: FRAMES.odometry }));
    if (collided) say(ROS.collision, { data: true });
    if (battery !== undefined && step % 10 === 0) say(ROS.battery, { percentage: battery });
    if (navigation.altitude !== undefined) {
      const mount = { header: { stamp, frame_id: FRAMES.body }, child_frame_id: SOUNDER, transform: FACING_DOWN };
      const limits = { radiation_type: 0, field_of_view: 0, min_range: 0, max_range: sensor.range };
      say(ROS.transforms, { transforms: [mount] });
      say(ROS.range, { header: { stamp, frame_id: SOUNDER }, ...limits, range: navigation.altitude });
    }
    if (!scan || options.ping360) return;
    const header = { stamp: stampOf(scan.t, this.version), frame_id: sensor.mount ? SENSOR : FRAMES.body };
    if (this.mount) {
      const transform = { translation: vectorOf(this.mount.position), rotation: quaternionOf(this.mount) };
      say(ROS.transforms, {
        transforms: [{ header: { stamp, frame_id: FRAMES.body }, child_frame_id: SENSOR, transform }],
      });
    }
    if (sensor.type !== 'scanning-sonar') say(ROS.pointCloud, writePointCloud(scan.points, header, this.version === 1));
    else for (const message of writeLaserScans(scan.points, header, sensor.range)) say(ROS.laserScan, message);
  }
}
