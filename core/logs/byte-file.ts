import { closeSync, openSync, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { readHead } from '../formats/files.ts';
import { InputError } from '../mission/input-error.ts';

/** For one record, and for one chunk when unpacked. */
export const LARGEST_RECORD = 128 * 2 ** 20;
const TURN_EVERY_MS = 100;

/** A file that is read a piece at a time. */
export class ByteFile {
  readonly name: string;
  readonly size: number;
  at = 0;
  private readonly descriptor: number;
  private readonly onProgress: ((share: number) => void) | undefined;
  private turnedAt = performance.now();

  constructor(name: string, onProgress?: (share: number) => void) {
    this.name = name;
    this.size = readHead(name, 0).size;
    this.descriptor = openSync(name, 'r');
    this.onProgress = onProgress;
  }

  /** Fewer bytes than `length` if the file ends first. */
  take(length: number): Buffer {
    const available = Math.max(0, Math.min(length, this.size - this.at));
    if (available > LARGEST_RECORD) this.refuse('a record is larger than the limit of 128 MiB');
    const bytes = Buffer.allocUnsafe(available);
    this.at += readSync(this.descriptor, bytes, 0, available, this.at);
    return bytes;
  }

  /** Call this often. Now and then it reports progress, and lets signals be handled. */
  async breathe(): Promise<void> {
    if (performance.now() - this.turnedAt < TURN_EVERY_MS) return;
    await nextTurn();
    this.turnedAt = performance.now();
    this.onProgress?.(this.at / this.size);
  }

  refuse(cause: string): never {
    throw new InputError(`${this.name}: byte ${this.at}: ${cause}`);
  }

  /** For the part of a reader that other libraries do, which throw whatever damage trips them on. */
  guarded<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      if (error instanceof InputError) throw error;
      return this.refuse(`it is damaged (${(error as Error).message})`);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
