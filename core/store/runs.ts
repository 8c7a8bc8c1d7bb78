import type Database from 'better-sqlite3';
import { setTimeout as sleep } from 'node:timers/promises';
import { deflateSync, inflateSync } from 'node:zlib';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { giveSpaceBack, isUnwritable } from './database.ts';
import type { MapStore } from './maps.ts';
import { isImported, type Outcome, type RunFigures, type RunSummary, type StoredRun } from './records.ts';
import { isWriting } from './writers.ts';

const SUMMARY =
  'id, name, seed, link, started, outcome, duration, length, worst_risk AS worstRisk, risk_unknown AS riskUnknown';
/** An event's JSON is stored as text up to this length, and as a zlib blob beyond. */
const COMPRESS_FROM = 512;

interface Timed {
  t: number;
  type: string;
}

/** Runs and their event logs. */
export class RunStore {
  private readonly db: Database.Database;
  private readonly maps: MapStore;

  constructor(db: Database.Database, maps: MapStore) {
    this.db = db;
    this.maps = maps;
  }

  /** The database's. */
  get file(): string {
    return this.db.name;
  }

  begin(mission: Mission, seed: number, link: string | null, started: string = new Date().toISOString()): number {
    const statement = this.db.prepare(
      'INSERT INTO runs (name, mission, seed, link, started, writer) VALUES (?, ?, ?, ?, ?, ?)',
    );
    return Number(
      statement.run(mission.name, this.maps.pack(mission), seed, link, started, process.pid).lastInsertRowid,
    );
  }

  /** Writes events, numbered from `sequence`, and the figures, all or nothing. */
  append(run: number, sequence: number, events: readonly Timed[], figures: RunFigures): void {
    const insert = this.db.prepare(
      'INSERT OR REPLACE INTO events (run, sequence, t, type, body) VALUES (?, ?, ?, ?, ?)',
    );
    const update = this.db.prepare(
      'UPDATE runs SET outcome = ?, duration = ?, length = ?, worst_risk = ?, risk_unknown = coalesce(risk_unknown, ?) WHERE id = ?',
    );
    const bodies = events
      .map((event) => JSON.stringify(event))
      .map((text) => (text.length > COMPRESS_FROM ? deflateSync(text, { level: 1 }) : text));
    this.db
      .transaction(() => {
        events.forEach(({ t, type }, i) => insert.run(run, sequence + i, t, type, bodies[i]));
        update.run(
          figures.outcome,
          figures.duration,
          figures.length,
          figures.worstRisk,
          figures.riskUnknown || null,
          run,
        );
      })
      .immediate();
  }

  /** For a run whose mission could not be written until its track was known. */
  replaceMission(run: number, mission: Mission): void {
    this.db.prepare('UPDATE runs SET mission = ? WHERE id = ?').run(this.maps.pack(mission), run);
  }

  /** For a run that has been imported. Set it last: until then, `started` shows whether the importer is still there. */
  setSource(run: number, link: string | null, started: string): void {
    this.db.prepare('UPDATE runs SET link = ?, started = ? WHERE id = ?').run(link, started, run);
  }

  /** Runs `write`, which fails at once if another process holds the database, so that this thread is not held up. */
  withoutWaiting(write: () => void): void {
    const usual = this.db.pragma('busy_timeout', { simple: true }) as number;
    this.db.pragma('busy_timeout = 20');
    try {
      write();
    } finally {
      this.db.pragma(`busy_timeout = ${usual}`);
    }
  }

  /** The newest first. */
  list(): RunSummary[] {
    const orphans = this.markInterrupted();
    return this.db
      .prepare<[], RunSummary>(`SELECT ${SUMMARY} FROM runs WHERE deleted IS NULL ORDER BY id DESC`)
      .all()
      .map((summary) => asRead(summary, orphans));
  }

