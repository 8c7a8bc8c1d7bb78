import type { Worker } from 'node:worker_threads';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Autonomy, AutonomyListener, FromAutonomy, ToAutonomy } from './autonomy-messages.ts';

/** Scans that may queue for the mapper. Skipping more is safe: unseen space is never entered. */
const MAX_QUEUED_SCANS = 30;
/** A worker that owes an answer and is silent for this many seconds, beyond what its search may take, has hung. */
const HUNG_AFTER = 10;
/** A new worker may have a large prior to read. */
const STARTS_WITHIN = 120;

export type ThreadListener = AutonomyListener;

/** The worker that maps and plans, watched for crashes and hangs. */
export class AutonomyThread implements Autonomy {
  readonly restart: (() => void) | undefined;
  isReady = true;
  skippedScans = 0;
  mostQueuedScans = 0;
  private readonly listener: ThreadListener;
  private worker: Worker | undefined;
  /** Shared with the worker, which reads no message while it searches. */
  private readonly interruption = new Int32Array(new SharedArrayBuffer(4));
  private queuedScans = 0;
  /** While a cycle is under way, the seconds that its search may take. */
  private searching: number | undefined;
  /** Counted in ticks, so that a stall of this thread is not blamed on the worker. */
  private silence = 0;

  /** `worker` has said that it is ready. `respawn` starts another like it. */
  constructor(worker: Worker, listener: ThreadListener, respawn?: () => Worker) {
    this.restart = respawn && (() => this.replace(respawn()));
    this.listener = listener;
    this.adopt(worker);
  }

  post(message: ToAutonomy): void {
    if (message.kind === 'cycle') this.searching = message.wallSeconds;
    if (message.kind === 'cycle') Atomics.store(this.interruption, 0, 0);
    if (message.kind === 'launch') this.isReady = false;
    this.worker?.postMessage(message);
  }

  interrupt(): void {
    Atomics.store(this.interruption, 0, 1);
  }

  sense(scan: Scan): void {
    if (this.queuedScans >= MAX_QUEUED_SCANS) return void this.skippedScans++;
    this.mostQueuedScans = Math.max(this.mostQueuedScans, ++this.queuedScans);
    this.post({ kind: 'scan', scan });
  }

  /** Call this every `seconds`. */
  tick(seconds: number): void {
    const owes = !this.isReady || this.searching !== undefined || this.queuedScans > 0;
    this.silence = owes ? this.silence + seconds : 0;
    if (this.silence > (this.isReady ? HUNG_AFTER + (this.searching ?? 0) : STARTS_WITHIN))
      this.fail(this.worker, 'it stopped answering');
  }

  /** Ends the present worker, and goes on with one that is still starting. */
  replace(worker: Worker): void {
    void this.close();
    [this.isReady, this.queuedScans, this.searching, this.silence] = [false, 0, undefined, 0];
    this.adopt(worker);
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private adopt(worker: Worker): void {
    this.worker = worker;
    worker.postMessage(this.interruption);
    worker.on('error', (error: Error) => this.fail(worker, error.message));
    worker.on('exit', () => this.fail(worker, 'its thread ended'));
    worker.on('message', (message: FromAutonomy) => {
      if (worker !== this.worker) return;
      this.silence = 0;
      if (message.kind === 'scanned') this.queuedScans--;
      if (message.kind === 'cycled') this.searching = undefined;
      if (message.kind === 'ready') this.isReady = true;
      this.listener.message(message);
    });
  }

  private fail(worker: Worker | undefined, cause: string): void {
    if (!worker || worker !== this.worker) return;
    void this.close();
    this.isReady = false;
    this.listener.failed(cause);
  }
}
