import { AccountLines } from '../formats/account.ts';
import { isMissionArchive, readMissionArchive, writeMissionBesideMaps } from '../formats/mission-archive.ts';
import { readDraft } from '../formats/mission-file.ts';
import { addAreas } from '../formats/plans/add-areas.ts';
import { readPlan } from '../formats/plans/read-plan.ts';
import type { PlanOptions } from '../formats/plans/route.ts';
import { isProfileFile, readProfile } from '../formats/profile-file.ts';
import { logKindOf } from '../logs/open-log.ts';
import { InputError } from '../mission/input-error.ts';
import { PROFILES, vehicleOfProfile, type ProfileName, type Vehicle } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import { isBackup, restoreBackup, type Restored } from '../store/restore.ts';
import type { Store } from '../store/store.ts';
import { importLog } from './import-log.ts';
import { restoreRun } from './run-mcap-import.ts';

export interface ImportOptions {
  /** A built-in profile, or a file. */
  profile?: string;
  columns?: string;
  resolution?: number;
  maxRange?: number;
  topic?: string;
  localise?: boolean;
  system?: number;
  crs?: string;
  areas?: PlanOptions['areas'];
  /** The mission to add the file's fences and zones to: a stored one's number or name, or a file. */
  into?: string;
  /** A mission is written to this file as well. */
  out?: string;
  /** A plan's faults are given in the screen's words, and not as key paths. */
  onScreen?: boolean;
  /** May throw, to cancel. */
  onProgress?: (share: number) => void;
}

/** `notes` say what was assumed or left out, and `used` what was read. */
export type Imported = (
  { mission: string; id: number; goals: number } | { run: number; duration_s: number; scans?: number } | Restored
) & { notes: string[]; used: string[] };

/** Stores a plan as a mission, a log as a run, or what a backup holds. If it fails or is cancelled, nothing is stored. */
export async function importFile(store: Store, file: string, options: ImportOptions = {}): Promise<Imported> {
  const account = new AccountLines();
  const settings = { ...options, ...account, vehicle: vehicleNamed(options.profile) };
  const kind = isBackup(file) ? 'backup' : logKindOf(file);
  if (options.localise && (!kind || kind === 'backup'))
    account.warn(`${file}: it is not a log, so there is nothing to localise`);
  if (!kind) return { ...(await importPlan(store, file, settings)), ...account.lines };
  if (options.into !== undefined || options.out !== undefined)
    throw new InputError(
      `${file}: it is a ${kind === 'backup' ? kind : 'log'}, and the options "into" and "out" are for plans and fences`,
    );
  if (kind === 'backup') return { ...(await restoreBackup(store, file, settings)), ...account.lines };
  const run =
    (kind === 'mcap' && (await restoreRun(store, file, settings))) ||
    (await importLog(store.runs, file, kind, settings));
  return { ...run, duration_s: store.runs.require(run.run).summary.duration, ...account.lines };
}

async function importPlan(
  { missions, maps }: Store,
  file: string,
  options: ImportOptions & PlanOptions,
): Promise<{ mission: string; id: number; goals: number }> {
  const target = options.into === undefined ? undefined : missionNamed(missions, options.into);
  const mission = target
    ? addAreas(target.mission, file, options)
    : isMissionArchive(file)
      ? await maps.withScratch((folder) => maps.unpack(maps.pack(readMissionArchive(file, folder, options.warn))))
      : readPlan(file, options);
  if (options.out !== undefined) writeMissionBesideMaps(options.out, mission, (map) => maps.owns(map));
  const { id, revision } = target?.stored ?? {};
  if (id !== undefined && missions.update(id, mission, revision!) === undefined)
    throw new InputError(`"${mission.name}" was edited while ${file} was read; import it again`);
  return { mission: mission.name, id: id ?? missions.add(mission), goals: mission.goals.length };
}

function missionNamed(
  missions: Store['missions'],
  name: string,
): { mission: Mission; stored?: { id: number; revision: number } } {
  if (/\.(ya?ml|json)$/i.test(name)) return { mission: readDraft(name, () => {}) };
  const ids = missions.list().flatMap((each) => (each.name === name || String(each.id) === name ? [each.id] : []));
  if (ids.length === 1) {
    const { mission, revision } = missions.latest(ids[0])!;
    return { mission, stored: { id: ids[0], revision } };
  }
  throw new InputError(
    ids.length > 1
      ? `"${name}" may be any of the missions ${ids.join(', ')}; give its number`
      : `there is no stored mission "${name}"; give its number, its name or a .yaml file`,
  );
}

function vehicleNamed(profile: string | undefined): Vehicle | undefined {
  if (profile === undefined || isProfileFile(profile)) return profile === undefined ? undefined : readProfile(profile);
  if (Object.hasOwn(PROFILES, String(profile).toLowerCase()))
    return vehicleOfProfile(String(profile).toLowerCase() as ProfileName);
  throw new InputError(
    `the profile "${String(profile)}" is not a .yaml file, or one of ${Object.keys(PROFILES).join(', ')}`,
  );
}
