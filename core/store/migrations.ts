import type Database from 'better-sqlite3';
import { asFlown, asPlanned } from './format-1.ts';
import { gatherLooseMaps } from './loose-maps.ts';
import { rehearsalKey } from './rehearsal-key.ts';

/** Entry n takes the schema from version n to n + 1. A released entry is never edited. */
export const MIGRATIONS: ((db: Database.Database) => void)[] = [createTables, toFormat2, toFormat3, toFormat4];

function createTables(db: Database.Database): void {
  db.exec(`CREATE TABLE missions (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     name TEXT NOT NULL,
     body TEXT NOT NULL,
     updated TEXT NOT NULL
   );
   CREATE TABLE runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     name TEXT NOT NULL,
     mission TEXT NOT NULL,
     seed INTEGER NOT NULL,
     link TEXT,
     started TEXT NOT NULL,
     writer INTEGER NOT NULL,
     outcome TEXT,
     duration REAL NOT NULL DEFAULT 0,
     length REAL NOT NULL DEFAULT 0,
     worst_risk REAL NOT NULL DEFAULT 0
   );
   CREATE TABLE events (
     run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
     sequence INTEGER NOT NULL,
     t REAL NOT NULL,
     type TEXT NOT NULL,
     body BLOB NOT NULL,
     PRIMARY KEY (run, sequence)
   );
   CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);`);
}

/** Some defaults differ in format 2, and why a run's risk was unknown has a column. */
function toFormat2(db: Database.Database): void {
  keepRehearsalsAsFlown(db);
  db.function('as_flown', (text) => JSON.stringify(asFlown(JSON.parse(text as string))));
  db.function('as_planned', (text) => JSON.stringify(asPlanned(JSON.parse(text as string))));
  db.exec(`
    UPDATE runs SET mission = as_flown(mission) WHERE json_valid(mission);
    UPDATE missions SET body = as_planned(body) WHERE json_valid(body);
    ALTER TABLE runs ADD COLUMN risk_unknown TEXT;
    UPDATE runs SET risk_unknown = (SELECT value ->> '$' FROM settings WHERE key = 'risk unknown ' || runs.id);
    DELETE FROM settings WHERE key LIKE 'risk unknown %';`);
}

/** The database holds the maps, what is deleted waits in a bin, and a mission's edits are counted. */
function toFormat3(db: Database.Database): void {
  db.exec(`
    CREATE TABLE maps (id TEXT PRIMARY KEY, kept TEXT NOT NULL, is_whole INTEGER NOT NULL);
    CREATE TABLE map_pieces (
      map TEXT NOT NULL REFERENCES maps,
      file TEXT NOT NULL,
      sequence INTEGER NOT NULL,
      body BLOB NOT NULL,
      PRIMARY KEY (map, file, sequence)
    );
    ALTER TABLE missions ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE missions ADD COLUMN deleted TEXT;
    ALTER TABLE runs ADD COLUMN deleted TEXT;`);
  gatherLooseMaps(db);
}

/** A run has video and findings. */
function toFormat4(db: Database.Database): void {
  db.exec(`
    CREATE TABLE video (
      id INTEGER PRIMARY KEY,
      run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
      t REAL NOT NULL,
      pts REAL NOT NULL,
      codec TEXT NOT NULL,
      is_key INTEGER NOT NULL,
      data BLOB NOT NULL
    );
    CREATE INDEX video_of_run ON video (run);
    CREATE INDEX video_keys ON video (run, t) WHERE is_key = 1;
    CREATE TABLE findings (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
      body TEXT NOT NULL,
      still BLOB
    );
    CREATE INDEX findings_of_run ON findings (run);`);
}

/** A rehearsal is found by its mission's keys. It stays with the runs that were flown as it was, and vouches for no other. */
function keepRehearsalsAsFlown(db: Database.Database): void {
  const rehearsals = new Map(
    db
      .prepare<[], [string, string]>(`DELETE FROM settings WHERE key LIKE 'rehearsal %' RETURNING key, value`)
      .raw()
      .all(),
  );
  const texts = db.prepare<[], string>(
    'SELECT mission FROM runs WHERE json_valid(mission) UNION SELECT body FROM missions WHERE json_valid(body)',
  );
  const keep = db.prepare('INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)');
  for (const text of texts.pluck().all()) {
    const mission = JSON.parse(text) as object;
    const summary = rehearsals.get(rehearsalKey(mission));
    if (summary) keep.run(rehearsalKey(asFlown(mission) as object), summary);
  }
}
