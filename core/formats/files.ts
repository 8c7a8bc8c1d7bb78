import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../mission/input-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder, not a file',
};

/** These are no fault of what the user gave. */
const DISK_CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than this disk or account allows',
  EIO: 'the disk failed',
};

/** The storage failed. */
export class DiskError extends Error {
  override name = 'DiskError';
}

export function describeFileError(file: string, error: unknown): InputError | DiskError {
  if (error instanceof InputError || error instanceof DiskError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return code in DISK_CAUSES
    ? new DiskError(`${file}: ${DISK_CAUSES[code]}`)
    : new InputError(`${file}: ${CAUSES[code] ?? message}`);
}

/** A folder that holds this file came from a page. What lies in it may name nothing outside it. */
export const UPLOAD_MARK = '.from-a-page';

export function isUploaded(file: string): boolean {
  return existsSync(join(dirname(file), UPLOAD_MARK));
}

/** The absolute path of a file that `file` names, on whichever system that was written. */
export function besideFile(file: string, named: string): string {
  const path = named.replaceAll('\\', '/');
  return resolve(dirname(file), isUploaded(file) ? basename(path).replace(/^\.\.$|:/g, '_') : path);
}

/** A whole file, refused unread if it is over `limit` bytes. */
export function readBytes(file: string, limit: number): Buffer {
  try {
    const stats = statSync(file);
    if (!stats.isFile() && !stats.isDirectory() && !stats.isFIFO())
      throw new InputError(`${file}: is a device, not a file`);
    if (stats.size > limit) throw new InputError(`${file}: is larger than the limit of ${limit / 2 ** 20} MiB`);
    return readFileSync(file);
  } catch (error) {
    throw describeFileError(file, error);
  }
}

/** Up to `length` bytes from byte `start` on. */
export function readPart(file: string, start: number, length: number): Buffer {
  let descriptor: number | undefined;
  try {
    const bytes = Buffer.alloc(length);
    descriptor = openSync(file, 'r');
    // A pipe can be read only from where it stands.
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start || null));
  } catch (error) {
    throw describeFileError(file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Up to `length` bytes from a file's start, and its size. */
export function readHead(file: string, length: number): { head: Buffer; size: number } {
  return { head: readPart(file, 0, length), size: statSync(file).size };
}
