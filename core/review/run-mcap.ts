import { zstdCompressSync } from 'node:zlib';
import { McapWriter } from '@mcap/core';
import { lazily } from '../formats/lazily.ts';
import type { Finding, StoredRun } from '../store/records.ts';
import type { RunEvent } from '../events/events.ts';
import { packageFacts } from '../package/package-root.ts';
import { foxgloveMessages } from './foxglove.ts';
import { attachMaps, namingAttachments } from './mcap-maps.ts';
import { OWN_MCAP } from './run-mcap-import.ts';

/** Writes a run as MCAP: its maps, its findings, every event as it is stored, and what Foxglove's own schemas can show. */
export async function writeRunMcap(
  { summary, mission }: StoredRun,
  events: Iterable<RunEvent> | AsyncIterable<RunEvent>,
  write: (bytes: Uint8Array) => void,
  findings: Iterable<{ finding: Finding; still?: Buffer }> = [],
): Promise<void> {
  const schemas = lazily('@foxglove/schemas/jsonschema') as Record<string, object>;
  let position = 0n;
  const writer = new McapWriter({
    writable: {
      position: () => position,
      write: async (bytes) => void (write(bytes), (position += BigInt(bytes.length))),
    },
    compressChunk: (chunk) => ({ compression: 'zstd', compressedData: zstdCompressSync(chunk) }),
  });
  const json = (value: unknown): Buffer => Buffer.from(JSON.stringify(value));
  const channels = new Map<string, number>();
  let sequence = 0;

  async function add(topic: string, schema: string | undefined, logTime: bigint, message: object): Promise<void> {
    if (!channels.has(topic)) {
      const name = schema ? `foxglove.${schema}` : 'searoom.Event';
      const schemaId = await writer.registerSchema({
        name,
        encoding: 'jsonschema',
        data: json(schema ? schemas[schema] : EVENT_SCHEMA),
      });
      channels.set(
        topic,
        await writer.registerChannel({ schemaId, topic, messageEncoding: 'json', metadata: new Map() }),
      );
    }
    await writer.addMessage({
      channelId: channels.get(topic)!,
      sequence: sequence++,
      logTime,
      publishTime: logTime,
      data: json(message),
    });
  }

  await writer.start({ profile: '', library: `${OWN_MCAP.library} ${packageFacts().version}` });
  const metadata = {
    format: OWN_MCAP.format,
    summary: JSON.stringify(summary),
    mission: JSON.stringify(namingAttachments(mission)),
  };
  await writer.addMetadata({ name: OWN_MCAP.metadata, metadata: new Map(Object.entries(metadata)) });
  const [began, translate] = [BigInt(Date.parse(summary.started)) * 1_000_000n, foxgloveMessages(mission)];
  await attachMaps(writer, mission, began);
  for (const { finding, still } of findings)
    await add(OWN_MCAP.findings, undefined, began, { finding, still: still?.toString('base64') });
  for await (const event of events) {
    const time = began + BigInt(Math.round(event.t * 1e6)) * 1000n;
    const timestamp = { sec: Number(time / 1_000_000_000n), nsec: Number(time % 1_000_000_000n) };
    await add(OWN_MCAP.events, undefined, time, event);
    for (const [topic, schema, message] of translate(event)) await add(topic, schema, time, { timestamp, ...message });
  }
  await writer.end();
}

/** Enough for a plot of the risk, the clearance or the speed. */
const EVENT_SCHEMA = {
  type: 'object',
  properties: {
    type: { type: 'string' },
    text: { type: 'string' },
    ...Object.fromEntries(
      ['t', 'risk', 'clearance', 'spentRisk', 'speed', 'heading', 'trackingError'].map((key) => [
        key,
        { type: 'number' },
      ]),
    ),
  },
};
