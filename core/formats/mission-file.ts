import { Document, isScalar, visit } from 'yaml';
import { InputError } from '../mission/input-error.ts';
import type { Vehicle } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import { startFaults, validateAndLay } from '../mission/validate.ts';
import { sigmaOfMapFile } from './maps/write-map.ts';
import { isProfileFile, readProfile, withProfile } from './profile-file.ts';
import { loadPrior } from './scenery.ts';
import { besideFile, readBytes } from './files.ts';
import { decodeText } from './text.ts';
import { parseYaml } from './yaml-text.ts';

const LARGEST_MISSION_FILE = 2 * 2 ** 20;

export interface MissionFileOptions {
  /** Accept a start inside the prior, for commands that do not start there. */
  anyStart?: boolean;
}

/** Reads and checks a YAML or JSON mission. The files that it names come back as absolute paths. */
export function readMission(file: string, options: MissionFileOptions = {}): Mission {
  return parseMission(decodeText(readBytes(file, LARGEST_MISSION_FILE)), file, options);
}

/** As `readMission`, for a file that came without its folder. Such a mission cannot name other files. */
export function parseMissionBytes(bytes: Uint8Array, name: string): Mission {
  if (bytes.length > LARGEST_MISSION_FILE) throw new InputError(`${name}: is larger than the limit of 2 MiB`);
  return parseMission(decodeText(bytes), name, { detached: true });
}

export function writeMission(mission: Mission): string {
  const document = new Document(mission, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

function parseMission(
  text: string,
  file: string,
  { anyStart, detached }: MissionFileOptions & { detached?: boolean },
): Mission {
  const { data, refuse } = parseYaml(text, file, 'a mission is a set of keys, such as bounds, start and goals');
  const own = data.vehicle as Partial<Vehicle> | undefined;
  if (isProfileFile(own?.profile)) {
    if (detached)
      refuse([
        {
          path: ['vehicle', 'profile'],
          message: 'a mission with a profile file is added with Import, or "searoom import"',
        },
      ]);
    data.vehicle = withProfile(own, readProfile(besideFile(file, own.profile)));
  }
  const { mission, faults } = validateAndLay(data);
  if (!mission || faults.length > 0) return refuse(faults);
  const linked = (['prior', 'world'] as const).find((part) => mission[part].file !== undefined);
  if (detached && linked)
    refuse([
      { path: [linked, 'file'], message: 'a mission with a map file is added with Import, or "searoom import"' },
    ]);
  for (const part of [mission.prior, mission.world])
    if (part.file !== undefined) part.file = besideFile(file, part.file);
  const sigma = mission.prior.sigma ?? (mission.prior.file && sigmaOfMapFile(mission.prior.file));
  if (sigma) mission.prior.sigma = sigma;
  const blocked = anyStart ? [] : startFaults(mission, loadPrior(mission));
  return blocked.length > 0 ? refuse(blocked) : mission;
}
