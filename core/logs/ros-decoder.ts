import rosmsg from '@foxglove/rosmsg';
import { MessageReader as Ros1Reader } from '@foxglove/rosmsg-serialization';
import { cdrReader, standardDefinitions, type Message } from '../link/ros/cdr.ts';
import type { Topic } from './container.ts';

export type { Message };
export type Decode = (topic: Topic, data: Uint8Array) => Message | undefined;

/** Bags without definitions are of Humble or before. */
export function isDecodable({ encoding, definition, type }: Topic): boolean {
  if (encoding === 'json') return true;
  return definition ? ['ros1', 'cdr'].includes(encoding) : encoding === 'cdr' && standardDefinitions(type).length > 0;
}

/** Decodes the messages of one log. Of one that it cannot, it says so and returns undefined. */
export function decoder(warn: (text: string) => void): Decode {
  const readers = new WeakMap<Topic, (data: Uint8Array) => Message>();
  return (topic, data) => {
    try {
      if (!readers.has(topic)) readers.set(topic, readerOf(topic));
      return readers.get(topic)!(data);
    } catch {
      return void warn(`left out messages on ${topic.name} that could not be decoded`);
    }
  };
}

function readerOf({ encoding, definition, type }: Topic): (data: Uint8Array) => Message {
  if (encoding === 'json') return (data) => JSON.parse(Buffer.from(data).toString()) as Message;
  if (encoding === 'cdr') return cdrReader(type, definition || undefined);
  const reader = new Ros1Reader(rosmsg.parse(definition!));
  return (data) => reader.readMessage<Message>(data);
}
