import type { LineReaderOptions } from '../formats/lines.ts';

/** A topic of an MCAP file or a bag. */
export interface Topic {
  name: string;
  /** Such as nav_msgs/Odometry. */
  type: string;
  /** How its messages are written: ros1, cdr, json or something else. */
  encoding: string;
  /** In the .msg language, if it has one. */
  definition?: string;
}

export interface ContainerListener {
  /** `time` is when it was logged, s. `data` is valid only during the call. */
  message(topic: Topic, time: number, data: Uint8Array): void;
  metadata?(name: string, values: Map<string, string>): void;
}

/** Streams a container from its start, needing no index, so that one which was cut short can be read too. */
export type ContainerReader = (file: string, listener: ContainerListener, options: LineReaderOptions) => Promise<void>;
