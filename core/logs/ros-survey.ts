import { z } from 'zod';
import type { Pose } from '../autonomy/geometry/pose.ts';
import { distance, toVec3 } from '../autonomy/geometry/vector.ts';
import { FrameTree } from '../link/ros/frames.ts';
import {
  attitudeOf,
  frameName,
  headerSchema,
  isFixedFrame,
  quaternionSchema,
  ROS,
  secondsOf,
  vectorSchema,
  type Header,
} from '../link/ros/messages.ts';
import { transformsSchema } from '../link/ros/odometry.ts';
import type { Role } from '../link/ros/reader.ts';
import { isOnClock } from '../link/sensor-clocks.ts';
import type { Topic } from './container.ts';
import { JumpFinder } from './pose-jumps.ts';
import type { Decode, Message } from './ros-decoder.ts';

export type Transform = z.infer<typeof transformsSchema>['transforms'][number];

/** The best first. */
export const POSE_TYPES: string[] = [ROS.odometry.type, 'geometry_msgs/PoseWithCovarianceStamped', ROS.pose.type];
export const RANGE_ROLES: Role[] = ['laserScan', 'pointCloud', 'range'];
export const ROLES = new Map<string, Role>([
  ...(['transforms', 'laserScan', 'pointCloud', 'range', 'battery'] as const).map(
    (role) => [ROS[role].type, role] as const,
  ),
  ['tf/tfMessage', 'transforms'],
]);

/** What has been seen of a topic, or of one transform. */
export interface Stream {
  count: number;
  /** For its first few messages: the seconds from the stamp to being logged. */
  lags: number[];
  frame?: string;
  /** Some publishers leave every stamp at zero. */
  isStamped?: boolean;
  /** When its first message was logged, and that one's stamp, if it has one. */
  firstTime?: number;
  firstStamp?: number;
  jumps: JumpFinder;
  /** The most metres by which its poses differ from tf's, between the same two frames. */
  fromTf?: number;
}

interface TopicStream extends Topic, Stream {
  /** The values of `range_max` in its first few scans. */
  reaches: Set<number>;
  /** A pose that waits for tf to catch up with it. */
  unchecked?: StampedPose;
}

interface StampedPose {
  /** When it was logged, if it has no stamp. */
  stamp: number;
  pose: Pose;
}

const poseSchema = z.object({ position: vectorSchema, orientation: quaternionSchema });
/** Seconds between the poses that are compared with tf. */
const CHECK_EVERY = 0.5;

export function stampedPoseOf(message: Message, { type }: Pick<Topic, 'type'>, time: number): StampedPose | undefined {
  const header = headerSchema.safeParse(message.header).data;
  const given = poseSchema.safeParse(type === ROS.pose.type ? message.pose : (message.pose as Message)?.pose).data;
  if (!header || !given) return undefined;
  const pose = { position: toVec3(given.position), ...attitudeOf(given.orientation) };
  return { stamp: secondsOf(header.stamp) || time, pose };
}

const newStream = (): Stream => ({ count: 0, lags: [], jumps: new JumpFinder() });

const [SAMPLED, MAX_STREAMS] = [9, 5000];
/** Poses that take up to this many seconds to be logged are late, as SLAM's are, and not on another clock. */
const LATE_POSES = 10;

const lagOf = ({ lags }: Stream): number => lags.toSorted((a, b) => a - b)[lags.length >> 1];

function sample(stream: Stream, { stamp, frame_id }: Header, time: number): void {
  stream.lags.push(time - secondsOf(stamp));
  stream.frame = frameName(frame_id);
  stream.firstTime ??= time;
  stream.firstStamp ??= secondsOf(stamp) || time;
  stream.isStamped ||= secondsOf(stamp) !== 0;
}

/** A first hearing of a ROS log: its topics, their clocks, and its tree of frames. */
export class RosSurvey {
  readonly topics = new Map<string, TopicStream>();
  /** By the child's frame, each with the first transform that was given for it. */
  readonly links = new Map<string, Stream & { first: Transform; topic: string }>();
  private readonly tree = new FrameTree();
  private readonly decode: Decode;

