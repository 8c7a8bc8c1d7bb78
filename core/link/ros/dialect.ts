/** A message beyond this drops the connection, which is then made again. A cloud of a million points fits. */
export const LARGEST_MESSAGE = 48 * 2 ** 20;

/** A topic to listen to, and how, where the server gives a choice. */
export interface Subscription {
  topic: string;
  type: string;
  isBinary: boolean;
  /** The least milliseconds between its messages, and how many may wait on the vehicle. */
  throttle: number;
  queue: number;
}

/** `result` is false if there is no such service, or it failed. */
export interface ServiceAnswer {
  result: boolean;
  values?: unknown;
}

/** What a dialect has of its connection. */
export interface Wire {
  send(data: string | Uint8Array): void;
  /** A round trip of the socket itself. It answers `id` as a service that does not exist. */
  ping(id: number): void;
  message(topic: string, message: unknown): void;
  answer(id: number, answer: ServiceAnswer): void;
  unreadable(): void;
  /** The server has complained of something. */
  complaint(text: string): void;
}

/** One connection's way of saying things to a ROS vehicle. Types are written as in ROS 1, such as nav_msgs/Odometry. */
export interface Dialect {
  receive(data: Buffer, isBinary: boolean): void;
  subscribe(subscription: Subscription): void;
  unsubscribe(topic: string): void;
  advertise(topic: string, type: string): void;
  unadvertise(topic: string): void;
  publish(topic: string, message: object): void;
  call(id: number, service: string, args: object): void;
}

/** ROS 2 writes "nav_msgs/msg/Odometry". */
export const plainType = (type: string): string => type.replace('/msg/', '/');
export const ros2Type = (type: string): string => type.replace('/', '/msg/');
