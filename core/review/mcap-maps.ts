// A run's maps in its MCAP file: attachments named ROLE/FILE, ahead of the events. A large file is several in a row.
import { join } from 'node:path';
import { McapStreamReader, Opcode, type McapWriter } from '@mcap/core';
import { appendToPart, MAP_ROLES, partName, partsOfMap, piecesOf, withMaps } from '../formats/map-parts.ts';
import { ByteFile } from '../logs/byte-file.ts';
import { MCAP_MAGIC } from '../logs/mcap.ts';
import type { Mission } from '../mission/schema.ts';

const PIECE = 64 * 2 ** 20;
/** An opcode and a length. */
const RECORD_HEAD = 9;

/** The mission as the file holds it, naming its attachments. */
export function namingAttachments(mission: Mission): Mission {
  return withMaps(mission, (file, role) => `${role}/${partName(file)}`);
}

export async function attachMaps(writer: McapWriter, mission: Mission, time: bigint): Promise<void> {
  for (const role of MAP_ROLES)
    for (const part of mission[role].file === undefined ? [] : partsOfMap(mission[role].file))
      for (const data of piecesOf(part, PIECE)) {
        const name = `${role}/${partName(part)}`;
        await writer.addAttachment({
          name,
          data,
          logTime: time,
          createTime: time,
          mediaType: 'application/octet-stream',
        });
      }
}

/** Writes the attached maps into `folder`, and returns where each attachment is. A file that ends among them has none. */
export function detachMaps(name: string, folder: string): Map<string, string> {
  const [file, reader] = [new ByteFile(name), new McapStreamReader({ noMagicPrefix: true })];
  const detached = new Map<string, string>();
  try {
    for (file.at = MCAP_MAGIC.length; ;) {
      const head = Buffer.from(file.take(RECORD_HEAD));
      if (head.length < RECORD_HEAD) return new Map();
      if (![Opcode.HEADER, Opcode.METADATA, Opcode.ATTACHMENT].includes(head[0])) return detached;
      const length = Number(head.readBigUInt64LE(1));
      if (file.at + length > file.size) return new Map();
      reader.append(Buffer.concat([head, file.take(length)]));
      const record = file.guarded(() => reader.nextRecord());
      const role = record?.type === 'Attachment' && MAP_ROLES.find((each) => record.name.startsWith(`${each}/`));
      if (!role) continue;
      appendToPart(join(folder, role), record.name, record.data);
      detached.set(record.name, join(folder, role, partName(record.name)));
    }
  } finally {
    file.close();
  }
}
