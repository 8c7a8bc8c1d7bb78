// The entry point of the thread that receives and records a vehicle's video.
import { parentPort, workerData } from 'node:worker_threads';
import { encode } from 'cbor2';
import { freeBytesBeside, openDatabase } from '../store/database.ts';
import { VideoStore } from '../store/video.ts';
import { sharedSeconds, type CameraNews, type CameraSetup, type FromCamera, type RunClock } from './camera.ts';
import { subscribeToImages } from './ros-images.ts';
import { listenForRtp } from './rtp.ts';
import { fetchRtsp } from './rtsp.ts';
import type { PictureListener } from './source.ts';
import { VideoRecorder } from './video-recorder.ts';

const FLUSH_MS = 250;
/** Seconds without a picture that count as a gap. */
const GAP = 3;
/** In any one second. What comes beyond is dropped, up to the next key frame. */
const LIMITS = { frames: 150, bytes: 12e6 };

const { source, db: file } = workerData as CameraSetup;
const post = (message: FromCamera, bytes?: Uint8Array): void =>
  parentPort!.postMessage(message, bytes && [bytes.buffer as ArrayBuffer]);
const db = openDatabase(file);
// This thread then moves the video out of the write-ahead log before the station's thread would have to.
db.pragma('wal_autocheckpoint = 200');
const recorder = new VideoRecorder(new VideoStore(db), () => freeBytesBeside(file));
const news: CameraNews = {};
let clock: RunClock | undefined;
let latest = 0;
let second = { since: 0, frames: 0, bytes: 0 };
let needsKey = false;
let picturedAt = Infinity;

function tell(changes: CameraNews): void {
  if (Object.entries(changes).some(([key, value]) => news[key as keyof CameraNews] !== value))
    post({ news: Object.assign(news, changes) });
}

const listener: PictureListener = {
  picture(picture) {
    const now = sharedSeconds();
    if (now > second.since + 1) second = { since: now, frames: 0, bytes: 0 };
    const isFlood = ++second.frames > LIMITS.frames || (second.bytes += picture.data.length) > LIMITS.bytes;
    needsKey = isFlood || (needsKey && !picture.isKey);
    if (needsKey) return;
    picturedAt = now;
    latest = Math.max(latest, clock ? clock.t + now - clock.at : 0);
    const frame = { ...picture, t: latest, data: new Uint8Array(picture.data) };
    const bytes = encode(frame).slice();
    post({ frame: bytes, isKey: frame.isKey }, bytes);
    recorder.add(frame);
    tell({ problem: undefined });
  },
  problem: (problem) => tell({ problem }),
};

const stop =
  source.kind === 'rtsp'
    ? fetchRtsp(source.url, listener)
    : source.kind === 'rtp'
      ? listenForRtp(source, listener)
      : subscribeToImages(source.url, source.topic, listener);
setInterval(() => {
  if (!news.problem && sharedSeconds() > picturedAt + GAP) tell({ problem: 'the pictures have stopped' });
  tell({ unrecorded: recorder.flush() });
}, FLUSH_MS);

parentPort!.on('message', (message: RunClock | 'close') => {
  if (message === 'close') {
    stop?.();
    recorder.flush();
    db.close();
    return process.exit();
  }
  if (message.run !== clock?.run) latest = 0;
  recorder.turnTo((clock = message).run);
});
