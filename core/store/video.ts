import type Database from 'better-sqlite3';

/** One picture of a run's video, as its camera encoded it. H.264 is in Annex B's form. */
export interface RunFrame {
  /** When it arrived, on the run's clock, and when it is to be shown, on the camera's. Both in seconds. */
  t: number;
  pts: number;
  codec: 'h264' | 'jpeg' | 'png';
  /** It can be decoded alone. */
  isKey: boolean;
  data: Uint8Array;
}

type Row = Omit<RunFrame, 'isKey'> & { id: number; isKey: number };

const COLUMNS = 'id, t, pts, codec, is_key AS isKey, data';
/** A group is cut off after this many frames or bytes. */
const [MAX_FRAMES, MAX_BYTES] = [3600, 64 * 2 ** 20];

/** The runs' video. It is read a group at a time: a key frame, and the frames up to the next. */
export class VideoStore {
  private readonly db: Database.Database;

  constructor(db: Database.Database) {
    this.db = db;
  }

  append(run: number, frames: readonly RunFrame[]): void {
    const insert = this.db.prepare('INSERT INTO video (run, t, pts, codec, is_key, data) VALUES (?, ?, ?, ?, ?, ?)');
    this.db
      .transaction(() =>
        frames.forEach(({ t, pts, codec, isKey, data }) => insert.run(run, t, pts, codec, +isKey, data)),
      )
      .immediate();
  }

  has(run: number): boolean {
    return this.db.prepare('SELECT 1 FROM video WHERE run = ? LIMIT 1').get(run) !== undefined;
  }

  /** The group that holds the last frame to have arrived by time `t`; empty if none had. */
  groupAt(run: number, t: number): RunFrame[] {
    const key = this.db
      .prepare<number[], Pick<Row, 'id' | 't'>>(
        'SELECT id, t FROM video WHERE run = ? AND is_key = 1 AND t <= ? ORDER BY t DESC, id DESC LIMIT 1',
      )
      .get(run, t);
    return key ? this.groupFrom(run, key.id) : [];
  }

  /** There are several if the run changed its camera. */
  codecs(run: number): RunFrame['codec'][] {
    const sql = 'SELECT DISTINCT codec FROM video WHERE run = ? AND is_key = 1 ORDER BY codec';
    return this.db.prepare<[number], RunFrame['codec']>(sql).pluck().all(run);
  }

  *groups(run: number, codec?: RunFrame['codec']): Generator<RunFrame[]> {
    const sql = 'SELECT id FROM video WHERE run = ? AND is_key = 1 AND codec = coalesce(?, codec) ORDER BY id';
    for (const id of this.db
      .prepare<unknown[], number>(sql)
      .pluck()
      .all(run, codec ?? null))
      yield this.groupFrom(run, id);
  }

  private groupFrom(run: number, key: number): RunFrame[] {
    const rows = this.db.prepare<number[], Row>(`SELECT ${COLUMNS} FROM video WHERE run = ? AND id >= ? ORDER BY id`);
    const frames: RunFrame[] = [];
    let bytes = 0;
    for (const { id, isKey, data, ...frame } of rows.iterate(run, key)) {
      if ((isKey && id !== key) || frames.length === MAX_FRAMES || (bytes += data.length) > MAX_BYTES) break;
      frames.push({ ...frame, isKey: !!isKey, data: new Uint8Array(data.buffer, data.byteOffset, data.length) });
    }
    return frames;
  }
}
