import type { Command } from 'commander';
import { withOptionNames } from '../formats/option-words.ts';

/** Flags that every command takes. */
export interface CommonOptions {
  json?: boolean;
  db?: string;
}

export const EXIT = { success: 0, unsuccessful: 1, badInput: 2, failure: 3 } as const;

export function printJson(record: object): void {
  process.stdout.write(`${JSON.stringify(record)}\n`);
}

/** Users' text must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Prints rows in aligned columns. */
export function printTable(rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell)).replaceAll('\n', ' ')));
  const widths = cells[0].map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  for (const row of cells)
    process.stdout.write(
      `${row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join('  ')
        .trimEnd()}\n`,
    );
}

/** A one-line progress bar on stderr, shown only to a person at a terminal. */
export class Progress {
  private readonly shown: boolean;
  private drawnAt = performance.now();

  constructor({ json }: CommonOptions) {
    this.shown = !json && process.stderr.isTTY;
  }

  update(share: number, label: string): void {
    if (!this.shown || performance.now() - this.drawnAt < 100) return;
    this.drawnAt = performance.now();
    const filled = Math.round(30 * Math.max(0, Math.min(1, share)));
    process.stderr.write(`\r[${'#'.repeat(filled).padEnd(30)}] ${label}\x1b[K`);
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K');
  }
}

/** The running command's flags, by the names of their options. Any other option is a key of a mission file. */
let flags: Record<string, string> = {};

/** From now on, a message that advises an option names this command's flag for it. */
export function speakAs({ options }: Command): void {
  flags = Object.fromEntries(options.map((each) => [each.attributeName(), each.long!]));
}

export function printWarning(text: string): void {
  console.error(printable(`searoom: ${withOptionNames(text, flags)}`));
}

/** Goes under any text that states a risk. JSON has the list itself, as `risk_leaves_out`. */
export function printLeftOut(leftOut: string[]): void {
  process.stdout.write(`\nThe risk leaves out:\n${leftOut.map((each) => `- ${each}\n`).join('')}`);
}

/** What was assumed or left out of a file, and for a person what was used of it. JSON has both. */
export function printAccount({ notes, used }: { notes: string[]; used: string[] }, { json }: CommonOptions): void {
  [...(json ? [] : used), ...notes].forEach(printWarning);
}

/** Runs `work` under a progress bar. After Ctrl+C its next report of progress throws, so that it can clear up. */
export async function withProgress<Result>(
  options: CommonOptions,
  label: string,
  work: (onProgress: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  const progress = new Progress(options);
  const cancel = new AbortController();
  const abort = (): void => cancel.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort);
  try {
    return await work((share) => {
      cancel.signal.throwIfAborted();
      progress.update(share, label);
    });
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
    progress.clear();
  }
}
