import { Ros, Service, Topic } from 'roslib';
import { z } from 'zod';
import { toVec3, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import type { Trajectory } from '../../autonomy/motion/trajectory.ts';
import { PoseHistory } from '../pose-history.ts';
import { LinkError, type Vehicle, type VehicleListener } from '../vehicle.ts';
import { ROS, secondsOf, vectorSchema, type Header, type RosVersion } from './messages.ts';
import { odometrySchema, readOdometry, readOffset, transformsSchema } from './odometry.ts';
import { laserScanSchema, pointCloudSchema, readLaserScan, readPointCloud } from './ranges.ts';
import { writeTrajectory } from './trajectory.ts';

const CONNECT_TIMEOUT_MS = 5000;
const ACKNOWLEDGE_TIMEOUT_MS = 3000;
/** Scans that may wait for the odometry of their instant. */
const MOST_WAITING = 50;

export function connectRos(url: string, sensor: SensorView): Promise<Vehicle> {
  return new Promise((resolve, reject) => {
    const ros = new Ros();
    const fail = (cause: string): void => {
      clearTimeout(timer);
      ros.removeAllListeners();
      ros.close();
      reject(new LinkError(`cannot connect to ${url}: ${cause}`));
    };
    const timer = setTimeout(() => fail('no answer'), CONNECT_TIMEOUT_MS);
    ros.once('error', () => fail('nothing there speaks rosbridge; check that the vehicle is running'));
    ros.once('connection', () => {
      clearTimeout(timer);
      ros.removeAllListeners('error');
      resolve(new RosVehicle(ros, sensor));
    });
    ros.connect(url).catch((error: Error) => fail(error.message));
  });
}

class RosVehicle implements Vehicle {
  private readonly ros: Ros;
  private readonly sensor: SensorView;
  private readonly trajectories: Topic<object>;
  private readonly poses = new PoseHistory();
  private waiting: { stamp: number; points: Float32Array }[] = [];
  private version: RosVersion = 1;
  /** The stamp of the first odometry. */
  private epoch: number | undefined;
  private offset: Vec3 = [0, 0, 0];
  private truth: Vec3 | undefined;

  constructor(ros: Ros, sensor: SensorView) {
    this.ros = ros;
    this.sensor = sensor;
    this.trajectories = this.topic(ROS.trajectory);
    this.trajectories.advertise();
  }

  listen(listener: VehicleListener): void {
    const on = <T>(topic: { name: string; type: string }, schema: z.ZodType<T>, use: (message: T) => void): void =>
      this.topic(topic).subscribe((message) => {
        try {
          use(schema.parse(message));
        } catch (error) {
          const cause = error instanceof z.ZodError ? `it is not a valid ${topic.type}` : (error as Error).message;
          listener.warn(`Ignored a message on ${topic.name}: ${cause}`);
        }
      });
    const sense = ({ stamp }: Header, points: Float32Array): void => {
      if (this.waiting.push({ stamp: secondsOf(stamp), points }) > MOST_WAITING) this.waiting.shift();
      this.placeScans(listener);
    };
    this.ros.on('close', () => listener.closed());
    this.ros.on('error', () => listener.warn('Ignored a message that could not be read'));
    on(ROS.truth, z.object({ point: vectorSchema }), ({ point }) => (this.truth = toVec3(point)));
    on(ROS.collision, z.object({ data: z.boolean() }), ({ data }) => data && listener.collided());
    on(ROS.transforms, transformsSchema, (message) => (this.offset = readOffset(message) ?? this.offset));
    on(ROS.laserScan, laserScanSchema, (scan) => sense(scan.header, readLaserScan(scan, this.sensor.range)));
    on(ROS.pointCloud, pointCloudSchema, (cloud) => sense(cloud.header, readPointCloud(cloud)));
    on(ROS.odometry, odometrySchema, (odometry) => {
      const { stamp } = odometry.header;
      this.version = 'secs' in stamp ? 1 : 2;
      this.epoch ??= secondsOf(stamp);
      const navigation = readOdometry(odometry, this.timeOf(secondsOf(stamp)), this.offset);
      if (navigation.t <= this.poses.latest) return;
      this.poses.add(navigation);
      listener.navigation(navigation, this.truth);
      this.placeScans(listener);
    });
  }

  follow(trajectory: Trajectory): void {
    this.trajectories.publish(writeTrajectory(trajectory, this.epoch ?? 0, this.version));
  }

  hold(): Promise<void> {
    return this.trigger(ROS.hold);
  }

  emergency(): Promise<void> {
    return this.trigger(ROS.emergency);
  }

  close(): void {
    this.ros.removeAllListeners();
    this.ros.close();
  }

  private timeOf(stamp: number): number {
    return Math.round((stamp - this.epoch!) * 1e6) / 1e6;
  }

  /** Hands on each scan once the odometry has reached its instant. */
  private placeScans(listener: VehicleListener): void {
    while (
      this.epoch !== undefined &&
      this.waiting.length > 0 &&
      this.timeOf(this.waiting[0].stamp) <= this.poses.latest
    ) {
      const { stamp, points } = this.waiting.shift()!;
      const pose = this.poses.at(this.timeOf(stamp));
      if (pose) listener.scan({ t: this.timeOf(stamp), pose, points });
    }
  }

  /** Ranges are asked for as CBOR, which is smaller than JSON and keeps infinities. */
  private topic({ name, type }: { name: string; type: string }): Topic<object> {
    const compression = type.startsWith('sensor_msgs/') ? 'cbor' : 'none';
    return new Topic({ ros: this.ros, name, messageType: type, compression, reconnect_on_close: false });
  }

  private trigger({ name, type }: { name: string; type: string }): Promise<void> {
    return new Promise((resolve, reject) => {
      const refuse = (cause: string): void => reject(new LinkError(`${name}: ${cause}`));
      setTimeout(() => refuse('the vehicle did not answer'), ACKNOWLEDGE_TIMEOUT_MS).unref();
      new Service<object, { success?: boolean; message?: string } | undefined>({
        ros: this.ros,
        name,
        serviceType: type,
      }).callService(
        {},
        (response) => (response?.success ? resolve() : refuse(response?.message || 'the vehicle refused')),
        (error) => refuse(String(error)),
      );
    });
  }
}