  get(id: number): StoredRun | undefined {
    const orphans = this.markInterrupted();
    const row = this.db
      .prepare<[number], RunSummary & { mission: string }>(
        `SELECT ${SUMMARY}, mission FROM runs WHERE id = ? AND deleted IS NULL`,
      )
      .get(id);
    if (!row) return undefined;
    const { mission, ...summary } = row;
    return { summary: asRead(summary, orphans), mission: this.maps.unpack(mission) };
  }

  require(id: number): StoredRun {
    const run = this.get(id);
    if (!run) throw new InputError(`there is no run ${id}`);
    return run;
  }

  /** Every event in order, read a page at a time. */
  *log<Event extends Timed>(run: number): Generator<Event> {
    for (let from = 0, page; (page = this.events<Event>(run, from, 200)).length > 0; from += page.length) yield* page;
  }

  /** Up to `count` events in order, from number `sequence`. */
  events<Event extends Timed>(run: number, sequence: number, count: number): Event[] {
    return this.db
      .prepare<number[], string | Buffer>(
        'SELECT body FROM events WHERE run = ? AND sequence >= ? ORDER BY sequence LIMIT ?',
      )
      .pluck()
      .all(run, sequence, count)
      .map((body) => JSON.parse(typeof body === 'string' ? body : inflateSync(body).toString()) as Event);
  }

  /**
   * Removes a run for good, with the maps that nothing else names, in steps so short that a live run elsewhere can write
   * between them. One that is still being written is refused, unless `isOwn` says that the caller is its writer.
   */
  async delete(id: number, isOwn: boolean = false): Promise<void> {
    const { db } = this;
    if (this.list().some((run) => run.id === id && run.outcome === null) && !isOwn)
      throw new InputError(`run ${id} is still under way`);
    for (const [table, order, count] of [
      ['video', 'id', 50],
      ['events', 'sequence', 2000],
    ]) {
      const trim = db.prepare(
        `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE run = ? ORDER BY ${order} DESC LIMIT ${count})`,
      );
      while (trim.run(id).changes > 0) await sleep(2);
    }
    this.maps.releasing(() => db.prepare('DELETE FROM runs WHERE id = ?').run(id));
    await giveSpaceBack(db);
  }

  /** An unfinished run whose writing process is gone will never finish. Returns such runs. */
  private markInterrupted(): number[] {
    const open = this.db.prepare<[], { id: number; writer: number; started: string }>(
      'SELECT id, writer, started FROM runs WHERE outcome IS NULL',
    );
    const orphans = open.all().flatMap(({ id, writer, started }) => (isWriting(writer, started) ? [] : [id]));
    try {
      for (const id of orphans) this.db.transaction(() => this.endAsInterrupted(id)).immediate();
    } catch (error) {
      // On a full disk, runs must still be readable.
      if (!isUnwritable(error)) throw error;
    }
    return orphans;
  }

  private endAsInterrupted(id: number): void {
    const figures = this.db
      .prepare<[number], RunSummary>(`SELECT ${SUMMARY} FROM runs WHERE id = ? AND outcome IS NULL`)
      .get(id);
    if (!figures) return;
    const next = this.db
      .prepare('SELECT coalesce(max(sequence) + 1, 0) FROM events WHERE run = ?')
      .pluck()
      .get(id) as number;
    const end = { type: 'end', t: figures.duration, ...endOfOrphan(figures) };
    this.append(id, next, [end], { ...figures, outcome: end.outcome });
  }
}

function endOfOrphan(run: RunSummary): { outcome: Outcome; reason: string } {
  return isImported(run)
    ? { outcome: 'part-imported', reason: 'the import ended before the file did; import it again' }
    : { outcome: 'interrupted', reason: 'the station ended before the run did' };
}

function asRead({ riskUnknown, ...summary }: RunSummary, orphans: number[]): RunSummary {
  const isOrphan = summary.outcome === null && orphans.includes(summary.id);
  return {
    ...summary,
    ...(isOrphan && { outcome: endOfOrphan(summary).outcome }),
    ...(riskUnknown && { riskUnknown }),
  };
}
