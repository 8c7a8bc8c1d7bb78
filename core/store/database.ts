import Database from 'better-sqlite3';
import envPaths from 'env-paths';
import { mkdirSync, statfsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MIGRATIONS } from './migrations.ts';

/** The database could not be opened, read or written. */
export class StoreError extends Error {
  override name = 'StoreError';
}

/** "SROM", which marks a SQLite file as ours. */
export const APPLICATION_ID = 0x53524f4d;

export const DAMAGE_ADVICE =
  'Keep the file, with any -wal file beside it. Open a backup or a new file with --db; the ".recover" command of sqlite3 can save much from a copy.';
/** 100 MB. */
const MAX_PAGES_CHECKED = 25_000;

export const SCHEMA_VERSION = MIGRATIONS.length;

/** The database in the user's data folder, which the app and the command line share. */
export function defaultDatabaseFile(): string {
  return join(envPaths('searoom', { suffix: '' }).data, 'searoom.db');
}

/** Opens or creates a database and brings it up to date. One that is not ours, or is newer, is left untouched. */
export function openDatabase(file: string): Database.Database {
  let database: Database.Database | undefined;
  try {
    mkdirSync(dirname(file), { recursive: true });
    const db = (database = new Database(file, { timeout: 10_000 }));
    const version = db.transaction(() => versionOf(db))();
    if (version > 0) checkPages(db);
    if (version < SCHEMA_VERSION) migrate(db);
    db.pragma('journal_mode = WAL');
    db.pragma('synchronous = NORMAL');
    db.pragma('foreign_keys = ON');
    return db;
  } catch (error) {
    database?.close();
    const advice = isDamage(error) ? DAMAGE_ADVICE : 'Choose another file with --db.';
    throw new StoreError(`${file}: ${(error as Error).message}. Nothing was changed. ${advice}`, { cause: error });
  }
}

/** Shrinks the file by what has been deleted, in steps so short that a live run elsewhere can write between them. */
export async function giveSpaceBack(db: Database.Database): Promise<void> {
  for (let left = db.pragma('freelist_count', { simple: true }) as number; left > 0; left -= 2000) {
    db.exec('PRAGMA incremental_vacuum(2000)');
    await sleep(2);
  }
  db.pragma('wal_checkpoint(PASSIVE)');
}

/** The disk is full, failing or read-only, or another process is writing. */
export function isUnwritable(error: unknown): boolean {
  return /^SQLITE_(FULL|IOERR|READONLY|BUSY)/.test((error as { code?: string }).code ?? '');
}

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB)/.test((error as { code?: string }).code ?? '');
}

/** Reading every page of a large log would take too long, so then the events are left out. */
function checkPages(db: Database.Database): void {
  const isSmall = (db.pragma('page_count', { simple: true }) as number) <= MAX_PAGES_CHECKED;
  for (const table of isSmall ? ['1'] : ['missions', 'runs', 'settings'])
    if (db.pragma(`quick_check(${table})`, { simple: true }) !== 'ok')
      throw new Database.SqliteError('it is damaged', 'SQLITE_CORRUPT');
}

function versionOf(db: Database.Database): number {
  const version = db.pragma('user_version', { simple: true }) as number;
  const isEmpty = db.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0;
  if (!isEmpty && db.pragma('application_id', { simple: true }) !== APPLICATION_ID)
    throw new Error('it is not a Searoom database');
  if (version > SCHEMA_VERSION)
    throw new Error(
      `it has format ${version}, from a newer Searoom; this one reads up to ${SCHEMA_VERSION}, so upgrade to open it`,
    );
  return version;
}

function migrate(db: Database.Database): void {
  db.pragma('auto_vacuum = INCREMENTAL');
  db.transaction(() => {
    // Read again under the write lock, in case another process got here first.
    for (const step of MIGRATIONS.slice(versionOf(db))) step(db);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${SCHEMA_VERSION}`);
  }).immediate();
}

/** On the disk that holds `file`. */
export function freeBytesBeside(file: string): number {
  const { bavail, bsize } = statfsSync(dirname(file));
  return bavail * bsize;
}
