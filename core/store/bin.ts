import type Database from 'better-sqlite3';
import { InputError } from '../mission/input-error.ts';
import { giveSpaceBack } from './database.ts';
import type { MissionStore } from './missions.ts';
import type { BinEntry, StoredItem } from './records.ts';
import type { RunStore } from './runs.ts';

const TABLES = { mission: 'missions', run: 'runs' } as const;

/** Missions and runs that have been deleted, and can still be put back. */
export class Bin {
  private readonly db: Database.Database;
  private readonly stores: { mission: MissionStore; run: RunStore };

  constructor(db: Database.Database, missions: MissionStore, runs: RunStore) {
    this.db = db;
    this.stores = { mission: missions, run: runs };
  }

  /** The last to be deleted first. */
  list(): BinEntry[] {
    const deleted = Object.entries(TABLES).map(
      ([kind, table]) => `SELECT '${kind}' AS kind, id, name, deleted FROM ${table} WHERE deleted IS NOT NULL`,
    );
    return this.db.prepare<[], BinEntry>(`${deleted.join(' UNION ALL ')} ORDER BY deleted DESC`).all();
  }

  add(item: StoredItem): void {
    if (item.kind === 'run' && this.stores.run.get(item.id)?.summary.outcome === null)
      throw new InputError(`run ${item.id} is still under way`);
    this.mark(item, new Date().toISOString());
  }

  putBack(item: StoredItem): void {
    this.mark(item, null);
  }

  /** Deletes for good what went in before `time`. */
  async empty(time: number = Infinity): Promise<void> {
    const next = (): BinEntry | undefined => this.list().find(({ deleted }) => Date.parse(deleted) < time);
    for (let entry; (entry = next());) await this.stores[entry.kind].delete(entry.id);
    await giveSpaceBack(this.db);
  }

  private mark({ kind, id }: StoredItem, deleted: string | null): void {
    if (this.db.prepare(`UPDATE ${TABLES[kind]} SET deleted = ? WHERE id = ?`).run(deleted, id).changes === 0)
      throw new InputError(`there is no ${kind} ${id}`);
  }
}
