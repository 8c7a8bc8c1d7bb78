import { z } from 'zod';
import { compose } from '../../autonomy/geometry/pose.ts';
import { toVec3 } from '../../autonomy/geometry/vector.ts';
import { MapTooLarge } from '../../autonomy/mapping/voxel-block-map.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { knownCovariance } from '../covariance.ts';
import type { Intake } from '../intake.ts';
import { swapCovariance, swapNed, SWAPPED, swapYaw } from '../ned.ts';
import { FrameTree } from './frames.ts';
import { DOWNWARD, frameName, FRAMES, ROS, secondsOf, vectorSchema, type RosVersion } from './messages.ts';
import { odometrySchema, readOdometry, transformsSchema } from './odometry.ts';
import { RosSensors, type SensorOptions } from './sensors.ts';

/** What a topic is listened to for. */
export type Role = 'odometry' | 'transforms' | 'laserScan' | 'pointCloud' | 'range' | 'battery' | 'truth' | 'collision';

/** Messages in a row with one stamp, and the radians by which the odometry's own frame may face away from the body's. */
const [MAX_REPEATS, MAX_ASKEW] = [20, 0.2];

const batterySchema = z.object({ percentage: z.unknown(), present: z.unknown().optional() });
const truthSchema = z.object({ point: vectorSchema });
const collisionSchema = z.object({ data: z.boolean() });

/** Feeds ROS messages, from a link or a log, to an intake. */
export class RosReader {
  version: RosVersion = 1;
  /** The odometry's frame, and whether its axes are north, east and down. */
  frame: string = FRAMES.odometry;
  ned = false;
  body: string = FRAMES.body;
  private readonly intake: Intake;
  private readonly sensors: RosSensors;
  private readonly axes: 'enu' | 'ned' | undefined;
  private readonly isRecording: boolean;
  private readonly tree = new FrameTree();
  private world: string = FRAMES.world;
  private stamps = { last: NaN, repeats: 0 };

  /** Without `axes`, the odometry's frame name decides. */
  constructor(intake: Intake, sensor: SensorView, axes?: 'enu' | 'ned', options: SensorOptions = {}) {
    this.intake = intake;
    this.sensors = new RosSensors(intake, sensor, this.tree, this, options);
    this.axes = axes;
    this.isRecording = options.isRecording ?? false;
  }

  /** Why ranges that have come are of no use, if so. */
  get whyNoRanges(): string | undefined {
    return this.sensors.fault;
  }

  /** The stamp of an odometry message, and whether tf has put its frame on the map. It is not fed to the intake. */
  preview(message: unknown): { stamp: number; isOnMap: boolean } | undefined {
    const header = odometrySchema.safeParse(message).data?.header;
    const frame = frameName(header?.frame_id ?? '') || FRAMES.odometry;
    return header && { stamp: secondsOf(header.stamp), isOnMap: !!this.tree.find(this.tree.worldOf(frame), frame) };
  }

  /** `wall` is when it arrived. A message that cannot be used is reported, and returns false. */
  read(role: Role, topic: string, message: unknown, wall: number): boolean {
    try {
      this.use(role, topic, message, wall);
      this.sensors.unreadable(topic, undefined);
      return true;
    } catch (error) {
      // These come from whoever was handed the message, and are not its fault.
      if (error instanceof MapTooLarge || (error as Error).name === 'SqliteError') throw error;
      const cause = error instanceof z.ZodError ? `it is not a valid ${ROS[role].type}` : (error as Error).message;
      this.intake.listener?.warn(`Ignored a message on ${topic}: ${cause}`);
      if (role === 'laserScan' || role === 'pointCloud' || role === 'range') this.sensors.unreadable(topic, cause);
      return false;
    }
  }

  private use(role: Role, topic: string, message: unknown, wall: number): void {
    const { intake } = this;
    if (role === 'odometry') this.odometry(odometrySchema.parse(message), wall);
    else if (role === 'transforms') this.tree.add(transformsSchema.parse(message), topic.endsWith('tf_static'));
    else if (role === 'laserScan' || role === 'pointCloud' || role === 'range')
      this.sensors[role](topic, message, wall);
    else if (role === 'battery') {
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
    if (!this.isRecording) this.requireSteerable(odometry);
    const { position, velocity, yaw, pitch, roll, covariance } = readOdometry(odometry, 0, [0, 0, 0]);
    const report = this.ned
      ? { position: swapNed(position), velocity: swapNed(velocity), yaw: swapYaw(yaw), pitch: -pitch, roll }
      : { position, velocity, yaw, pitch, roll };
    const known = knownCovariance(this.ned ? swapCovariance(covariance) : covariance);
    this.align();
    this.intake.report({ ...report, covariance: known, stamp: secondsOf(stamp) }, wall);
  }

  /** Throws if a vehicle steered by this odometry would go the wrong way, or nowhere. */
  private requireSteerable({ header, pose }: z.infer<typeof odometrySchema>): void {
    const stamp = secondsOf(header.stamp);
    this.stamps = { last: stamp, repeats: stamp === this.stamps.last ? this.stamps.repeats + 1 : 0 };
    if (this.stamps.repeats > MAX_REPEATS)
      throw new Error('its stamps do not advance; have its driver set header.stamp');
    if (!Object.values(pose.pose.orientation).some(Boolean)) throw new Error('its orientation is all zeros');
    const { yaw = 0, pitch = 0 } = this.tree.find(FRAMES.body, this.body) ?? {};
    if (Math.hypot(yaw, pitch) > MAX_ASKEW)
      throw new Error(
        `it is of the frame "${this.body}", which does not face as "${FRAMES.body}" does; give the body's odometry`,
      );
  }

  /** AMCL dates its transform ahead, to say how long it holds, so the latest is taken whatever its stamp. */
  private align(): void {
    const world = this.tree.worldOf(this.frame);
    const found = this.tree.find(world, this.frame);
    if (!found) return;
    if (world !== this.world)
      this.intake.listener?.inform?.(`Positions are taken in the frame "${(this.world = world)}", from tf`);
    if (!this.ned) return this.intake.align(found);
    const inWorld = compose(found, SWAPPED);
    // If that leaves the vehicle upside down, the map's axes are north, east and down as well.
    this.intake.align(Math.abs(inWorld.roll) > Math.PI / 2 ? compose(SWAPPED, inWorld) : inWorld);
  }
}
