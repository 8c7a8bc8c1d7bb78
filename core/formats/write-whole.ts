import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { InputError } from '../mission/input-error.ts';
import { describeFileError } from './text.ts';

export function refuseToOverwrite(file: string): void {
  if (existsSync(file)) throw new InputError(`${file}: it already exists; add --force to replace it`);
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
