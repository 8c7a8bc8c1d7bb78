import {
  FoxgloveClient,
  StatusLevel,
  type Channel,
  type ConnectionGraphUpdate,
  type IWebSocket,
  type Service,
} from '@foxglove/ws-protocol';
import { wallSeconds } from '../vehicle-clock.ts';
import { cdrReader, cdrWriter, type Message } from './cdr.ts';
import { plainType, ros2Type, type Dialect, type Subscription, type Wire } from './dialect.ts';
import { ROS } from './messages.ts';

/** Seconds after its greeting by which a server has listed its topics and services. */
const LISTED_WITHIN = 0.3;
/** Every service that is called takes no arguments. One that comes with no definition is taken for a Trigger. */
export const TRIGGER = { request: '', response: 'bool success\nstring message' };

/** The Foxglove WebSocket protocol, carrying CDR, as foxglove_bridge speaks it. The server lists by itself what rosapi must be asked. */
export class Foxglove implements Dialect {
  private readonly wire: Wire;
  private readonly socket: IWebSocket;
  private readonly client: FoxgloveClient;
  private readonly channels = new Map<number, Channel>();
  private readonly services = new Map<number, Service>();
  /** By topic. A topic is subscribed to once the server has it. */
  private readonly wanted = new Map<string, string>();
  private readonly subscribed = new Map<number, { channel: Channel; read?: (data: ArrayBufferView) => Message }>();
  private readonly advertised = new Map<string, { id: number; write: (message: object) => Uint8Array }>();
  private readonly decoded: [string, Message][] = [];
  /** The nodes that subscribe to each topic, if the server has said. */
  private subscribers: Map<string, string[]> | undefined;
  private greeting: { at: number; capabilities: string[] } | undefined;

  constructor(wire: Wire) {
    this.wire = wire;
    const send = (data: unknown): void => wire.send(data as string | Uint8Array);
    const handlers = { onerror: null, onopen: null, onclose: null, onmessage: null };
    this.socket = { ...handlers, binaryType: '', protocol: '', send, close() {} };
    const client = (this.client = new FoxgloveClient({ ws: this.socket }));
    client.on('serverInfo', ({ capabilities, supportedEncodings }) => {
      this.greeting = { at: wallSeconds(), capabilities };
      if (capabilities.includes('connectionGraph')) client.subscribeConnectionGraph();
      if (!capabilities.includes('clientPublish') || supportedEncodings?.includes('cdr') === false)
        wire.complaint(
          'it takes no CDR from its clients, so the vehicle can only be watched. On ROS 2, give foxglove_bridge the capability clientPublish; on ROS 1, use rosbridge',
        );
    });
    client.on('advertise', (channels) => {
      for (const channel of channels) this.channels.set(channel.id, channel);
      this.subscribeToWanted();
    });
    client.on('unadvertise', (ids) => {
      for (const id of ids) this.channels.delete(id);
      for (const [id, { channel }] of this.subscribed) if (ids.includes(channel.id)) this.subscribed.delete(id);
    });
    client.on('advertiseServices', (services) => services.forEach((each) => this.services.set(each.id, each)));
    client.on('unadvertiseServices', (ids) => ids.forEach((id) => this.services.delete(id)));
    client.on('connectionGraphUpdate', (update) => this.updateGraph(update));
    client.on('message', ({ subscriptionId, data }) => this.decode(subscriptionId, data));
    client.on('serviceCallResponse', ({ serviceId, callId, data }) => {
      const { response, responseSchema } = this.services.get(serviceId) ?? {};
      const definition =
        (response?.schemaEncoding === 'ros2msg' ? response.schema : responseSchema) || TRIGGER.response;
      wire.answer(callId, { result: true, values: cdrReader('', definition)(data) });
    });
    client.on('serviceCallFailure', ({ callId, message }) => wire.answer(callId, { result: false, values: message }));
    client.on('status', ({ level, message }) => level === StatusLevel.ERROR && wire.complaint(String(message)));
    client.on('error', () => wire.unreadable());
  }

