import rosmsg from '@foxglove/rosmsg';
import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';
import { createRequire } from 'node:module';

export type Definitions = ReturnType<typeof rosmsg.parse>;
export type Message = Record<string, unknown>;

/** A type that comes with ROS 2 Humble, and then all that it uses. None if there is no such type. */
export function standardDefinitions(type: string): Definitions {
  // These take long to load, and most commands need none.
  const { ros2humble: known } = createRequire(import.meta.url)('@foxglove/rosmsg-msgs-common') as {
    ros2humble: Record<string, Definitions[number]>;
  };
  const names = new Set(Object.hasOwn(known, type) ? [type] : []);
  for (const name of names) for (const field of known[name].definitions) if (field.isComplex) names.add(field.type);
  return [...names].map((name) => known[name]);
}

/** `definition` is in the .msg language. Without one, the type is taken to be the standard one. */
export function cdrReader(type: string, definition?: string): (data: ArrayBufferView) => Message {
  const reader = new MessageReader(definitionsOf(type, definition));
  return (data) => reader.readMessage<Message>(data);
}

export function cdrWriter(type: string, definition?: string): (message: object) => Uint8Array {
  const writer = new MessageWriter(definitionsOf(type, definition));
  return (message) => writer.writeMessage(message);
}

function definitionsOf(type: string, definition: string | undefined): Definitions {
  return definition === undefined ? standardDefinitions(type) : rosmsg.parse(definition, { ros2: true });
}
