import { zipSync } from 'fflate';
import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { growBox, type Box } from '../autonomy/geometry/vector.ts';
import type { RunEvent } from '../events/events.ts';
import { mapWriterFor, sigmaComment } from '../formats/maps/write-map.ts';
import { writeQgcPlan } from '../formats/plans/qgc-plan.ts';
import { loadPrior } from '../formats/scenery.ts';
import { writeStreamed, writeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import type { Geographic } from '../mission/local-frame.ts';
import type { Mission } from '../mission/schema.ts';
import type { RehearsalSummary } from '../run/rehearsal-summary.ts';
import { storedRehearsal } from '../run/stored-rehearsals.ts';
import type { Store } from '../store/store.ts';
import { companionOf, EXPORT_KINDS } from './export-kinds.ts';
import { exportVideo } from './export-video.ts';
import { writeFindingsCsv, writeFindingsGeoJson } from './findings-files.ts';
import { writeNav2Map } from './nav2-map.ts';
import { writeReport } from './report.ts';
import { RunDigest } from './run-digest.ts';
import { writeRunMcap } from './run-mcap.ts';
import { writeTrackCsv, writeTrackGeoJson, writeTrackKml } from './tracks.ts';
import { writeTum } from './tum.ts';

export interface ExportOptions {
  /** For a mission that has none. */
  origin?: Geographic;
  /** For the report; by default the last one made of this mission in the app. */
  rehearsal?: RehearsalSummary;
  /** May throw, to cancel. */
  onProgress?: (share: number) => void;
}

const TURN_EVERY = 200;

/** Writes a run in the format that `file`'s ending names, replacing any file there. A failure leaves no part of one. */
export async function exportRun(store: Store, id: number, file: string, options: ExportOptions = {}): Promise<void> {
  const name = basename(file)
    .toLowerCase()
    .replace(/^findings\./, '.$&')
    .replace(/\.htm$/, '.html');
  const ending = Object.keys(EXPORT_KINDS).find((each) => name.endsWith(each));
  if (!ending)
    throw new InputError(`${file}: a run's export must end in one of ${Object.keys(EXPORT_KINDS).join(' ')}`);
  const stored = store.runs.require(id);
  const run = { ...stored, mission: { ...stored.mission, origin: stored.mission.origin ?? options.origin } };
  async function* events(): AsyncGenerator<RunEvent> {
    let count = 0;
    for (const event of store.runs.log<RunEvent>(id)) {
      if (count++ % TURN_EVERY === 0)
        await nextTurn().then(() => options.onProgress?.(event.t / (run.summary.duration || 1)));
      yield event;
    }
  }
  async function digested(): Promise<RunDigest> {
    const digest = new RunDigest(run, store.findings.list(id));
    for await (const event of events()) digest.add(event);
    return digest;
  }
  if (ending === '.mp4') return exportVideo(store, await digested(), file, options.onProgress);
  await writeStreamed(file, async (write) => {
    if (ending === '.mcap') return writeRunMcap(run, events(), write, store.findings.whole(id));
    if (ending === '.tum') {
      const poses = await writeTum(events());
      if (!poses) throw new InputError(`run ${id} has no scans, and a .tum file has a pose for each`);
      return write(poses);
    }
    const digest = await digested();
    if (ending === '.findings.csv') return write(writeFindingsCsv(digest));
    if (ending === '.findings.geojson') return write(writeFindingsGeoJson(digest, file));
    if (ending === '.html')
      return write(
        writeReport(
          digest,
          priorBoxes(run.mission),
          options.rehearsal ?? storedRehearsal(store, stored.mission),
          (finding) => store.findings.still(finding),
        ),
      );
    if (ending === '.bt' || ending === '.ply')
      return write(
        mapWriterFor(file)(ending === '.bt' ? digest.wholeTree() : digest.tree(), [sigmaComment(digest.mapSigma)]),
      );
    if (ending === '.yaml' || ending === '.zip') {
      const image = companionOf(file);
      const { yaml, pgm } = writeNav2Map(digest, priorBoxes(run.mission), basename(image ?? 'map.pgm'));
      if (image) writeWhole(image, pgm);
      return write(image ? yaml : zipSync({ 'map.yaml': Buffer.from(yaml), 'map.pgm': pgm }));
    }
    if (ending === '.csv') return write(writeTrackCsv(digest));
    if (digest.track.length === 0) throw new InputError(`run ${id} has no positions`);
    if (ending === '.plan')
      return write(
        writeQgcPlan(
          digest.mission,
          digest.track.map(({ position }) => position),
          file,
        ),
      );
    write((ending === '.kml' ? writeTrackKml : writeTrackGeoJson)(digest, file));
  });
}

/** A run from an older Searoom may have lost its prior's file, and still has a report. */
function priorBoxes(mission: Mission): Box[] {
  try {
    return loadPrior(mission).within(growBox(mission.bounds, 2));
  } catch {
    return mission.prior.boxes;
  }
}
