import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import { checked, parseJson } from '../formats/json-text.ts';
import type { LineReaderOptions } from '../formats/lines.ts';
import { besideFile, readHead } from '../formats/files.ts';
import { withMaps } from '../formats/map-parts.ts';
import { readMcap } from '../logs/mcap.ts';
import { InputError } from '../mission/input-error.ts';
import { missionSchema, type Mission } from '../mission/schema.ts';
import { findingSchema, stillSchema } from '../store/finding-schema.ts';
import { asFlown } from '../store/format-1.ts';
import { OUTCOME_NAMES, type RunFigures } from '../store/records.ts';
import type { Store } from '../store/store.ts';
import { eventSchema } from '../events/event-schema.ts';
import type { RunEvent } from '../events/events.ts';
import { tallyRisk } from '../events/recorder.ts';
import { detachMaps } from './mcap-maps.ts';

/** The header's `library`, the name of the metadata, and the topics, of the MCAP files that we write. */
export const OWN_MCAP = {
  library: 'Searoom',
  metadata: 'searoom',
  events: '/searoom/events',
  findings: '/searoom/findings',
  format: '3',
} as const;

/** How the mission is read, in each format that has been released. */
const MISSION_IN_FORMAT = new Map<string | undefined, z.ZodType<Mission>>([
  ['1', z.preprocess(asFlown, missionSchema)],
  ['2', missionSchema],
  [OWN_MCAP.format, missionSchema],
]);

const summarySchema = z.object({
  seed: z.int(),
  link: z.string().nullable(),
  started: z.iso.datetime(),
  outcome: z.enum(OUTCOME_NAMES).nullable(),
  duration: z.number(),
  length: z.number(),
  worstRisk: z.number(),
  riskUnknown: z.string().optional(),
});
const pinnedSchema = z.object({ finding: findingSchema, still: stillSchema.optional() });
const BATCH = 200;

/** Stores a run that Searoom exported. Undefined if the file is not one. */
export async function restoreRun(
  store: Store,
  file: string,
  options: LineReaderOptions,
): Promise<{ run: number } | undefined> {
  if (!readHead(file, 64).head.includes(OWN_MCAP.library)) return undefined;
  return store.maps.withScratch((folder) => storeRun(store, file, detachMaps(file, folder), options));
}

async function storeRun(
  { runs: store, findings }: Store,
  file: string,
  attached: Map<string, string>,
  options: LineReaderOptions,
): Promise<{ run: number } | undefined> {
  function locate(named: string): string {
    const map = attached.get(named) ?? besideFile(file, named);
    if (!existsSync(map)) options.warn?.(`${file}: it does not hold ${named}, so the run is shown without that map`);
    return map;
  }
  const read: RunFigures = { outcome: null, duration: 0, length: 0, worstRisk: 0 };
  let begun: { run: number; summary: z.infer<typeof summarySchema> } | undefined;
  let [batch, written, isCut] = [[] as RunEvent[], 0, false];
  let place: Vec3 | undefined;

  function begin(name: string, values: Map<string, string>): void {
    if (name !== OWN_MCAP.metadata || begun) return;
    const stored = MISSION_IN_FORMAT.get(values.get('format'));
    if (!stored)
      throw new InputError(`${file}: it has format ${values.get('format')}, from a newer Searoom; upgrade to open it`);
    const part = <Data>(key: string, schema: z.ZodType<Data>): Data =>
      parseJson(Buffer.from(values.get(key) ?? ''), `${file}: its ${key}`, schema);
    const [summary, mission] = [part('summary', summarySchema), withMaps(part('mission', stored), locate)];
    begun = { run: store.begin(mission, summary.seed, `file:${basename(file)}`), summary };
  }

  function flush(figures: RunFigures): void {
    store.append(begun!.run, written, batch, figures);
    [written, batch] = [written + batch.length, []];
  }

  function take(data: Uint8Array): void {
    const where = `${file}: event ${written + batch.length + 1}`;
    const event = parseJson(data, where, z.unknown()) as RunEvent;
    checked(event, where, eventSchema);
    if (event.t < read.duration) throw new InputError(`${where}: its time runs backward`);
    read.duration = event.t;
    tallyRisk(read, event);
    if (event.type === 'navigation')
      [read.length, place] = [read.length + distance(place ?? event.position, event.position), event.position];
    if (batch.push(event) >= BATCH) flush(read);
  }

  function hear(topic: string, data: Uint8Array): void {
    if (topic === OWN_MCAP.events) take(data);
    if (topic !== OWN_MCAP.findings) return;
    const { finding, still } = parseJson(data, `${file}: a finding`, pinnedSchema);
    findings.add(begun!.run, finding, still ? Buffer.from(still, 'base64') : undefined);
  }

  try {
    const warn = (text: string): void => ((isCut = true), options.warn?.(text));
    await readMcap(
      file,
      { metadata: begin, message: (topic, _, data) => begun && hear(topic.name, data) },
      { ...options, warn },
    );
    if (!begun) return undefined;
    const { run, summary } = begun;
    flush(
      isCut && read.duration < summary.duration
        ? { ...read, outcome: 'interrupted' }
        : { ...summary, outcome: summary.outcome ?? 'interrupted' },
    );
    store.setSource(run, summary.link, summary.started);
    return { run };
  } catch (error) {
    if (begun) await store.delete(begun.run, true);
    throw error;
  }
}
