import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../mission/input-error.ts';

const CAUSES: Record<string, string> = { ENOENT: 'no such file', EACCES: 'permission denied', ENOTDIR: 'no such file' };

/** A whole file, refused unread if it is over `limit` bytes. */
export function readBytes(file: string, limit: number): Buffer {
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new InputError(`${file}: is a folder, not a file`);
    if (stats.size > limit) throw new InputError(`${file}: is larger than the limit of ${limit / 2 ** 20} MiB`);
    return readFileSync(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`${file}: ${CAUSES[code] ?? message}`);
  }
}

/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252; any line ending. */
export function decodeText(bytes: Uint8Array): string {
  const littleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const bigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  let text: string;
  try {
    text = new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  return text.replace(/\r\n?/g, '\n');
}
