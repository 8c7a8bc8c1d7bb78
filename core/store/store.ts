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

  close(): void {
    this.db.close();
  }
}
