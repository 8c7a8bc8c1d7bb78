import { copyFileSync, existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { listed } from '../formats/account.ts';
import { MAP_ROLES, withMaps } from '../formats/map-parts.ts';
import { readHead } from '../formats/files.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { APPLICATION_ID } from './database.ts';
import { findLooseMap } from './loose-maps.ts';
import { rehearsalKey } from './rehearsal-key.ts';
import type { RunSummary } from './records.ts';
import { Store } from './store.ts';

interface RestoreOptions {
  warn(text: string): void;
  /** May throw, to cancel. */
  onProgress?: (share: number) => void;
}

/** How many were added. */
export interface Restored {
  missions: number;
  runs: number;
}

/** Where SQLite's header has the application's id. */
const ID_AT = 68;
const EVENTS_AT_ONCE = 200;
const MAX_NAMED = 5;

export function isBackup(file: string): boolean {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  const { head } = readHead(file, ID_AT + 4);
  return head.length === ID_AT + 4 && head.includes('SQLite format 3') && head.readUInt32BE(ID_AT) === APPLICATION_ID;
}

/** Adds the missions and runs of a backup that `store` lacks, or on a failure none. Nothing is replaced, in either. */
export function restoreBackup(store: Store, file: string, options: RestoreOptions): Promise<Restored> {
  return store.maps.withScratch(async (folder) => {
    // Opening a database brings it up to date, so a copy is opened.
    const copy = join(folder, 'backup.db');
    for (const ending of ['', '-wal']) if (existsSync(file + ending)) copyFileSync(file + ending, copy + ending);
    const added = { missions: [] as number[], runs: [] as number[] };
    let backup: Store | undefined;
    try {
      backup = new Store(copy);
      await copyOver(backup, store, file, added, options);
      return { missions: added.missions.length, runs: added.runs.length };
    } catch (error) {
      for (const id of added.missions) store.missions.delete(id);
      for (const id of added.runs) await store.runs.delete(id, true);
      const cause = backup ? error : (error as Error).cause;
      if (backup && !(error instanceof SyntaxError)) throw error;
      throw new InputError(`${file}: ${(cause as Error).message}. Nothing was restored.`);
    } finally {
      backup?.close();
    }
  });
}

async function copyOver(
  backup: Store,
  store: Store,
  file: string,
  added: { missions: number[]; runs: number[] },
  { warn, onProgress }: RestoreOptions,
): Promise<void> {
  /** The mission with its maps in `store`, where its rehearsal goes too. */
  function brought(mission: Mission): Mission {
    const found = (map: string): string => (backup.maps.owns(map) ? map : findLooseMap(resolve(file), map));
    const here = withMaps(mission, (map) => store.maps.fileOf(store.maps.keep(found(map))));
    for (const role of MAP_ROLES)
      if (here[role].file !== undefined && !store.maps.owns(here[role].file))
        warn(`${file}: it does not hold ${mission[role].file}, the map of "${mission.name}"`);
    const rehearsal = backup.setting(rehearsalKey(mission));
    if (rehearsal && !store.setting(rehearsalKey(here))) store.saveSetting(rehearsalKey(here), rehearsal);
    return here;
  }
  const missionKey = (mission: Mission): string => mission.name + rehearsalKey(mission);
  const runKey = ({ name, started, seed, link, duration }: RunSummary): string =>
    JSON.stringify([name, started, seed, link, duration]);
  const present = new Set([
    ...store.missions.list().map(({ id }) => missionKey(store.missions.get(id)!)),
    ...store.runs.list().map(runKey),
  ]);
  const [missions, runs] = [backup.missions.list().reverse(), backup.runs.list().reverse()];
  const known: string[] = [];

  for (const { id, updated } of missions) {
    onProgress?.(0);
    const mission = brought(backup.missions.get(id)!);
    if (present.has(missionKey(mission))) known.push(mission.name);
    else added.missions.push(store.missions.add(mission, updated));
  }
  for (const [index, summary] of runs.entries()) {
    if (present.has(runKey(summary))) {
      known.push(summary.name);
      continue;
    }
    const { id, seed, link, started } = summary;
    const run = store.runs.begin(brought(backup.runs.require(id).mission), seed, link, started);
    added.runs.push(run);
    for (const { finding, still } of backup.findings.whole(id)) store.findings.add(run, finding, still);
    for (const group of backup.video.groups(id)) {
      store.video.append(run, group);
      await nextTurn().then(() => onProgress?.(index / runs.length));
    }
    for (let from = 0; ; from += EVENTS_AT_ONCE) {
      const page = backup.runs.events(id, from, EVENTS_AT_ONCE);
      if (page.length < EVENTS_AT_ONCE) {
        store.runs.append(run, from, page, { ...summary, outcome: summary.outcome ?? 'interrupted' });
        break;
      }
      // If the process dies here, the run must not pass for the whole one at the next try.
      store.runs.append(run, from, page, { ...summary, outcome: null, duration: page[0].t });
      await nextTurn().then(() => onProgress?.(index / runs.length));
    }
  }
  restorePreferences(backup, store);
  if (known.length > 0) warn(`${file}: these are here already, and were not added again: ${named(known)}`);
  const binned = backup.bin.list().map(({ name }) => name);
  if (binned.length > 0)
    warn(`${file}: these are in its bin, and were left there: ${named(binned)}. To put them back, open it with --db`);
}

function named(names: string[]): string {
  const quoted = names.map((name) => `"${name}"`);
  return listed(quoted, MAX_NAMED);
}

/** Where both have a preference, or a link at one address, the store's stands. */
function restorePreferences(backup: Store, store: Store): void {
  const [theirs, ours] = [backup, store].map((each) => each.setting<{ links?: { url: string }[] }>('preferences'));
  const lacking = theirs?.links?.filter(({ url }) => !ours?.links?.some((link) => link.url === url)) ?? [];
  const links = lacking.length > 0 ? [...(ours?.links ?? []), ...lacking] : ours?.links;
  store.saveSetting('preferences', { ...theirs, ...ours, links });
}
