import type Database from 'better-sqlite3';
import { Bin } from './bin.ts';
import { defaultDatabaseFile, giveSpaceBack, isUnwritable, openDatabase } from './database.ts';
import { FindingStore } from './findings.ts';
import { gatherLooseMaps } from './loose-maps.ts';
import { MapStore } from './maps.ts';
import { MissionStore } from './missions.ts';
import { RunStore } from './runs.ts';
import { VideoStore } from './video.ts';

/** How long what is deleted can be put back. */
const BIN_MS = 30 * 24 * 3600_000;

/** All that Searoom keeps, in one SQLite file. */
export class Store {
  readonly file: string;
  readonly missions: MissionStore;
  readonly runs: RunStore;
  readonly maps: MapStore;
  readonly bin: Bin;
  readonly video: VideoStore;
  readonly findings: FindingStore;
  private readonly db: Database.Database;

  constructor(file: string = defaultDatabaseFile()) {
    this.file = file;
    this.db = openDatabase(file);
    this.maps = new MapStore(this.db);
    this.missions = new MissionStore(this.db, this.maps);
    this.runs = new RunStore(this.db, this.maps);
    this.bin = new Bin(this.db, this.missions, this.runs);
    this.video = new VideoStore(this.db);
    this.findings = new FindingStore(this.db);
  }

  setting<T>(key: string): T | undefined {
    const value = this.db.prepare<[string], string>('SELECT value FROM settings WHERE key = ?').pluck().get(key);
    return value === undefined ? undefined : (JSON.parse(value) as T);
  }

  saveSetting(key: string, value: unknown): void {
    this.db.prepare('INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)').run(key, JSON.stringify(value));
  }

  /** For a mere convenience, which must hold nothing up: on a busy or full disk it is not saved. */
  offerSetting(key: string, value: unknown): void {
    try {
      this.runs.withoutWaiting(() => this.saveSetting(key, value));
    } catch (error) {
      if (!isUnwritable(error)) throw error;
    }
  }

  /** Writes a compact copy as of one moment to `file`, which must not exist. Others can go on writing meanwhile. */
  async backUp(file: string): Promise<void> {
    this.db.prepare('VACUUM INTO ?').run(file);
  }

  /** Takes in maps that have turned up, removes what nothing names or has long been deleted, and unpacks the rest. */
  async tidy(now: number = Date.now()): Promise<void> {
    gatherLooseMaps(this.db);
    await this.bin.empty(now - BIN_MS);
    this.maps.sweep(now);
    for (const name of this.maps.names()) this.maps.fileOf(name);
    await giveSpaceBack(this.db);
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
