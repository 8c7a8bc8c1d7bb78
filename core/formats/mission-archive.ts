// A mission with its maps, as one zip file: mission.yaml, and a folder each for its prior's and its world's files.
import { unzipSync, zipSync, type UnzipFileInfo } from 'fflate';
import { copyFileSync, existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { appendToPart, makeClosedFolder, MAP_ROLES, partName, partsOfMap, withMaps } from './map-parts.ts';
import { parseDraft, writeMission } from './mission-file.ts';
import { readBytes } from './files.ts';
import { decodeText } from './text.ts';
import { writeWhole } from './write-whole.ts';

const MISSION = 'mission.yaml';
/** Packed or unpacked. */
const LARGEST_ARCHIVE = 2 ** 30;

export const isMissionArchive = (file: string): boolean => extname(file).toLowerCase() === '.zip';

export function writeMissionArchive(file: string, mission: Mission): void {
  const entries: Record<string, Uint8Array> = {};
  let size = 0;
  const packed = withMaps(mission, (map, role) => {
    for (const part of new Set([map, ...partsOfMap(map)]))
      size += (entries[`${role}/${partName(part)}`] = readBytes(part, LARGEST_ARCHIVE)).length;
    return `${role}/${partName(map)}`;
  });
  if (size > LARGEST_ARCHIVE) throw new InputError(`${file}: its maps are over the limit of 1 GiB; a backup has none`);
  writeWhole(file, zipSync({ [MISSION]: Buffer.from(writeMission(packed)), ...entries }, { level: 1 }));
}

/** Unpacks the maps into `folder`, and returns the mission that names them there. Its faults go to `warn`. */
export function readMissionArchive(file: string, folder: string, warn: (text: string) => void): Mission {
  const entries = unzipped(file);
  if (!entries[MISSION]) throw new InputError(`${file}: it holds no ${MISSION}, so it is not a saved mission`);
  for (const [name, bytes] of Object.entries(entries))
    if (name !== MISSION) appendToPart(join(folder, dirname(name)), name, bytes);
  return parseDraft(decodeText(entries[MISSION]), `${file}: ${MISSION}`, warn, (named) => {
    const unpacked = join(folder, dirname(named), partName(named));
    if (!Object.hasOwn(entries, named) || !existsSync(unpacked))
      throw new InputError(`${file}: it does not hold ${named}, which its mission names`);
    return unpacked;
  });
}

/** Writes a mission file. The maps that `isCopied` picks go into a folder beside it, and the others stay where they are. */
export function writeMissionBesideMaps(file: string, mission: Mission, isCopied: (map: string) => boolean): void {
  const written = withMaps(mission, (map, role) => {
    if (!isCopied(map)) return map;
    const folder = makeClosedFolder(`${file}.${role}`);
    for (const part of partsOfMap(map)) copyFileSync(part, join(folder, partName(part)));
    return `${basename(folder)}/${partName(map)}`;
  });
  writeWhole(file, writeMission(written));
}

function unzipped(file: string): Record<string, Uint8Array> {
  const bytes = readBytes(file, LARGEST_ARCHIVE);
  let size = 0;
  const filter = ({ name, originalSize }: UnzipFileInfo): boolean => {
    if (name !== MISSION && !(MAP_ROLES as readonly string[]).includes(dirname(name))) return false;
    if ((size += originalSize) > LARGEST_ARCHIVE)
      throw new InputError(`${file}: it unpacks to over the limit of 1 GiB`);
    return true;
  };
  try {
    return unzipSync(bytes, { filter });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${file}: it is damaged, or is not a .zip file (${(error as Error).message})`);
  }
}
