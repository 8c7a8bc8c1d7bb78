import { crc32 } from 'node:zlib';
import { McapStreamReader, Opcode } from '@mcap/core';
import { plainType } from '../link/ros/dialect.ts';
import { ByteFile } from './byte-file.ts';
import type { ContainerReader, Topic } from './container.ts';
import { cutShort } from './log.ts';
import { Unpacker } from './unpack.ts';

export const MCAP_MAGIC = '\x89MCAP0\r\n';
/** An opcode and a length. */
const RECORD_HEAD = 9;
const WANTED = [Opcode.SCHEMA, Opcode.CHANNEL, Opcode.MESSAGE, Opcode.METADATA];

/** The library parses each record. Chunks are opened here, to bound their size and to save what a cut one holds. */
export const readMcap: ContainerReader = async (name, listener, { onProgress, warn }) => {
  const file = new ByteFile(name, onProgress);
  const unpacker = new Unpacker(file);
  const [schemas, topics] = [new Map<number, Pick<Topic, 'type' | 'definition'>>(), new Map<number, Topic>()];
  const reader = new McapStreamReader({ noMagicPrefix: true });

  function parse(records: Buffer): void {
    reader.append(records);
    for (let record; (record = file.guarded(() => reader.nextRecord()));)
      if (record.type === 'Schema') {
        const definition = /^ros[12]msg$/.test(record.encoding) ? Buffer.from(record.data).toString() : undefined;
        schemas.set(record.id, { type: plainType(record.name), definition });
      } else if (record.type === 'Channel' && !topics.has(record.id))
        topics.set(record.id, {
          name: record.topic,
          encoding: record.messageEncoding,
          type: 'no schema',
          ...schemas.get(record.schemaId),
        });
      else if (record.type === 'Metadata') listener.metadata?.(record.name, record.metadata);
      else if (record.type === 'Message')
        listener.message(
          topics.get(record.channelId) ?? file.refuse('a message has no channel'),
          Number(record.logTime) / 1e9,
          record.data,
        );
      else if (record.type === 'Unknown' && record.opcode === 0) file.refuse('it is damaged (a chunk holds zeros)');
  }

  function open(chunk: Buffer, isCut: boolean): Buffer {
    const methodEnd = chunk.length >= 32 ? 32 + chunk.readUInt32LE(28) : Infinity;
    if (methodEnd + 8 > chunk.length)
      return isCut ? Buffer.alloc(0) : file.refuse('it is damaged (a chunk has no contents)');
    const packed = chunk.subarray(methodEnd + 8, methodEnd + 8 + Number(chunk.readBigUInt64LE(methodEnd)));
    const records = unpacker.unpack(
      chunk.toString('latin1', 32, methodEnd),
      packed,
      Number(chunk.readBigUInt64LE(16)),
      isCut,
    );
    const checksum = chunk.readUInt32LE(24);
    return isCut || checksum === 0 || checksum === crc32(records)
      ? records
      : file.refuse('it is damaged (a chunk fails its checksum)');
  }

  try {
    for (file.at = MCAP_MAGIC.length; ; await file.breathe()) {
      const head = file.take(RECORD_HEAD);
      if (head[0] === Opcode.FOOTER) return;
      // A machine that loses power can leave zeros where the rest should be.
      if (head.length < RECORD_HEAD || head[0] === 0) return warn?.(cutShort(name, file.at));
      const length = Number(head.readBigUInt64LE(1));
      const isCut = file.at + length > file.size;
      if (head[0] === Opcode.CHUNK) parse(open(file.take(length), isCut));
      else if (WANTED.includes(head[0]) && !isCut) parse(Buffer.concat([head, file.take(length)]));
      else file.at = Math.min(file.size, file.at + length);
    }
  } finally {
    file.close();
  }
};
