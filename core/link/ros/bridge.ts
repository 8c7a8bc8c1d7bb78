import { isDeepStrictEqual } from 'node:util';
import { WebSocket } from 'ws';
import { Reconnector, Requests } from '../retry.ts';
import { LinkError } from '../vehicle.ts';
import { LARGEST_MESSAGE, type Dialect, type ServiceAnswer, type Subscription, type Wire } from './dialect.ts';
import { Foxglove } from './foxglove.ts';
import { Rosbridge } from './rosbridge.ts';

const CONNECT_TIMEOUT_MS = 5000;
/** Nothing is queued behind this many unsent bytes: a command that cannot go now must not go later. */
const MAX_BUFFERED = 2 ** 18;
/** Calls that may wait for an answer: over a minute's worth. */
const MAX_CALLS = 800;
/** foxglove_bridge insists on one of its own. rosbridge chooses none, and a server that takes whatever comes first is no Foxglove. */
export const SUBPROTOCOLS = ['rosbridge', 'foxglove.sdk.v1', 'foxglove.websocket.v1'];

export interface BridgeListener {
  /** Also after each reconnection. */
  opened(): void;
  message(topic: string, message: unknown): void;
  warn(text: string): void;
  closed(): void;
}

/** A client of rosbridge or of foxglove_bridge, whichever is there. It reconnects by itself, and says nothing twice on a connection. */
export class Bridge {
  listener: BridgeListener | undefined;
  /** Complaints that came before anyone listened. */
  readonly unheard: string[] = [];
  private readonly url: string;
  private readonly reconnector = new Reconnector();
  private readonly requests = new Requests<number, ServiceAnswer>();
  private readonly calls = new Map<number, (answer: ServiceAnswer) => void>();
  private socket!: WebSocket;
  private session:
    { dialect: Dialect; subscribed: Map<string, Subscription>; advertised: Map<string, string> } | undefined;
  private nextId = 1;

  private constructor(url: string) {
    this.url = url;
  }

  static open(url: string): Promise<Bridge> {
    const bridge = new Bridge(url);
    bridge.dial();
    return new Promise((resolve, reject) => {
      const fail = (): void => {
        bridge.close();
        reject(
          new LinkError(
            `cannot connect to ${url}: nothing there speaks rosbridge or foxglove_bridge; check that the vehicle is running`,
          ),
        );
      };
      bridge.socket.once('error', fail).once('open', () => {
        bridge.socket.off('error', fail);
        resolve(bridge);
      });
    });
  }

  /** On ROS 2, each request to rosbridge makes and destroys a subscription in DDS, so only a change is sent. */
  subscribe(subscription: Subscription): void {
    const { session } = this;
    if (!session || isDeepStrictEqual(session.subscribed.get(subscription.topic), subscription)) return;
    session.subscribed.set(subscription.topic, subscription);
    session.dialect.subscribe(subscription);
  }

  /** rosbridge matches its quality of service to the publishers of the moment, so one that starts later may need this. */
  subscribeAfresh(subscription: Subscription): void {
    if (this.session?.subscribed.delete(subscription.topic)) this.session.dialect.unsubscribe(subscription.topic);
    this.subscribe(subscription);
  }

  advertise(topic: string, type: string): void {
    const { session } = this;
    if (!session || session.advertised.get(topic) === type) return;
    if (session.advertised.has(topic)) session.dialect.unadvertise(topic);
    session.advertised.set(topic, type);
    session.dialect.advertise(topic, type);
  }

  publish(topic: string, type: string, message: object): void {
    this.advertise(topic, type);
    if (this.socket.bufferedAmount < MAX_BUFFERED) this.session?.dialect.publish(topic, message);
  }

  /** Calls a service that takes no arguments, again and again until it answers. */
  call(service: string): Promise<ServiceAnswer> {
    const key = this.nextId++;
    return this.requests.ask(key, service, () => this.probe(service, (answer) => this.requests.answer(key, answer)));
  }

  /** Calls it once. */
  probe(service: string, answered: (answer: ServiceAnswer) => void, args: object = {}): void {
    const id = this.nextId++;
    if (this.calls.set(id, answered).size > MAX_CALLS) this.calls.delete(this.calls.keys().next().value!);
    if (this.socket.bufferedAmount < MAX_BUFFERED) this.session?.dialect.call(id, service, args);
  }

  /** Drops a connection that has gone quiet or deaf, and makes a new one. */
  hangUp(): void {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.terminate();
  }

  close(): void {
    const { socket } = this;
    this.listener = this.session = undefined;
    this.reconnector.stop();
    this.requests.abandon('the link was closed');
    socket.close();
    setTimeout(() => socket.terminate(), 500).unref();
  }

  private dial(): void {
    const options = { maxPayload: LARGEST_MESSAGE, handshakeTimeout: CONNECT_TIMEOUT_MS };
    const socket = (this.socket = new WebSocket(this.url, SUBPROTOCOLS, options));
    const wire = this.wireOf(socket);
    let wasOpen = false;
    // A server may choose no subprotocol, but ws would take that for an error.
    socket.on('upgrade', ({ headers }) => (headers['sec-websocket-protocol'] ||= SUBPROTOCOLS[0]));
    socket.on('error', () => wasOpen && wire.unreadable());
    socket.on('open', () => {
      const dialect = socket.protocol === SUBPROTOCOLS[0] ? new Rosbridge(wire) : new Foxglove(wire);
      [wasOpen, this.session] = [true, { dialect, subscribed: new Map(), advertised: new Map() }];
      socket.on('message', (data: Buffer, isBinary) => dialect.receive(data, isBinary));
      this.reconnector.succeeded();
      this.listener?.opened();
    });
    socket.on('pong', (data) => wire.answer(Number(data), { result: false, values: 'there is no such service' }));
    socket.on('close', () => {
      this.session = undefined;
      if (wasOpen) this.listener?.closed();
      this.reconnector.later(() => this.dial());
    });
  }

  private wireOf(socket: WebSocket): Wire {
    const isOpen = (): boolean => socket.readyState === WebSocket.OPEN;
    const warn = (text: string): void => void (this.listener ? this.listener.warn(text) : this.unheard.push(text));
    return {
      send: (data) => isOpen() && socket.send(data),
      ping: (id) => isOpen() && socket.ping(String(id)),
      message: (topic, message) => this.listener?.message(topic, message),
      answer: (id, answer) => {
        const answered = this.calls.get(id);
        this.calls.delete(id);
        answered?.(answer);
      },
      unreadable: () => this.listener?.warn('Ignored a message that could not be read'),
      complaint: (text) => warn(`The vehicle’s bridge: ${text}`),
    };
  }
}
