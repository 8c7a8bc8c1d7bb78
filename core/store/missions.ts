import type Database from 'better-sqlite3';
import type { Mission } from '../mission/schema.ts';
import type { MissionSummary } from './records.ts';

/** The mission library. A mission is kept as the operator left it, faults and all. */
export class MissionStore {
  private readonly db: Database.Database;

  constructor(db: Database.Database) {
    this.db = db;
  }

  /** The most recently changed first. */
  list(): MissionSummary[] {
    return this.db
      .prepare<[], MissionSummary>('SELECT id, name, updated FROM missions ORDER BY updated DESC, id DESC')
      .all();
  }

  get(id: number): Mission | undefined {
    const body = this.db.prepare<[number], string>('SELECT body FROM missions WHERE id = ?').pluck().get(id);
    return body === undefined ? undefined : (JSON.parse(body) as Mission);
  }

  /** Returns the id, which is a new one if none is given. */
  save(mission: Mission, id?: number): number {
    const statement = this.db.prepare('INSERT OR REPLACE INTO missions (id, name, body, updated) VALUES (?, ?, ?, ?)');
    return Number(
      statement.run(id ?? null, mission.name, JSON.stringify(mission), new Date().toISOString()).lastInsertRowid,
    );
  }

  delete(id: number): void {
    this.db.prepare('DELETE FROM missions WHERE id = ?').run(id);
  }
}
