import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import { InputError } from '../mission/input-error.ts';
import { describeFileError, readHead } from './files.ts';

/** Refuses an existing file, unless there is an `ownHeader` and the file is empty or an earlier output that starts with it. */
export function refuseToOverwrite(
  file: string,
  ownHeader?: string,
  advice: string = 'add --force to replace it',
): void {
  if (!existsSync(file)) return;
  if (ownHeader === undefined) throw new InputError(`${file}: it already exists; ${advice}`);
  if (!['', ownHeader].includes(readHead(file, ownHeader.length).head.toString()))
    throw new InputError(`${file}: it already exists, and this command did not write it; ${advice}`);
}

/** Writes beside `file` and then renames, so that a failure never leaves half a file. */
export function writeWhole(file: string, content: Uint8Array | string): void {
  try {
    writeFileAtomic.sync(
      file,
      typeof content === 'string' ? content : Buffer.from(content.buffer, content.byteOffset, content.length),
    );
  } catch (error) {
    abandon(file, error);
  }
}

/** As `writeWhole`, for a file that `make` creates at the path that it is given. */
export async function makeWhole(file: string, make: (partial: string) => Promise<unknown>): Promise<void> {
  try {
    await make(partialOf(file));
    renameSync(partialOf(file), file);
  } catch (error) {
    abandon(file, error);
  }
}

/** As `writeWhole`, a piece at a time. */
export function writeStreamed(
  file: string,
  fill: (write: (piece: Uint8Array | string) => void) => Promise<void>,
): Promise<void> {
  return makeWhole(file, async (partial) => {
    const descriptor = openSync(partial, 'w');
    try {
      await fill((piece) => writeFileSync(descriptor, piece));
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

function partialOf(file: string): string {
  return `${file}.${process.pid}.partial`;
}

function abandon(file: string, error: unknown): never {
  // SQLite keeps a journal beside a database that it is making.
  for (const left of [partialOf(file), `${partialOf(file)}-journal`]) if (existsSync(left)) rmSync(left);
  throw (error as NodeJS.ErrnoException).syscall ? describeFileError(file, error) : error;
}
