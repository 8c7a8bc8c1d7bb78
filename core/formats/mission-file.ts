import { Document, isScalar, visit } from 'yaml';
import type { Vehicle } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import { describeOnScreen } from '../mission/screen-words.ts';
import { startFaults, validateAndLay } from '../mission/validate.ts';
import { withMaps } from './map-parts.ts';
import { sigmaOfMapFile } from './maps/write-map.ts';
import { draftOf } from './mission-draft.ts';
import { isProfileFile, readProfile, withProfile } from './profile-file.ts';
import { loadPrior } from './scenery.ts';
import { besideFile, readBytes } from './files.ts';
import { decodeText } from './text.ts';
import { parseYaml, type YamlText } from './yaml-text.ts';

const LARGEST_MISSION_FILE = 2 * 2 ** 20;
const MAX_WARNINGS = 10;

/** The path of a file that a mission names. */
type Locate = (named: string) => string;

export interface MissionFileOptions {
  /** Accept a start inside the prior, for commands that do not start there. */
  anyStart?: boolean;
}

/** Reads and checks a YAML or JSON mission. The files that it names come back as absolute paths. */
export function readMission(file: string, { anyStart }: MissionFileOptions = {}): Mission {
  const { data, refuse } = parsed(textOf(file), file, (named) => besideFile(file, named));
  const { mission, faults } = validateAndLay(data);
  if (!mission || faults.length > 0) return refuse(faults);
  const whole = withFiles(mission, (named) => besideFile(file, named));
  const blocked = anyStart ? [] : startFaults(whole, loadPrior(whole));
  return blocked.length > 0 ? refuse(blocked) : whole;
}

/** As `readMission`, for the editor. The faults that it can show and mend go to `warn`, and only others are refused. */
export function readDraft(file: string, warn: (text: string) => void): Mission {
  return parseDraft(textOf(file), file, warn, (named) => besideFile(file, named));
}

export function parseDraft(text: string, file: string, warn: (text: string) => void, locate: Locate): Mission {
  const { data, refuse } = parsed(text, file, locate);
  const { mission, faults } = validateAndLay(data);
  const draft = withFiles(mission ?? draftOf(data) ?? refuse(faults), locate);
  for (const fault of (faults.length > 0 ? faults : startFaults(draft, loadPrior(draft))).slice(0, MAX_WARNINGS))
    warn(`${file}: ${describeOnScreen(fault, draft)}`);
  return draft;
}

export function writeMission(mission: Mission): string {
  const document = new Document(mission, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

function textOf(file: string): string {
  return decodeText(readBytes(file, LARGEST_MISSION_FILE));
}

/** The file's keys, with those of the profile file that it names. */
function parsed(text: string, file: string, locate: Locate): YamlText {
  const yaml = parseYaml(text, file, 'a mission is a set of keys, such as bounds, start and goals');
  const own = yaml.data.vehicle as Partial<Vehicle> | undefined;
  if (isProfileFile(own?.profile)) yaml.data.vehicle = withProfile(own, readProfile(locate(own.profile)));
  return yaml;
}

function withFiles(written: Mission, locate: Locate): Mission {
  const mission = withMaps(written, locate);
  const sigma = mission.prior.sigma ?? (mission.prior.file && sigmaOfMapFile(mission.prior.file));
  if (sigma) mission.prior.sigma = sigma;
  return mission;
}
