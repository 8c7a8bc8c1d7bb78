import type Database from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { appendToPart, makeClosedFolder, partName, partsOfMap, piecesOf, withMaps } from '../formats/map-parts.ts';
import type { Mission } from '../mission/schema.ts';
import { MAP_NAME, mapNameOf } from './map-name.ts';

/** Bytes in one write, so that a live run elsewhere can write between them. */
const PIECE = 2 ** 20;
/** What is younger may be on its way into a mission, in another process. */
const GRACE_MS = 3600_000;

/** Every map name in a mission or a run, deleted ones too. */
const NAMES = `
  WITH stored(text) AS (SELECT body FROM missions UNION ALL SELECT mission FROM runs)
  SELECT DISTINCT text ->> role.value AS name FROM stored, json_each('["$.prior.file", "$.world.file"]') AS role
  WHERE CASE WHEN json_valid(text) THEN json_type(text, role.value) = 'text' END`;

/**
 * The maps that missions and runs name. The database holds each once, under the digest of its files. The readers want
 * files, so a map is unpacked beside the database when it is asked for. Nothing is lost with that folder.
 */
export class MapStore {
  readonly folder: string;
  private readonly db: Database.Database;

  constructor(db: Database.Database) {
    this.db = db;
    this.folder = `${resolve(db.name)}.files`;
  }

  /** A mission as it is stored. Its maps are taken into the database. */
  pack(mission: Mission): string {
    return JSON.stringify(withMaps(mission, (file) => this.keep(file)));
  }

  /** A stored mission, which names files that can be read. */
  unpack(text: string): Mission {
    return withMaps(JSON.parse(text) as Mission, (name) => this.fileOf(name));
  }

  /** Whether `file` is where this database unpacks a map. */
  owns(file: string): boolean {
    const name = mapNameOf(file);
    return name !== undefined && file === join(this.folder, name);
  }

  /** Takes in a map, and returns its name. One that is missing, or cannot be carried, keeps the name that it has. */
  keep(file: string): string {
    const known = mapNameOf(file);
    if (known && this.has(known.split('/')[0])) return known;
    const parts = partsOfMap(file);
    if (parts.length === 0 || new Set(parts.map(partName)).size < parts.length) return file;
    if (!parts.every((part) => statSync(part).isFile())) return file;
    const id = digestOf(parts);
    const note = this.db.prepare(
      'INSERT INTO maps VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET kept = excluded.kept, is_whole = max(is_whole, excluded.is_whole)',
    );
    const insert = this.db.prepare('INSERT OR REPLACE INTO map_pieces (map, file, sequence, body) VALUES (?, ?, ?, ?)');
    note.run(id, new Date().toISOString(), 0);
    for (const part of this.has(id) ? [] : parts) {
      let sequence = 0;
      for (const piece of piecesOf(part, PIECE)) insert.run(id, partName(part), sequence++, piece);
    }
    note.run(id, new Date().toISOString(), 1);
    return `${id}/${partName(file)}`;
  }

  /** Where the map of this name can be read. */
  fileOf(name: string): string {
    const [, id, main] = MAP_NAME.exec(name) ?? [];
    if (!id) return name;
    const file = join(this.folder, id, partName(main));
    try {
      if (!existsSync(file) && this.has(id)) this.writeOut(id);
    } catch (error) {
      // On a full disk a run must still open, and another process may have got there first.
      if (!(error as NodeJS.ErrnoException).syscall) throw error;
    }
    return file;
  }

  /** What missions and runs call their maps. */
  names(): string[] {
    return this.db.prepare<[], string>(NAMES).pluck().all();
  }

  /** Runs `remove`, and then removes the maps that only what it removed had named. */
  releasing(remove: () => void): void {
    const before = this.names();
    remove();
    const after = new Set(this.names().map(idOf));
    for (const id of before.map(idOf)) if (id && !after.has(id)) this.remove(id);
  }

  /** Removes the maps, and the files beside the database, that nothing names. */
  sweep(now: number = Date.now()): void {
    const names = this.names();
    const named = new Set(names.map(idOf));
    const old = this.db.prepare<[string], string>('SELECT id FROM maps WHERE kept < ?').pluck();
    for (const id of old.all(new Date(now - GRACE_MS).toISOString())) if (!named.has(id)) this.remove(id);
    for (const entry of existsSync(this.folder) ? readdirSync(this.folder) : []) {
      const path = join(this.folder, entry);
      const isUsed = this.has(entry) || names.some((name) => (name + sep).startsWith(path + sep));
      const changed = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? now;
      if (!isUsed && changed < now - GRACE_MS) rmSync(path, { recursive: true, force: true });
    }
  }

  /** Gives `work` an empty folder on the database's disk, and removes it afterwards. */
  async withScratch<Result>(work: (folder: string) => Result | Promise<Result>): Promise<Result> {
    const folder = this.newFolder();
    try {
      return await work(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  private has(id: string): boolean {
    return this.db.prepare('SELECT is_whole FROM maps WHERE id = ?').pluck().get(id) === 1;
  }

  private remove(id: string): void {
    this.db.prepare('UPDATE maps SET is_whole = 0 WHERE id = ?').run(id);
    const trim = this.db.prepare(
      'DELETE FROM map_pieces WHERE rowid IN (SELECT rowid FROM map_pieces WHERE map = ? LIMIT 8)',
    );
    while (trim.run(id).changes > 0);
    this.db.prepare('DELETE FROM maps WHERE id = ?').run(id);
    rmSync(join(this.folder, partName(id)), { recursive: true, force: true });
  }

  private newFolder(): string {
    mkdirSync(this.folder, { recursive: true });
    return makeClosedFolder(mkdtempSync(join(this.folder, 'scratch-')));
  }

  private writeOut(id: string): void {
    const [partial, whole] = [this.newFolder(), join(this.folder, id)];
    const pieces = this.db.prepare<[string], { file: string; body: Buffer }>(
      'SELECT file, body FROM map_pieces WHERE map = ? ORDER BY file, sequence',
    );
    try {
      for (const { file, body } of pieces.iterate(id)) appendToPart(partial, file, body);
      // A file at a time, so that a reader in another process never finds one gone.
      makeClosedFolder(whole);
      for (const file of readdirSync(partial)) renameSync(join(partial, file), join(whole, file));
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
}

function idOf(name: string): string | undefined {
  return MAP_NAME.exec(name)?.[1];
}

function digestOf(parts: string[]): string {
  const hash = createHash('sha256');
  for (const part of parts) {
    hash.update(JSON.stringify([partName(part), statSync(part).size]));
    for (const piece of piecesOf(part, PIECE)) hash.update(piece);
  }
  return hash.digest('hex').slice(0, 40);
}
