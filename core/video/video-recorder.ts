import type { VideoStore, RunFrame } from '../store/video.ts';

/** Video is not recorded with less than this many bytes free, which are left to the log. */
export const RESERVED_BYTES = 1e9;
/** Bytes that may wait for the database, or be kept to begin another run with. */
const MAX_HELD = 32 * 2 ** 20;

const sizeOf = (frames: RunFrame[]): number => frames.reduce((sum, { data }) => sum + data.length, 0);

/** Writes pictures to one run after another. Each stretch that it writes begins with a key frame. */
export class VideoRecorder {
  private readonly store: VideoStore;
  private readonly freeBytes: () => number;
  private run: number | undefined;
  /** The last key frame and those since, and the frames that have yet to be written. */
  private sinceKey: RunFrame[] = [];
  private unwritten: RunFrame[] = [];
  private needsKey = true;

  constructor(store: VideoStore, freeBytes: () => number) {
    this.store = store;
    this.freeBytes = freeBytes;
  }

  /** The frames that follow are this run's. It begins with those that they are decoded from. */
  turnTo(run: number): void {
    if (run === this.run) return;
    this.flush();
    [this.run, this.unwritten] = [run, this.sinceKey.map((frame) => ({ ...frame, t: 0 }))];
    this.needsKey = this.unwritten.length === 0;
  }

  add(frame: RunFrame): void {
    if (frame.isKey) [this.sinceKey, this.needsKey] = [[frame], false];
    else if (this.sinceKey.length > 0) this.sinceKey.push(frame);
    if (!this.needsKey && this.run !== undefined) this.unwritten.push(frame);
  }

  /** Call this several times a second. Returns why pictures are being lost, if they are. */
  flush(): string | undefined {
    if (sizeOf(this.sinceKey) > MAX_HELD) this.sinceKey = [];
    if (this.freeBytes() < RESERVED_BYTES)
      return this.drop(`less than ${RESERVED_BYTES / 1e9} GB of the disk is free, which is kept for the log`);
    try {
      if (this.unwritten.length > 0) this.store.append(this.run!, this.unwritten);
      this.unwritten = [];
      return undefined;
    } catch (error) {
      const mayPass = (error as { code?: string }).code === 'SQLITE_BUSY' && sizeOf(this.unwritten) < MAX_HELD;
      return mayPass ? undefined : this.drop((error as Error).message);
    }
  }

  private drop(cause: string): string {
    [this.unwritten, this.needsKey] = [[], true];
    return cause;
  }
}
