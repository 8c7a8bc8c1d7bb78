import { z } from 'zod';
import { compose, type Pose } from '../../autonomy/geometry/pose.ts';
import { toVec3 } from '../../autonomy/geometry/vector.ts';
import { MapTooLarge } from '../../autonomy/mapping/voxel-block-map.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { shortReach } from '../beams.ts';
import { knownCovariance, type Intake } from '../intake.ts';
import { swapCovariance, swapNed, swapYaw, UPSIDE_DOWN } from '../ned.ts';
import { FrameTree } from './frames.ts';
import { frameName, FRAMES, ROS, secondsOf, vectorSchema, type Header, type RosVersion } from './messages.ts';
import { odometrySchema, readOdometry, readOffset, transformsSchema } from './odometry.ts';
import { laserScanSchema, pointCloudSchema, rangeSchema, readLaserScan, readPointCloud, readRange } from './ranges.ts';

/** What a topic is listened to for. */
export type Role = 'odometry' | 'transforms' | 'laserScan' | 'pointCloud' | 'range' | 'battery' | 'truth' | 'collision';

/** REP 103 has the names of north-east-down frames end in this. */
const DOWNWARD = /_(ned|frd)$/i;

const batterySchema = z.object({ percentage: z.unknown(), present: z.unknown().optional() });
const truthSchema = z.object({ point: vectorSchema });
const collisionSchema = z.object({ data: z.boolean() });

/** Feeds ROS messages, from a link or a log, to an intake. */
export class RosReader {
  version: RosVersion = 1;
  /** The odometry's frame, and whether its axes are north, east and down. */
  frame: string = FRAMES.odometry;
  ned = false;
  private body: string = FRAMES.body;
  private readonly intake: Intake;
  private readonly sensor: SensorView;
  private readonly axes: 'enu' | 'ned' | undefined;
  private readonly tree = new FrameTree();
  private readonly unmounted = new Set<string>();

  /** Without `axes`, the odometry's frame name decides. */
  constructor(intake: Intake, sensor: SensorView, axes?: 'enu' | 'ned') {
    this.intake = intake;
    this.sensor = sensor;
    this.axes = axes;
  }

  /** `wall` is when it arrived. A message that cannot be used is reported, and returns false. */
  read(role: Role, topic: string, message: unknown, wall: number): boolean {
    try {
      this.use(role, message, wall);
      return true;
    } catch (error) {
      // These come from whoever was handed the message, and are not its fault.
      if (error instanceof MapTooLarge || (error as Error).name === 'SqliteError') throw error;
      const cause = error instanceof z.ZodError ? `it is not a valid ${ROS[role].type}` : (error as Error).message;
      this.intake.listener?.warn(`Ignored a message on ${topic}: ${cause}`);
      return false;
    }
  }

  private use(role: Role, message: unknown, wall: number): void {
    const { intake, sensor } = this;
    if (role === 'odometry') this.odometry(odometrySchema.parse(message), wall);
    else if (role === 'transforms') {
      const transforms = transformsSchema.parse(message);
      this.tree.add(transforms);
      if (!this.ned) intake.offset = readOffset(transforms, this.frame) ?? intake.offset;
    } else if (role === 'laserScan') {
      const scan = laserScanSchema.parse(message);
      const warning = shortReach(scan.range_max, sensor.range);
      if (warning) intake.listener?.warn(warning);
      this.sense(scan.header, readLaserScan(scan, sensor.range));
    } else if (role === 'pointCloud') {
      const cloud = pointCloudSchema.parse(message);
      this.sense(cloud.header, readPointCloud(cloud));
    } else if (role === 'range') {
      const range = rangeSchema.parse(message);
      this.sense(range.header, readRange(range, sensor.range), true);
    } else if (role === 'battery') {
      const { percentage, present } = batterySchema.parse(message);
      // The message asks for a share of 1, but some drivers give percent.
      if (present !== false && typeof percentage === 'number' && percentage >= 0 && percentage <= 100)
        intake.status({ battery: Math.round(percentage <= 1 ? 100 * percentage : percentage) });
    } else if (role === 'truth') intake.truth = toVec3(truthSchema.parse(message).point);
    else if (collisionSchema.parse(message).data) intake.listener?.collided();
  }

  private odometry(odometry: z.infer<typeof odometrySchema>, wall: number): void {
    const { stamp, frame_id } = odometry.header;
    this.version = 'secs' in stamp ? 1 : 2;
    this.frame = frameName(frame_id) || FRAMES.odometry;
    this.body = frameName(odometry.child_frame_id ?? '') || FRAMES.body;
    this.ned = this.axes ? this.axes === 'ned' : DOWNWARD.test(frame_id);
    const { position, velocity, yaw, pitch, roll, covariance } = readOdometry(odometry, 0, [0, 0, 0]);
    const report = this.ned
      ? { position: swapNed(position), velocity: swapNed(velocity), yaw: swapYaw(yaw), pitch: -pitch, roll }
      : { position, velocity, yaw, pitch, roll };
    const known = knownCovariance(this.ned ? swapCovariance(covariance) : covariance);
    this.intake.report({ ...report, covariance: known, stamp: secondsOf(stamp) }, wall);
  }

  private sense({ stamp, frame_id }: Header, points: Float32Array, single?: boolean): void {
    const frame = frameName(frame_id);
    if (frame === this.frame || frame === FRAMES.world)
      throw new Error(`it is in the frame "${frame}", and beams can be traced only from their sensor's frame`);
    // Until the odometry has named the body's frame, nothing can be mounted on it.
    if (this.intake.latest)
      this.intake.ranges(secondsOf(stamp), { points, mount: this.mountOf(frame, single), single });
  }

  /** From tf if it has the frame, and else from the profile. */
  private mountOf(frame: string, single?: boolean): Pose | undefined {
    const { mount } = this.sensor;
    const known = frame === '' ? undefined : this.tree.find(this.body, frame);
    if (known) return this.ned ? compose(UPSIDE_DOWN, known) : known;
    // One beam could point anywhere, and a wrong guess would clear space that it never saw.
    if (single && frame !== '' && !mount) throw new Error(`tf does not say where "${frame}" is on "${this.body}"`);
    if (frame !== '' && !mount && this.unmounted.size < 10 && !this.unmounted.has(frame)) {
      this.unmounted.add(frame);
      this.intake.listener?.inform?.(
        `Until tf says where "${frame}" is, it is taken to be at the centre, facing ahead`,
      );
    }
    if (!DOWNWARD.test(frame)) return mount;
    return mount ? compose(mount, UPSIDE_DOWN) : UPSIDE_DOWN;
  }
}