  receive(data: Buffer, isBinary: boolean): void {
    try {
      this.socket.onmessage?.({ data: isBinary ? data : data.toString() });
    } catch {
      this.wire.unreadable();
    }
    // What goes wrong beyond here is no fault of the message.
    for (const [topic, message] of this.decoded.splice(0)) this.wire.message(topic, message);
  }

  /** The server neither thins a topic nor compresses it. */
  subscribe({ topic, type }: Subscription): void {
    this.wanted.set(topic, type);
    this.subscribeToWanted();
  }

  unsubscribe(topic: string): void {
    this.wanted.delete(topic);
    for (const [id, { channel }] of this.subscribed)
      if (channel.topic === topic && this.subscribed.delete(id)) this.client.unsubscribe(id);
  }

  advertise(topic: string, type: string): void {
    const id = this.client.advertise({ topic, encoding: 'cdr', schemaName: ros2Type(type) });
    this.advertised.set(topic, { id, write: cdrWriter(type) });
  }

  unadvertise(topic: string): void {
    const { id } = this.advertised.get(topic)!;
    this.advertised.delete(topic);
    this.client.unadvertise(id);
  }

  publish(topic: string, message: object): void {
    const { id, write } = this.advertised.get(topic)!;
    this.client.sendMessage(id, write(message));
  }

  call(callId: number, name: string, args: { topic?: string }): void {
    const { greeting, wire } = this;
    if (!greeting || wallSeconds() < greeting.at + LISTED_WITHIN) return;
    const [channels, services] = [[...this.channels.values()], [...this.services.values()]];
    const answer = (values: object): void => wire.answer(callId, { result: true, values });
    const service = services.find((each) => each.name === name);
    if (name === ROS.topics.name)
      answer({ topics: channels.map(({ topic }) => topic), types: channels.map(({ schemaName }) => schemaName) });
    else if (name === ROS.services.name) answer({ services: services.map((each) => each.name) });
    else if (name === ROS.subscribers.name) this.answerFromGraph(args.topic!, answer);
    else if (!service) wire.ping(callId);
    else
      this.client.sendServiceCallRequest({
        serviceId: service.id,
        callId,
        encoding: 'cdr',
        data: cdrWriter('', TRIGGER.request)({}),
      });
  }

  /** With no graph, all that is known is whether the topic exists. */
  private answerFromGraph(topic: string, answer: (values: object) => void): void {
    const { capabilities } = this.greeting!;
    if (!capabilities.includes('clientPublish')) answer({ subscribers: [] });
    else if (this.subscribers) answer({ subscribers: this.subscribers.get(topic) ?? [] });
    else if (!capabilities.includes('connectionGraph')) answer({});
  }

  private updateGraph({ subscribedTopics, removedTopics }: ConnectionGraphUpdate): void {
    const subscribers = (this.subscribers ??= new Map());
    for (const { name, subscriberIds } of subscribedTopics) subscribers.set(name, subscriberIds);
    for (const name of removedTopics) subscribers.delete(name);
  }

  private subscribeToWanted(): void {
    const taken = new Set([...this.subscribed.values()].map(({ channel }) => channel.id));
    for (const channel of this.channels.values())
      if (this.wanted.get(channel.topic) === plainType(channel.schemaName) && !taken.has(channel.id))
        this.subscribed.set(this.client.subscribe(channel.id), { channel });
  }

  /** A definition in IDL is passed over for the standard one. */
  private decode(id: number, data: ArrayBufferView): void {
    const subscription = this.subscribed.get(id);
    if (!subscription) return;
    const { topic, encoding, schemaName, schema, schemaEncoding = 'ros2msg' } = subscription.channel;
    if (encoding !== 'cdr')
      return this.wire.complaint(`${topic} is written as ${encoding}, and only CDR is read. On ROS 1, use rosbridge`);
    subscription.read ??= cdrReader(plainType(schemaName), (schemaEncoding === 'ros2msg' && schema) || undefined);
    this.decoded.push([topic, subscription.read(data)]);
  }
}
