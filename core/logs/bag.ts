import { ByteFile, LARGEST_RECORD } from './byte-file.ts';
import type { ContainerReader, Topic } from './container.ts';
import { cutShort } from './log.ts';
import { Unpacker } from './unpack.ts';

export const BAG_MAGIC = '#ROSBAG V';
const [MESSAGE, BAG_HEADER, CHUNK, CHUNK_INFO, CONNECTION] = [2, 3, 5, 6, 7];

type Fields = Record<string, Buffer | undefined>;
interface BagRecord {
  header: Fields;
  data: Buffer;
  isCut: boolean;
}

/** A ROS 1 bag. The readers that exist need its index, which is the first thing that a crash loses. */
export const readBag: ContainerReader = async (name, listener, { onProgress, warn }) => {
  const file = new ByteFile(name, onProgress);
  const [unpacker, topics] = [new Unpacker(file), new Map<number, Topic>()];
  let chunksUnlisted = Infinity;
  const number = (field: Buffer | undefined, at: number = 0): number =>
    field && field.length >= at + 4 ? field.readUInt32LE(at) : file.refuse('it is damaged (a record lacks a field)');

  function use({ header, data }: BagRecord): void {
    const kind = header.op?.[0] ?? file.refuse('it is damaged (a record has no kind)');
    if (kind === BAG_HEADER && header.index_pos?.some(Boolean)) chunksUnlisted = number(header.chunk_count);
    if (kind === CHUNK_INFO) chunksUnlisted--;
    if (kind === CONNECTION && !topics.has(number(header.conn))) {
      const { type, message_definition } = fieldsOf(data);
      topics.set(number(header.conn), {
        name: String(header.topic),
        type: String(type),
        encoding: 'ros1',
        definition: message_definition?.toString(),
      });
    }
    const topic = kind === MESSAGE ? topics.get(number(header.conn)) : undefined;
    if (topic) listener.message(topic, number(header.time) + number(header.time, 4) / 1e9, data);
  }

  function open({ header, data, isCut }: BagRecord): void {
    const method = String(header.compression);
    // A chunk that was never closed claims to be empty, and its contents are the rest of the file.
    const isOpen = data.length === 0 && method !== 'none';
    const records = isOpen
      ? unpacker.unpack(method, file.take(Infinity), LARGEST_RECORD / 8, true)
      : unpacker.unpack(method, data, number(header.size), isCut);
    let at = 0;
    const take = (length: number): Buffer => records.subarray(at, (at += length));
    for (let record; (record = nextRecord(take)) && !record.isCut;) use(record);
  }

  try {
    const version = file.take(13).toString('latin1', BAG_MAGIC.length).trim();
    if (version !== '2.0') file.refuse(`it is a bag of version ${version}, and only 2.0 can be read`);
    for (let record; (record = nextRecord((length) => file.take(length))); await file.breathe())
      if (record.header.op?.[0] === CHUNK) open(record);
      else if (!record.isCut) use(record);
    if (chunksUnlisted > 0) warn?.(cutShort(name, file.at));
  } finally {
    file.close();
  }
};

/** Undefined at the end, or at the zeros that a loss of power can leave. */
function nextRecord(take: (length: number) => Buffer): BagRecord | undefined {
  const lengthOf = (bytes: Buffer): number | undefined => (bytes.length === 4 ? bytes.readUInt32LE() : undefined);
  const headerLength = lengthOf(take(4));
  if (!headerLength) return undefined;
  const [header, length] = [fieldsOf(take(headerLength)), lengthOf(take(4))];
  if (length === undefined) return undefined;
  const data = take(length);
  return { header, data, isCut: data.length < length };
}

/** Each field is a length, and then name=value. */
function fieldsOf(bytes: Buffer): Fields {
  const fields = Object.create(null) as Fields;
  for (let at = 0, count = 0; at + 4 < bytes.length && count < 100; count++) {
    const field = bytes.subarray(at + 4, (at += 4 + bytes.readUInt32LE(at)));
    const sign = field.indexOf('=');
    fields[field.toString('latin1', 0, Math.min(sign, 40))] = field.subarray(sign + 1);
  }
  return fields;
}
