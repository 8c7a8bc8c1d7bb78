import { z } from 'zod';
import type { Bridge } from './bridge.ts';
import { plainType, type ServiceAnswer } from './dialect.ts';
import { ROS } from './messages.ts';
import type { CommandForm } from './setpoints.ts';
import { topicListSchema } from './subscriptions.ts';

/** Milliseconds after which a question that has no answer is asked again. After the last, it is given up. */
const WAITS_MS = [150, 150, 200, 300, 400, 600, 700];
/** No service has this field. rosbridge refuses the call for it, but only once it has found the service. */
const NO_SUCH_FIELD = 'searoom_probe';

const servicesSchema = z.object({ services: z.array(z.string()) });
const subscribersSchema = z.object({ subscribers: z.array(z.string()) });

/** What a server has said of the way to command its vehicle. What it would not say is absent. */
export interface Findings {
  /** The type of each topic. */
  types?: Map<string, string>;
  hasSubscriber?: boolean;
  /** Those of /hold and /emergency that it is known to lack. */
  missing?: string[];
}

/** Asks rosapi about the command topic, and the services that stop a vehicle which takes trajectories. */
export async function examine(bridge: Bridge, form: CommandForm, topic: string): Promise<Findings> {
  const [topics, subscribers, services] = await Promise.all([
    ask(bridge, ROS.topics.name),
    ask(bridge, ROS.subscribers.name, { topic }),
    form === 'trajectory' ? ask(bridge, ROS.services.name) : undefined,
  ]);
  const list = topicListSchema.safeParse(topics?.values).data;
  const nodes = subscribersSchema.safeParse(subscribers?.values).data?.subscribers;
  const offered = servicesSchema.safeParse(services?.values).data?.services;
  return {
    types: list && new Map(list.topics.map((name, i) => [name, plainType(list.types[i] ?? '')])),
    hasSubscriber: nodes && nodes.length > 0,
    missing: offered && [ROS.hold.name, ROS.emergency.name].filter((name) => !offered.includes(name)),
  };
}

/** Whether a server with no rosapi says that there is no /hold. The call is one that rosbridge does not pass on. */
export async function lacksHold(bridge: Bridge): Promise<boolean> {
  const answer = await ask(bridge, ROS.hold.name, { [NO_SUCH_FIELD]: true });
  return answer?.result === false && !JSON.stringify(answer.values ?? '').includes(NO_SUCH_FIELD);
}

/** Why the findings show that the vehicle cannot be commanded or stopped, if they do. */
export function unfitness(
  { types, hasSubscriber, missing }: Findings,
  form: CommandForm,
  topic: string,
): string | undefined {
  const type = types?.get(topic);
  const others = [...(types ?? [])].filter(([name, each]) => name !== topic && formOf(name, each));
  const advice = adviceOn(others, form, topic !== ROS[form].name);
  if (type && !typesOf(form).includes(type)) {
    const fitting = formOf(topic, type);
    return `${topic} carries ${type}, not ${ROS[form].type}. ${fitting ? `Add command=${fitting} to the link` : advice}`;
  }
  if (hasSubscriber === false || (hasSubscriber === undefined && type === undefined && others.length > 0))
    return `nothing on the vehicle subscribes to ${topic}. ${advice}`;
  if (!missing?.length) return undefined;
  return `the vehicle has no ${missing.join(' or ')} service, so it could not be stopped on a trajectory. ${advice}`;
}

const typesOf = (form: CommandForm): string[] =>
  form === 'velocity' ? [ROS.velocity.type, ROS.stampedVelocity.type] : [ROS[form].type];

/** Twists and poses are reported as well as commanded, so a topic must also be named like a command. */
function formOf(name: string, type: string): CommandForm | undefined {
  if (!/cmd|command|setpoint/.test(name)) return undefined;
  return (['velocity', 'pose', 'trajectory'] as const).find((form) => typesOf(form).includes(type));
}

function adviceOn(others: [string, string][], form: CommandForm, isTopicNamed: boolean): string {
  const [name, type] = others.find(([each]) => each === ROS.velocity.name) ?? others.at(0) ?? [];
  if (!name || !type)
    return form === 'trajectory'
      ? `If it takes ${ROS.velocity.name}, add command=velocity to the link`
      : 'Start its driver, or name its topic with command_topic=NAME';
  const other = formOf(name, type)!;
  const topic = name === ROS[other].name && !isTopicNamed ? '' : `&command_topic=${name}`;
  return `It has ${name}: put command=${other}${topic} in the link`;
}

function ask(bridge: Bridge, service: string, args?: object): Promise<ServiceAnswer | undefined> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout;
    const settle = (answer?: ServiceAnswer): void => {
      clearTimeout(timer);
      resolve(answer);
    };
    const attempt = (count: number): void => {
      if (count === WAITS_MS.length || !bridge.listener) return settle();
      timer = setTimeout(() => attempt(count + 1), WAITS_MS[count]);
      bridge.probe(service, settle, args);
    };
    attempt(0);
  });
}
