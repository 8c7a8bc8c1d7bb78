import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { readMission } from '../formats/mission-file.ts';
import { loadPrior } from '../formats/scenery.ts';
import { InputError } from '../mission/input-error.ts';
import { isSame } from '../mission/merge-edits.ts';
import { missionSchema, type Mission } from '../mission/schema.ts';
import type { Fault } from '../mission/fault.ts';
import { describeOnScreen } from '../mission/screen-words.ts';
import { startFaults, validateMission } from '../mission/validate.ts';
import type { StoredMission } from '../store/records.ts';
import type { Store } from '../store/store.ts';
import { packagePath } from '../package/package-root.ts';

const FIRST_EXAMPLE = 'breakwater.yaml';

export interface Example {
  mission: Mission;
  /** The comment that heads its file. */
  about: string;
  /** An address on the station. */
  picture?: string;
}

export interface Saved {
  /** The latest. */
  revision: number;
  /** Another edit came first. Nothing was stored, and this is what that edit made. */
  newer?: Mission;
}

/** The missions that a page works on. A page can name only the database's maps, and files that came to it in a stored mission or run. */
export class MissionLibrary {
  private readonly store: Store;
  private readonly files = new Set<string>();

  constructor(store: Store) {
    this.store = store;
    if (store.setting('seeded')) return;
    store.missions.add(readMission(packagePath('missions', FIRST_EXAMPLE)));
    store.saveSetting('seeded', true);
  }

  gallery(): Example[] {
    const names = readdirSync(packagePath('missions')).filter((name) => name.endsWith('.yaml'));
    return names.map((name) => {
      const [file, picture] = [packagePath('missions', name), `examples/${name.replace(/yaml$/, 'jpg')}`];
      return {
        mission: this.admit(readMission(file)),
        about: /^# *(.*)/.exec(readFileSync(file, 'utf8'))?.[1] ?? '',
        picture: existsSync(packagePath('dist', 'renderer', picture)) ? `/${picture}` : undefined,
      };
    });
  }

  blank(): Mission {
    return missionSchema.parse({
      name: 'New mission',
      bounds: { min: [-30, -30, -5], max: [30, 30, 0] },
      start: { position: [0, -20, -2] },
      goals: [{ position: [0, 20, -2], radius: 2 }],
      vehicle: { profile: 'auv' },
    });
  }

  get(id: number): StoredMission {
    const stored = this.store.missions.latest(id);
    if (!stored) throw new InputError(`there is no mission ${id}`);
    this.admit(stored.mission);
    return stored;
  }

  add(draft: Mission): number {
    this.requireFiles(draft.prior.file, draft.world.file);
    return this.store.missions.add(draft);
  }

  /** Two windows may bring the same edit, which waited in their browser, so an equal copy is not made twice. */
  keepConflicting(draft: Mission): string {
    const { missions } = this.store;
    const copy = { ...draft, name: `${draft.name.slice(0, 170)}, conflicting copy` };
    if (!missions.list().some(({ id, name }) => name === copy.name && isSame(missions.get(id), copy))) this.add(copy);
    return copy.name;
  }

  save({ id, mission, revision }: { id: number } & StoredMission): Saved {
    this.requireFiles(mission.prior.file, mission.world.file);
    const saved = this.store.missions.update(id, mission, revision);
    if (saved !== undefined) return { revision: saved };
    const latest = this.get(id);
    return { revision: latest.revision, newer: latest.mission };
  }

  /** Lets pages use the files that `mission` names. */
  admit(mission: Mission): Mission {
    for (const { file } of [mission.prior, mission.world]) if (file !== undefined) this.files.add(file);
    return mission;
  }

  /** Without `readPrior`, no file is read, which could hold up a live run. */
  faults(draft: Mission, readPrior: boolean = true): Fault[] {
    this.requireFiles(draft.prior.file, draft.world.file);
    const { mission, faults } = validateMission(draft);
    if (!mission || faults.length > 0 || !readPrior) return faults;
    try {
      return startFaults(mission, loadPrior(mission));
    } catch (error) {
      if (error instanceof InputError) return [{ path: ['prior', 'file'], message: error.message }];
      throw error;
    }
  }

  /** The draft as a valid mission, or an error that lists its faults in the screen's words. */
  validated(draft: Mission, readPrior: boolean = true): Mission {
    const faults = this.faults(draft, readPrior);
    if (faults.length > 0) throw new InputError(faults.map((fault) => describeOnScreen(fault, draft)).join('\n'));
    return validateMission(draft).mission!;
  }

  requireFiles(...files: (string | undefined)[]): void {
    for (const file of files)
      if (file !== undefined && !this.files.has(file) && !this.store.maps.owns(file))
        throw new InputError(`${file}: this file is not part of any stored mission`);
  }
}
