import { Worker } from 'node:worker_threads';
import { entryPoint } from '../package/entry-point.ts';
import type { VideoSource } from './address.ts';
import { RETRY_MS } from './source.ts';

/** For which a thread that has been told to close may go on writing. */
const CLOSING_MS = 3000;

export interface CameraSetup {
  source: VideoSource;
  /** The file that the video is recorded in. */
  db: string;
}

/** The run under way was at time `t` when `sharedSeconds` was `at`. */
export type RunClock = Record<'run' | 't' | 'at', number>;

/** Why no pictures come, and why those that do are not recorded. */
export type CameraNews = Partial<Record<'problem' | 'unrecorded', string>>;

/** `frame` is a `RunFrame` in CBOR. */
export type FromCamera = { news: CameraNews } | { frame: Uint8Array; isKey: boolean };

/** A clock that all threads share. */
export const sharedSeconds = (): number => Number(process.hrtime.bigint()) / 1e9;

/** A vehicle's video, which is received and recorded on a thread of its own. Nothing that goes wrong there reaches this one. */
export class Camera {
  private readonly setup: CameraSetup;
  private readonly hear: (message: FromCamera) => void;
  private worker: Worker | undefined;
  private restart: NodeJS.Timeout | undefined;

  constructor(setup: CameraSetup, hear: (message: FromCamera) => void) {
    this.setup = setup;
    this.hear = hear;
    this.start();
  }

  /** Call this many times a second. */
  tellTime(run: number, t: number): void {
    this.worker?.postMessage({ run, t, at: sharedSeconds() } satisfies RunClock);
  }

  /** Settles once all that has arrived is written. */
  async close(): Promise<void> {
    const { worker } = this;
    clearTimeout(this.restart);
    this.worker = undefined;
    if (!worker) return;
    const timer = setTimeout(() => void worker.terminate(), CLOSING_MS);
    worker.postMessage('close');
    await new Promise((resolve) => worker.once('exit', resolve));
    clearTimeout(timer);
  }

  private start(): void {
    const worker = new Worker(entryPoint('camera-worker', import.meta.url), { workerData: this.setup, execArgv: [] });
    const isOurs = (): boolean => worker === this.worker;
    this.worker = worker;
    worker.on('message', (message: FromCamera) => isOurs() && this.hear(message));
    worker.on('error', ({ message }: Error) => isOurs() && this.hear({ news: { problem: message } }));
    worker.on('exit', () => {
      if (isOurs()) [this.worker, this.restart] = [undefined, setTimeout(() => this.start(), RETRY_MS)];
    });
  }
}