  constructor(decode: Decode) {
    this.decode = decode;
  }

  message(topic: Topic, time: number, data: Uint8Array): void {
    const { topics } = this;
    if (!topics.has(topic.name) && topics.size < MAX_STREAMS)
      topics.set(topic.name, { ...topic, ...newStream(), reaches: new Set() });
    const [seen, role, isPose] = [topics.get(topic.name), ROLES.get(topic.type), POSE_TYPES.includes(topic.type)];
    if (!seen) return;
    const isSampled = seen.count++ < SAMPLED && (isPose || RANGE_ROLES.includes(role!));
    const message = (isSampled || isPose || role === 'transforms') && this.decode(topic, data);
    if (!message) return;
    const header = isSampled && headerSchema.safeParse(message.header).data;
    if (header) sample(seen, header, time);
    if (role === 'laserScan') seen.reaches.add(Number(message.range_max) || 0);
    if (isPose) this.pose(seen, message, time);
    if (role === 'transforms') this.transforms(topic.name, message, time);
  }

  /** The frame that `frame` is carried by: its last ancestor that is not fixed in the world. */
  bodyOf(frame: string): string {
    const line = new Set([frame]);
    for (const name of line) {
      const parent = this.links.get(name)?.frame;
      if (parent !== undefined && !isFixedFrame(parent)) line.add(parent);
    }
    return [...line].at(-1)!;
  }

  private pose(topic: TopicStream, message: Message, time: number): void {
    const [given, { unchecked, frame }] = [stampedPoseOf(message, topic, time), topic];
    if (!given) return;
    topic.jumps.add(given.stamp, given.pose);
    if (unchecked && Math.abs(given.stamp - unchecked.stamp) < CHECK_EVERY) return;
    topic.unchecked = given;
    const body = frameName(String(message.child_frame_id ?? ''));
    // A transform that is sent once, or not at all, is no second opinion.
    const isInTf = unchecked && frame && body !== frame && this.bodies.includes(this.bodyOf(body));
    const inTf = isInTf && this.tree.find(frame, body, unchecked.stamp);
    if (inTf) topic.fromTf = Math.max(topic.fromTf ?? 0, distance(inTf.position, unchecked.pose.position));
  }

  private transforms(topic: string, message: Message, time: number): void {
    const { links } = this;
    const transforms = transformsSchema.safeParse(message).data?.transforms ?? [];
    this.tree.add({ transforms }, topic.endsWith('tf_static'));
    for (const first of transforms) {
      const { header, child_frame_id, transform } = first;
      const child = frameName(child_frame_id);
      if (!links.has(child) && links.size < MAX_STREAMS) links.set(child, { first, topic, ...newStream() });
      const link = links.get(child);
      if (link && link.count++ < SAMPLED) sample(link, header, time);
      if (!link || !isFixedFrame(link.frame!)) continue;
      const pose = { position: toVec3(transform.translation), ...attitudeOf(transform.rotation) };
      link.jumps.add(secondsOf(header.stamp) || time, pose);
    }
  }

  /** The frames that tf moves within a fixed one, the likeliest to be the robot's body first. */
  get bodies(): string[] {
    const rank = (name: string): number => +/(^|\/)base(_|$)/.test(name);
    return [...this.links]
      .filter(
        ([child, { frame, count, topic }]) =>
          count > 1 && !topic.endsWith('tf_static') && !isFixedFrame(child) && isFixedFrame(frame!),
      )
      .sort(([a, one], [b, other]) => rank(b) - rank(a) || other.count - one.count)
      .map(([child]) => child);
  }

  /** The seconds by which a sensor's clock is ahead of the poses', if it is not theirs. */
  static clockError(sensor: Stream, poses: Stream): number | undefined {
    const [own, theirs] = [lagOf(sensor), poses.isStamped ? lagOf(poses) : 0];
    const areLate = isOnClock(-own) && theirs > 0 && theirs < LATE_POSES;
    return isOnClock(theirs - own) || areLate || Number.isNaN(theirs - own) ? undefined : theirs - own;
  }
}
