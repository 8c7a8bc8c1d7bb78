import { compose, NO_MOVE } from '../autonomy/geometry/pose.ts';
import { option } from '../formats/option-words.ts';
import { frameName, quaternionOf, ROS, vectorOf } from '../link/ros/messages.ts';
import { InputError } from '../mission/input-error.ts';
import type { Topic } from './container.ts';
import type { LogOptions } from './log.ts';
import type { PoseJump } from './pose-jumps.ts';
import { isDecodable, type Message } from './ros-decoder.ts';
import { POSE_TYPES, stampedPoseOf, type RosSurvey, type Stream, type Transform } from './ros-survey.ts';

/** A topic of poses, or tf's transform to the frame `body`. */
export type PoseSource = Stream & { name: string; body?: string };

const MAX_LISTED = 40;
/** Metres by which a topic may differ from tf, and still be the estimate that tf is made from. */
const AGREES = 0.25;
const AT_REST = { twist: { linear: { x: 0, y: 0, z: 0 } } };

/** The richest kind first, and of one kind the most frequent. */
export function poseSources(survey: RosSurvey): PoseSource[] {
  return [
    ...[...survey.topics.values()]
      .filter((topic) => POSE_TYPES.includes(topic.type) && isDecodable(topic) && topic.count > 1)
      .sort((a, b) => POSE_TYPES.indexOf(a.type) - POSE_TYPES.indexOf(b.type) || b.count - a.count),
    ...survey.bodies.map((body) => ({ ...survey.links.get(body)!, name: survey.links.get(body)!.topic, body })),
  ];
}

/** The robot itself goes by tf. So a topic that strays from it, as a wheel's odometry does from a filter's, comes last. */
export function choosePose(survey: RosSurvey, file: string, { topic: named, warn }: LogOptions): PoseSource {
  const topics = [...survey.topics.values()];
  const strays = ({ fromTf = 0 }: Stream): boolean => fromTf > AGREES;
  const sources = poseSources(survey).sort((a, b) => +strays(a) - +strays(b));
  const chosen =
    named === undefined
      ? sources.at(0)
      : sources.find(({ name, body }) => [frameName(name), body].includes(frameName(named)));
  const others = sources
    .filter((each) => each !== chosen && (!each.body || chosen?.body))
    .map(
      (each) =>
        `${each.body ?? each.name}${strays(each) ? ` (which strays ${each.fromTf!.toFixed(1)} m from tf)` : ''}`,
    );
  const choice =
    others.length > 0 && named === undefined
      ? `; ${option('topic')} can choose ${others.slice(0, MAX_LISTED).join(' or ')}`
      : '';
  if (chosen && (choice || chosen.body))
    warn?.(
      `${file}: took the pose from ${chosen.name}${chosen.body ? `, ${chosen.frame} to ${chosen.body}` : ''}${choice}`,
    );
  if (chosen) return chosen;
  const lines = topics
    .slice(0, MAX_LISTED)
    .map(
      (each) =>
        `\n  ${each.name} (${each.type}${isDecodable(each) ? '' : `, as ${each.encoding}`}, ${each.count} messages)`,
    );
  const more = topics.length > MAX_LISTED ? `\n  and ${topics.length - MAX_LISTED} more` : '';
  throw new InputError(
    `${file}: it has no usable topic${named ? ` named ${named}` : ''}. A pose is needed, as ${POSE_TYPES.join(' or ')}, or in tf from odom, map or world. It has${lines.join('') || ' no messages'}${more}`,
  );
}

export function odometryOf({ header, child_frame_id, transform }: Transform): Message {
  const pose = { position: transform.translation, orientation: transform.rotation };
  return asOdometry({ header, child_frame_id, pose }, ROS.pose);
}

export function asOdometry(message: Message, { type }: Pick<Topic, 'type'>): Message {
  const { pose, covariance } = (type === ROS.pose.type ? message : (message.pose ?? {})) as Message;
  const spread = Array.from({ length: 36 }, (_, at) => (covariance as number[] | undefined)?.[at] ?? 0);
  return { twist: AT_REST, ...message, pose: { pose, covariance: spread } };
}

/** Give the result each odometry message in turn, with the time at which it was logged. */
export function withoutJumps(jumps: PoseJump[]): (odometry: Message, time: number) => Message {
  let [undo, done] = [NO_MOVE, 0];
  return (odometry, time) => {
    const given = jumps.length > 0 && stampedPoseOf(odometry, ROS.odometry, time);
    if (given && given.stamp === jumps[done]?.stamp) undo = compose(undo, jumps[done++].undo);
    if (!given || done === 0) return odometry;
    const moved = compose(undo, given.pose);
    const pose = { position: vectorOf(moved.position), orientation: quaternionOf(moved) };
    return { ...odometry, pose: { ...(odometry.pose as Message), pose } };
  };
}
