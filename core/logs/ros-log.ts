import { basename } from 'node:path/posix';
import { counted, listed } from '../formats/account.ts';
import { option } from '../formats/option-words.ts';
import { frameName, headerSchema, isFixedFrame, ROS, secondsOf } from '../link/ros/messages.ts';
import { transformsSchema } from '../link/ros/odometry.ts';
import { RosReader, type Role } from '../link/ros/reader.ts';
import type { ContainerListener, ContainerReader, Topic } from './container.ts';
import { dateOf, intakeFor, type Log, type LogOptions } from './log.ts';
import type { PoseJump } from './pose-jumps.ts';
import { decoder, type Decode, type Message } from './ros-decoder.ts';
import { asOdometry, choosePose, odometryOf, poseSources, withoutJumps, type PoseSource } from './ros-poses.ts';
import { otherRobots } from './ros-robots.ts';
import { RANGE_ROLES, ROLES, RosSurvey } from './ros-survey.ts';

/** Ranges that may wait for the first pose, and jumps that get a note each. */
const [MAX_EARLY, MAX_TOLD] = [20, 5];

/** A log of ROS messages. It is surveyed first, to choose what gives the pose and to learn what tf says only later. */
export async function openRosLog(file: string, read: ContainerReader, options: LogOptions): Promise<Log> {
  const warn = (text: string): void => options.warn?.(`${file}: ${text}`);
  const decode = decoder(warn);
  const { survey, pose } = await surveyOneRobot(file, read, decode, options);
  const roles = chooseTopics(survey, pose, file, options);
  if (!pose.isStamped) warn(`the poses on ${pose.name} have no stamps, so they were timed by their arrival`);
  const ownClocks = new Set<string>();
  for (const topic of survey.topics.values()) {
    const error = RANGE_ROLES.includes(roles.get(topic.name)!) ? RosSurvey.clockError(topic, pose) : undefined;
    if (error === undefined) continue;
    ownClocks.add(topic.name);
    warn(
      `ranges on ${topic.name} are stamped on another clock, ${Math.abs(error).toFixed(1)} s ${error > 0 ? 'ahead of' : 'behind'} the poses', so they were placed by their arrival`,
    );
  }
  const resets = resetsOf(survey, pose, roles, warn);
  const lasers = [...survey.topics.values()].filter(({ name }) => roles.get(name) === 'laserScan');
  const reachless = lasers.filter(({ reaches }) => reaches.size > 1).map(({ name }) => name);
  for (const name of reachless)
    options.onUsed?.(`${file}: range_max changes from scan to scan on ${name}, so a range that equals it is an echo`);
  const reach = Math.max(0, ...lasers.flatMap(({ reaches }) => (reaches.size > 1 ? [Infinity] : [...reaches])));
  const range = Math.min(options.maxRange ?? Infinity, reach || Infinity);
  return {
    range,
    started: dateOf(pose.firstTime) ?? dateOf(pose.firstStamp),
    async play(listener, playing) {
      const { intake, sensor } = intakeFor(listener, range, (text) => playing.warn?.(`${file}: ${text}`));
      const placed = new Map<string, number>();
      const onPlaced = (topic: string): void => void placed.set(topic, (placed.get(topic) ?? 0) + 1);
      const reader = new RosReader(intake, sensor, undefined, { isRecording: true, onPlaced });
      // Each transform holds from the start, until the log gives the next.
      for (const { topic, first } of survey.links.values())
        reader.read('transforms', topic, { transforms: [first] }, 0);
      const early: [Role, string, Message, number][] = [];
      let lag = 0;
      const joined = withoutJumps(resets);
      const sense = (role: Role, name: string, given: Message, time: number): void => {
        const message = reachless.includes(name) ? withUnknownReach(given) : given;
        reader.read(role, name, ownClocks.has(name) ? restamped(message, time - lag) : message, time);
      };
      const navigate = (given: Message, time: number): void => {
        const odometry = joined(given, time);
        const header = headerSchema.safeParse(odometry.header).data;
        if (header && pose.isStamped) lag = time - secondsOf(header.stamp);
        reader.read('odometry', pose.name, pose.isStamped ? odometry : restamped(odometry, time), time);
        if (intake.latest) for (const waiting of early.splice(0)) sense(...waiting);
      };
      const message = (topic: Topic, time: number, data: Uint8Array): void => {
        const role = roles.get(topic.name);
        const decoded = role && decode(topic, data);
        if (!decoded) return;
        if (role === 'odometry') navigate(asOdometry(decoded, topic), time);
        else if (!RANGE_ROLES.includes(role)) reader.read(role, topic.name, decoded, time);
        else if (intake.latest) sense(role, topic.name, decoded, time);
        else if (early.push([role, topic.name, structuredClone(decoded), time]) > MAX_EARLY) early.shift();
        if (role !== 'transforms' || !pose.body) return;
        for (const transform of transformsSchema.safeParse(decoded).data?.transforms ?? [])
          if (frameName(transform.child_frame_id) === pose.body) navigate(odometryOf(transform), time);
      };
      await read(file, { message }, playing);
      for (const { name, count } of survey.topics.values()) {
        const lost = RANGE_ROLES.includes(roles.get(name)!) ? count - (placed.get(name) ?? 0) : 0;
        if (lost > 0)
          playing.warn?.(
            `${file}: left out ${lost} of the ${counted(count, 'message')} on ${name}, which have no usable beam, or no pose or mount at their stamp`,
          );
      }
    },
  };
}

