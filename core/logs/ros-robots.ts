import { RANGE_ROLES, ROLES, type RosSurvey } from './ros-survey.ts';

/**
 * The namespaces of the robots other than the one whose poses are on `poseTopic`. Robots in one log repeat each other's
 * topics, as /a/odom and /a/scan beside /b/odom and /b/scan. So do two cameras on one robot, but tf joins those.
 * The result says whose a topic is: the namespace of another robot, or undefined.
 */
export function otherRobots(survey: RosSurvey, poseTopic: string): (topic: string) => string | undefined {
  const topics = [...survey.topics.values()];
  const pose = survey.topics.get(poseTopic);
  const pairs = topics
    .filter((topic) => topic !== pose && topic.type === pose?.type)
    .flatMap(({ name }) => {
      const [own, other] = namespacesOf(poseTopic, name) ?? [];
      if (own === undefined || other === undefined) return [];
      const isRobot = topics.some(({ name, type, frame = '' }) => {
        const twin = name.startsWith(`${own}/`) && survey.topics.get(other + name.slice(own.length));
        if (!twin || !RANGE_ROLES.includes(ROLES.get(type)!)) return false;
        return twin.frame === frame || survey.bodyOf(twin.frame ?? '') !== survey.bodyOf(frame);
      });
      return isRobot ? [{ own, other }] : [];
    });
  // A robot with no namespace has all the topics that are in no other's.
  const namespaces = pairs.flatMap(({ own, other }) => [own, other]).sort((a, b) => b.length - a.length);
  return (topic) => {
    const namespace = namespaces.find((each) => topic.startsWith(`${each}/`));
    const isShared = namespace === '' && ROLES.get(survey.topics.get(topic)?.type ?? '') === 'transforms';
    return !isShared && pairs.some(({ other }) => other === namespace) ? namespace || '/' : undefined;
  };
}

/** What is left of two names without their common ending: "/a" and "/b" of "/a/odom" and "/b/odom". */
function namespacesOf(one: string, other: string): [string, string] | undefined {
  const [a, b] = [one.split('/'), other.split('/')];
  if (a.at(-1) !== b.at(-1)) return undefined;
  while (Math.min(a.length, b.length) > 1 && a.at(-1) === b.at(-1)) for (const parts of [a, b]) parts.pop();
  return [a.join('/'), b.join('/')];
}
