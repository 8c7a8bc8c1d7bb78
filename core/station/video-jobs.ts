import Database from 'better-sqlite3';
import { encode } from 'cbor2';
import { VideoStore } from '../store/video.ts';

/** Reading a run's video, for a `JobQueue`. */
export const VIDEO_JOBS = {
  /** The group of frames of that time, in CBOR. The station has checked the database already. */
  frames({ db: file, run, t }: { db: string; run: number; t: number }): Uint8Array {
    const db = new Database(file, { readonly: true });
    try {
      return encode(new VideoStore(db).groupAt(run, t));
    } finally {
      db.close();
    }
  },
};