/** Surveys the log, and again without the other robots' topics if it has several, since their frames may share names. */
async function surveyOneRobot(
  file: string,
  read: ContainerReader,
  decode: Decode,
  options: LogOptions,
): Promise<{ survey: RosSurvey; pose: PoseSource }> {
  const whole = new RosSurvey(decode);
  await read(file, whole, options);
  const named = [...whole.topics.keys()].find((name) => frameName(name) === frameName(options.topic ?? ''));
  const ownerOf = otherRobots(whole, named ?? poseSources(whole).at(0)?.name ?? '');
  const others = new Set([...whole.topics.keys()].flatMap((name) => ownerOf(name) ?? []));
  if (others.size === 0) return { survey: whole, pose: choosePose(whole, file, options) };
  const survey = new RosSurvey(decode);
  const message: ContainerListener['message'] = (topic, ...rest) =>
    void (ownerOf(topic.name) ?? survey.message(topic, ...rest));
  await read(file, { message }, options);
  const pose = choosePose(survey, file, options);
  const choices = [...whole.topics.values()].filter(
    ({ name }) => ownerOf(name) && basename(name) === basename(pose.name),
  );
  options.warn?.(
    `${file}: it holds ${others.size + 1} robots. The one on ${pose.name} was read, and the topics of ${listed([...others])} were left out; ${option('topic')} can choose ${choices.map(({ name }) => name).join(' or ')}`,
  );
  return { survey, pose };
}

/**
 * Tells of the track's jumps, and returns those to undo. Odometry is meant never to jump (REP 105), so it has been reset.
 * But a jump on a map is a correction, and so is left. So is one that a localiser or a cloud in that frame follows.
 */
function resetsOf(
  survey: RosSurvey,
  { frame = '', jumps, firstStamp = 0 }: PoseSource,
  roles: Map<string, Role>,
  warn: (text: string) => void,
): PoseJump[] {
  const placement = survey.links.get(frame);
  const isFollowed =
    (placement && !placement.topic.endsWith('tf_static')) ||
    [...survey.topics.values()].some((each) => each.frame === frame && RANGE_ROLES.includes(roles.get(each.name)!));
  const isReset = /odom/i.test(frame) && !isFollowed;
  const found = jumps.finish();
  for (const { stamp, metres } of found.slice(0, MAX_TOLD))
    warn(
      `${(stamp - firstStamp).toFixed(1)} s in, the pose jumped ${metres.toFixed(1)} m; ${isReset ? 'the odometry is taken to have been reset, and the track goes on from where it was' : 'it is taken for a correction, and kept'}`,
    );
  if (found.length > MAX_TOLD) warn(`the pose jumped ${counted(found.length - MAX_TOLD, 'more time')}`);
  return isReset ? found : [];
}

/**
 * What each topic is read for. A cloud in a fixed frame may repeat a sensor's own, or be a whole map. So one is used only
 * if there are no other scans, and then the most frequent.
 */
function chooseTopics(
  { topics }: RosSurvey,
  pose: PoseSource,
  file: string,
  { warn, onUsed }: LogOptions,
): Map<string, Role> {
  const all = [...topics.values()].sort((a, b) => b.count - a.count);
  const sweeps = all.filter(({ type }) => type === ROS.laserScan.type || type === ROS.pointCloud.type);
  const registered = sweeps.filter(({ frame = '' }) => frame === pose.frame || isFixedFrame(frame));
  const unwanted = registered.slice(registered.length === sweeps.length ? 1 : 0);
  const roleOf = (topic: (typeof all)[number]): Role | undefined =>
    topic.name === pose.name && !pose.body ? 'odometry' : unwanted.includes(topic) ? undefined : ROLES.get(topic.type);
  const [used, rest] = [true, false].map((isUsed) => all.filter((topic) => !!roleOf(topic) === isUsed));
  const describe = (some: typeof all): string => listed(some.map(({ name, count }) => `${name} (${count})`));
  onUsed?.(`${file}: used ${describe(used)}`);
  if (rest.length > 0) warn?.(`${file}: left out ${describe(rest)}`);
  return new Map(used.map((topic) => [topic.name, roleOf(topic)!]));
}

function restamped(message: Message, seconds: number): Message {
  const sec = Math.floor(seconds);
  return {
    ...message,
    header: { ...(message.header as object), stamp: { sec, nanosec: Math.floor(1e9 * (seconds - sec)) } },
  };
}

/** A scan whose `range_max` is only its farthest echo does not say how far its silent beams looked. */
function withUnknownReach(scan: Message): Message {
  const given = Array.from((scan.ranges ?? []) as ArrayLike<number>);
  const ranges = given.map((range) => (range > Number(scan.range_max) ? NaN : range));
  return { ...scan, ranges, range_max: Number.MAX_VALUE };
}
