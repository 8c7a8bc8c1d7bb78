import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../mission/input-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder, not a file',
};

export function describeFileError(file: string, error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return error instanceof InputError ? error : new InputError(`${file}: ${CAUSES[code] ?? message}`);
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

/** Up to `length` bytes from a file's start, and its size. */
export function readHead(file: string, length: number): { head: Buffer; size: number } {
  let descriptor: number | undefined;
  try {
    const head = Buffer.alloc(length);
    descriptor = openSync(file, 'r');
    return { head: head.subarray(0, readSync(descriptor, head)), size: statSync(file).size };
  } catch (error) {
    throw describeFileError(file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Judged from the first two bytes: a byte-order mark, or the zero half of an ASCII character. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252; any line ending. */
export function decodeText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder(encodingOf(bytes) === 'utf-8' ? 'windows-1252' : encodingOf(bytes)).decode(bytes);
  }
  return text.replace(/\r\n?/g, '\n');
}
