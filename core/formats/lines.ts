import { createReadStream } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { InputError } from '../mission/input-error.ts';
import type { Account } from './account.ts';
import { BZIP2_START, bzip2Blocks } from './bzip2.ts';
import { describeFileError, readHead } from './files.ts';
import { decoderFor } from './text.ts';

const LONGEST_LINE = 2 ** 20;
/** Real logs shrink about fivefold. */
const MAX_INFLATION = 200;

export interface LineReaderOptions extends Account {
  /** Told the share of the file read so far. */
  onProgress?: (share: number) => void;
}

/** Streams a text file, plain, gzip or bzip2, as batches of lines. A file that is cut short gives the lines before the cut. */
export async function* readLines(file: string, { onProgress, warn }: LineReaderOptions = {}): AsyncGenerator<string[]> {
  const { head, size } = readHead(file, 4);
  let decoder: ReturnType<typeof decoderFor> | undefined;
  let [rest, inflated, isCut] = ['', 0, false];
  try {
    for await (const { bytes, read } of piecesOf(file, head, () => (isCut = true))) {
      if ((inflated += bytes.length) > MAX_INFLATION * read + 2 ** 24)
        throw new InputError(`${file}: it unpacks to more than the limit of ${MAX_INFLATION} times its size`);
      decoder ??= decoderFor(bytes);
      const lines = (rest + decoder.decode(bytes, { stream: true })).split(/\r\n|\n|\r(?!$)/);
      rest = lines.pop()!;
      if (rest.length > LONGEST_LINE) throw new InputError(`${file}: a line is longer than the limit of 1 MiB`);
      onProgress?.(read / size);
      yield lines;
    }
  } catch (error) {
    throw (error as Error).name === 'AbortError' ? error : describeFileError(file, error);
  }
  if (isCut) warn?.(`${file}: the file is cut short; all that precedes the cut was read`);
  else if (rest.trim() !== '') yield [rest];
}

/** What a file holds, unpacked, with the count of its own bytes that each piece has taken. */
async function* piecesOf(
  file: string,
  head: Buffer,
  onCut: () => void,
): AsyncGenerator<{ bytes: Buffer; read: number }> {
  if (BZIP2_START.test(head.toString('latin1'))) {
    // A turn between blocks lets signals be handled.
    for (const block of bzip2Blocks(file, onCut)) yield await nextTurn(block);
    return;
  }
  const raw = createReadStream(file);
  const gunzip = head[0] === 0x1f && head[1] === 0x8b ? createGunzip() : undefined;
  const source: Readable = gunzip ? pipeline(raw, gunzip, () => {}) : raw;
  try {
    for await (const bytes of source as AsyncIterable<Buffer>)
      yield { bytes, read: gunzip?.bytesWritten ?? raw.bytesRead };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'Z_BUF_ERROR') throw error;
    onCut();
  }
}
