import { appendFileSync, closeSync, existsSync, mkdirSync, openSync, readSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Mission } from '../mission/schema.ts';
import { LARGEST_MAP_FILE } from './maps/source.ts';
import { besideFile, readBytes, UPLOAD_MARK } from './files.ts';
import { decodeText } from './text.ts';
import { parseYaml } from './yaml-text.ts';

/** The keys of a mission that may name a map. */
export const MAP_ROLES = ['prior', 'world'] as const;
export type MapRole = (typeof MAP_ROLES)[number];

/** `mission` with each map that it names renamed. */
export function withMaps(mission: Mission, rename: (file: string, role: MapRole) => string): Mission {
  const renamed = { ...mission };
  for (const role of MAP_ROLES) {
    const file = mission[role]?.file;
    if (typeof file === 'string') Object.assign(renamed, { [role]: { ...mission[role], file: rename(file, role) } });
  }
  return renamed;
}

/** A map file, and the files that are read with it: a ROS map's image, a glTF's buffers, a .prj. Those that exist. */
export function partsOfMap(file: string): string[] {
  if (!existsSync(file)) return [];
  const projection = ['.prj', '.PRJ'].map((ending) => file.replace(/\.\w+$/, ending)).filter(existsSync);
  const named = namedBy(file).map((name) => besideFile(file, name));
  return [...new Set([file, ...named, ...projection.slice(0, 1), `${file}.aux.xml`])].filter(existsSync);
}

function namedBy(file: string): string[] {
  const ending = extname(file).toLowerCase();
  if (!['.yaml', '.yml', '.gltf', '.glb'].includes(ending)) return [];
  try {
    const bytes = readBytes(file, LARGEST_MAP_FILE);
    if (ending.startsWith('.y')) return [String(parseYaml(decodeText(bytes), file, '').data.image)];
    const json = bytes.toString('latin1', 0, 4) === 'glTF' ? bytes.subarray(20, 20 + bytes.readUInt32LE(12)) : bytes;
    const { buffers = [] } = JSON.parse(decodeText(json)) as { buffers?: { uri?: string }[] };
    return buffers.flatMap(({ uri }) => (uri && !uri.startsWith('data:') ? [decodeURIComponent(uri)] : []));
  } catch {
    // A damaged map is carried as it is, and its reader says what is wrong with it.
    return [];
  }
}

/** The name of a part among the others, once they are all in one folder. It leads nowhere else. */
export function partName(path: string): string {
  return basename(path.replaceAll('\\', '/')).replace(/^\.{0,2}$|[:\0]/g, '_');
}

/** Makes a folder whose files can name only each other, by `partName`. */
export function makeClosedFolder(folder: string): string {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, UPLOAD_MARK), '');
  return folder;
}

/** Adds bytes to the end of a part in such a folder. */
export function appendToPart(folder: string, name: string, bytes: Uint8Array): void {
  appendFileSync(join(makeClosedFolder(folder), partName(name)), bytes);
}

/** A file in pieces of up to `size` bytes. An empty file has one. */
export function* piecesOf(file: string, size: number): Generator<Buffer> {
  const descriptor = openSync(file, 'r');
  try {
    for (let isFirst = true; ; isFirst = false) {
      const piece = Buffer.allocUnsafe(size);
      const length = readSync(descriptor, piece);
      if (length > 0 || isFirst) yield piece.subarray(0, length);
      if (length === 0) return;
    }
  } finally {
    closeSync(descriptor);
  }
}
