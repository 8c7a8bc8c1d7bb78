import type Database from 'better-sqlite3';
import { InputError } from '../mission/input-error.ts';
import { findingSchema } from './finding-schema.ts';
import type { Finding, FindingWords, StoredFinding } from './records.ts';

export const MAX_FINDINGS = 1000;

type Row = { id: number; body: string; hasStill: number };

/** What operators have pinned in their runs. Unlike a run's log, it can be changed afterwards. */
export class FindingStore {
  private readonly db: Database.Database;

  constructor(db: Database.Database) {
    this.db = db;
  }

  /** `still` is a JPEG. The finding takes the next number, unless it brings a later one. Returns its id. */
  add(run: number, finding: Finding, still?: Uint8Array): number {
    const sql = "SELECT count(*) AS count, coalesce(max(body ->> 'number'), 0) AS last FROM findings WHERE run = ?";
    const { count, last } = this.db.prepare<[number], Record<'count' | 'last', number>>(sql).get(run)!;
    const number = Math.max(finding.number ?? 0, last + 1);
    if (count >= MAX_FINDINGS) throw new InputError(`a run can have at most ${MAX_FINDINGS} findings`);
    const insert = this.db.prepare('INSERT INTO findings (run, body, still) VALUES (?, ?, ?)');
    return Number(insert.run(run, JSON.stringify({ ...finding, number }), still ?? null).lastInsertRowid);
  }

  /** These two return the finding's run. */
  edit(id: number, words: Partial<FindingWords>): number {
    const sql = 'UPDATE findings SET body = json_patch(body, ?) WHERE id = ? RETURNING run';
    return required(this.db.prepare<[string, number], number>(sql).pluck().get(JSON.stringify(words), id));
  }

  delete(id: number): number {
    return required(
      this.db.prepare<[number], number>('DELETE FROM findings WHERE id = ? RETURNING run').pluck().get(id),
    );
  }

  /** In the order of their numbers. */
  list(run: number): StoredFinding[] {
    return this.db
      .prepare<[number], Row>('SELECT id, body, still IS NOT NULL AS hasStill FROM findings WHERE run = ? ORDER BY id')
      .all(run)
      .map(({ id, body, hasStill }) => ({ ...(JSON.parse(body) as StoredFinding), id, hasStill: !!hasStill }));
  }

  still(id: number): Buffer | undefined {
    return (
      this.db.prepare<[number], Buffer | null>('SELECT still FROM findings WHERE id = ?').pluck().get(id) ?? undefined
    );
  }

  /** As they were added, for another store. */
  *whole(run: number): Generator<{ finding: Finding; still?: Buffer }> {
    for (const stored of this.list(run)) yield { finding: findingSchema.parse(stored), still: this.still(stored.id) };
  }
}

function required(run: number | undefined): number {
  if (run === undefined) throw new InputError('that finding has been deleted');
  return run;
}
