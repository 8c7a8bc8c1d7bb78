import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { InputError } from '../mission/input-error.ts';
import { describeFileError, readHead } from './text.ts';

/** Refuses an existing file, unless there is an `ownHeader` and the file is empty or an earlier output that starts with it. */
export function refuseToOverwrite(file: string, ownHeader?: string): void {
  if (ownHeader === undefined && existsSync(file))
    throw new InputError(`${file}: it already exists; add --force to replace it`);
  if (
    ownHeader !== undefined &&
    existsSync(file) &&
    !['', ownHeader].includes(readHead(file, ownHeader.length).head.toString())
  )
    throw new InputError(`${file}: it already exists, and Searoom did not write it; add --force to replace it`);
}

/** Writes beside `file` and then renames, so that a failure never leaves half a file. */
export function writeWhole(file: string, content: Uint8Array | string): void {
  const partial = `${file}.${process.pid}.partial`;
  try {
    writeFileSync(partial, content, { flush: true });
    renameSync(partial, file);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw describeFileError(file, error);
  }
}
