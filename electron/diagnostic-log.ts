import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

const LARGEST = 2 ** 20;

/** Starts, crashes and errors, for a bug report. At 1 MiB it becomes the `.old` file. It never holds the token. */
export class DiagnosticLog {
  readonly file: string;

  constructor(file: string) {
    this.file = file;
  }

  write(text: string): void {
    const { file } = this;
    try {
      mkdirSync(dirname(file), { recursive: true });
      if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > LARGEST) renameSync(file, `${file}.old`);
      appendFileSync(file, `${new Date().toISOString()} ${text.slice(0, 4000).replace(/token=[\w-]+/g, 'token=…')}\n`);
    } catch {
      // There is nowhere left to report it.
    }
  }
}
