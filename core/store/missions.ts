import type Database from 'better-sqlite3';
import type { Mission } from '../mission/schema.ts';
import type { MapStore } from './maps.ts';
import type { MissionSummary, StoredMission } from './records.ts';

/** The mission library. A mission is kept as the operator left it, faults and all. */
export class MissionStore {
  private readonly db: Database.Database;
  private readonly maps: MapStore;

  constructor(db: Database.Database, maps: MapStore) {
    this.db = db;
    this.maps = maps;
  }

  /** The most recently changed first. */
  list(): MissionSummary[] {
    return this.db
      .prepare<[], MissionSummary>(
        'SELECT id, name, updated FROM missions WHERE deleted IS NULL ORDER BY updated DESC, id DESC',
      )
      .all();
  }

  get(id: number): Mission | undefined {
    return this.latest(id)?.mission;
  }

  /** It may be in the bin, since a window may still have it open. */
  latest(id: number): StoredMission | undefined {
    const row = this.db
      .prepare<[number], { body: string; revision: number }>('SELECT body, revision FROM missions WHERE id = ?')
      .get(id);
    return row && { mission: this.maps.unpack(row.body), revision: row.revision };
  }

  /** Returns its id. */
  add(mission: Mission, updated: string = new Date().toISOString()): number {
    const insert = this.db.prepare('INSERT INTO missions (name, body, updated) VALUES (?, ?, ?)');
    return Number(insert.run(mission.name, this.maps.pack(mission), updated).lastInsertRowid);
  }

  /**
   * Stores an edit of `revision`, and returns the new revision. If another edit came first, it stores nothing and
   * returns undefined. An edit brings back a mission that has been deleted.
   */
  update(id: number, mission: Mission, revision: number): number | undefined {
    return this.db
      .prepare<unknown[], number>(
        `INSERT INTO missions (id, name, body, updated, revision) VALUES (?, ?, ?, ?, ?)
         ON CONFLICT DO UPDATE SET
           name = excluded.name, body = excluded.body, updated = excluded.updated, revision = excluded.revision, deleted = NULL
         WHERE revision = excluded.revision - 1
         RETURNING revision`,
      )
      .pluck()
      .get(id, mission.name, this.maps.pack(mission), new Date().toISOString(), revision + 1);
  }

  /** For good, with the maps that nothing else names. */
  delete(id: number): void {
    this.maps.releasing(() => this.db.prepare('DELETE FROM missions WHERE id = ?').run(id));
  }
}
