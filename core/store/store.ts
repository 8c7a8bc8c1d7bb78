import type Database from 'better-sqlite3';
import { defaultDatabaseFile, openDatabase } from './database.ts';
import { MissionStore } from './missions.ts';
import { RunStore } from './runs.ts';

/** All that Searoom keeps, in one SQLite file. */
export class Store {
  readonly file: string;
  readonly missions: MissionStore;
  readonly runs: RunStore;
  private readonly db: Database.Database;

  constructor(file: string = defaultDatabaseFile()) {
    this.file = file;
    this.db = openDatabase(file);
    this.missions = new MissionStore(this.db);
    this.runs = new RunStore(this.db);
  }

  setting<T>(key: string): T | undefined {
    const value = this.db.prepare<[string], string>('SELECT value FROM settings WHERE key = ?').pluck().get(key);
    return value === undefined ? undefined : (JSON.parse(value) as T);
  }

  saveSetting(key: string, value: unknown): void {
    this.db.prepare('INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)').run(key, JSON.stringify(value));
  }

  /** Writes a compact copy as of one moment to `file`, which must not exist. Others can go on writing meanwhile. */
  async backUp(file: string): Promise<void> {
    this.db.prepare('VACUUM INTO ?').run(file);
  }

  close(): void {
    this.db.close();
  }
}

/** Opens a database for as long as `work` takes. */
export async function usingStore<Result>(
  file: string | undefined,
  work: (store: Store) => Result | Promise<Result>,
): Promise<Result> {
  const store = new Store(file);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
