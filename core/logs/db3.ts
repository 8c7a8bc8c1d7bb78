import { setImmediate as nextTurn } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { readHead } from '../formats/files.ts';
import { plainType } from '../link/ros/dialect.ts';
import { InputError } from '../mission/input-error.ts';
import { LARGEST_RECORD } from './byte-file.ts';
import type { ContainerReader, Topic } from './container.ts';

export const SQLITE_MAGIC = 'SQLite format 3\0';
const TURN_EVERY_MS = 100;

/** One SQLite file of a ROS 2 bag. Those of before Iron hold no definitions of their messages. */
export const readDb3: ContainerReader = async (name, listener, { onProgress, warn }) => {
  const { head, size } = readHead(name, SQLITE_MAGIC.length);
  if (head.toString('latin1') !== SQLITE_MAGIC)
    throw new InputError(`${name}: byte 0: it does not start as a ROS 2 bag does`);
  const db = new Database(name, { readonly: true });
  /** Only what SQLite throws while reading is the file's fault. The listener's own database may fail too. */
  const attempt = <Result>(read: () => Result): Result | Error => {
    try {
      return read();
    } catch (error) {
      return error as Error;
    }
  };
  let rows: IterableIterator<[number, number, Buffer | null]> | undefined;
  try {
    const opened = attempt(() => {
      // With this, SQLite reads a file that is shorter than its header says.
      db.unsafeMode().pragma('writable_schema = ON');
      const topics = topicsOf(db, name);
      const query = `SELECT topic_id, timestamp / 1e9, iif(typeof(data) = 'blob' AND length(data) <= ${LARGEST_RECORD}, data, NULL) FROM messages ORDER BY`;
      // The index of a damaged file may be lost, and its rows are in the order in which they came.
      const order =
        attempt(() => db.prepare('SELECT count(timestamp) FROM messages WHERE timestamp >= 0').get()) instanceof Error
          ? 'rowid'
          : 'timestamp';
      rows = db.prepare<[], [number, number, Buffer | null]>(`${query} ${order}`).raw().iterate();
      return topics;
    });
    if (opened instanceof Error)
      throw opened instanceof InputError ? opened : new InputError(`${name}: it is damaged (${opened.message})`);
    for (let [count, bytes, turnedAt] = [0, 0, performance.now()]; ; count++) {
      const row = attempt(() => rows!.next());
      if (row instanceof Error)
        return warn?.(`${name}: it is damaged or cut short after ${count} messages, which were read`);
      if (row.done) return;
      const [id, time, data] = row.value;
      const topic = opened.get(id);
      if (topic && data) listener.message(topic, Number(time), data);
      else warn?.(`${name}: left out messages that have no topic or no data, or are past the limit of 128 MiB`);
      bytes += data?.length ?? 0;
      if (performance.now() - turnedAt < TURN_EVERY_MS) continue;
      await nextTurn();
      turnedAt = performance.now();
      onProgress?.(Math.min(1, bytes / size));
    }
  } finally {
    rows?.return?.();
    db.close();
  }
};

function topicsOf(db: Database.Database, name: string): Map<number, Topic> {
  // A view or a computed column could run for ever.
  const isPlain = (table: string): boolean =>
    /^CREATE TABLE(?![^]*\bAS\b)/i.test(
      db.prepare<[string], string>('SELECT sql FROM sqlite_master WHERE name = ?').pluck().get(table) ?? '',
    );
  if (!isPlain('topics') || !isPlain('messages'))
    throw new InputError(`${name}: it is a database, but not a ROS 2 bag`);
  const query = "SELECT topic_type, encoded_message_definition FROM message_definitions WHERE encoding = 'ros2msg'";
  const definitions = new Map(
    isPlain('message_definitions') ? db.prepare<[], [string, string]>(query).raw().all() : [],
  );
  const topics = db
    .prepare<[], [number, string, string, string]>('SELECT id, name, type, serialization_format FROM topics')
    .raw()
    .all();
  return new Map(
    topics.map(([id, topic, type, encoding]) => [
      id,
      {
        name: String(topic),
        type: plainType(String(type)),
        encoding: String(encoding),
        definition: definitions.get(type) || undefined,
      },
    ]),
  );
}
