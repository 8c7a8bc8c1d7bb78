import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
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

/** The absolute path of a file that `file` names, on whichever system that was written. */
export function besideFile(file: string, named: string): string {
  return resolve(dirname(file), named.replaceAll('\\', '/'));
}

/** A whole file, refused unread if it is over `limit` bytes. */
export function readBytes(file: string, limit: number): Buffer {
  try {
    if (statSync(file).size > limit)
      throw new InputError(`${file}: is larger than the limit of ${limit / 2 ** 20} MiB`);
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
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  return text.replace(/\r\n?/g, '\n');
}
