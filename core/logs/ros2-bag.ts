import {
  copyFileSync,
  createReadStream,
  createWriteStream,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createZstdDecompress, zstdDecompressSync } from 'node:zlib';
import { z } from 'zod';
import { checked } from '../formats/json-text.ts';
import { besideFile, describeFileError, readBytes, readHead } from '../formats/files.ts';
import { decodeText } from '../formats/text.ts';
import { parseYaml } from '../formats/yaml-text.ts';
import { InputError } from '../mission/input-error.ts';
import { LARGEST_RECORD } from './byte-file.ts';
import type { ContainerListener, ContainerReader } from './container.ts';
import { readDb3, SQLITE_MAGIC } from './db3.ts';
import { MCAP_MAGIC, readMcap } from './mcap.ts';
import { ZSTD_MAGIC } from './unpack.ts';

const METADATA = 'metadata.yaml';
const PART = /\.(db3|mcap)(\.zstd)?$/i;
/** A packed file, or the packed messages of a bag, may unpack to this many times the size, and this many bytes more. */
const [MAX_INFLATION, SPARE] = [200, 64 * 2 ** 20];
/** In SQLite's header: the byte that is 2 if it keeps a write-ahead log. */
const WRITE_VERSION = 18;

const metadataSchema = z.object({
  rosbag2_bagfile_information: z.object({ relative_file_paths: z.array(z.string()).max(10_000) }),
});

/** A ROS 2 bag: its folder, its metadata.yaml or one of its files, in SQLite or MCAP, packed by file or by message. */
export const readRos2Bag: ContainerReader = async (name, listener, { onProgress, warn }) => {
  const parts = partsOf(name, (text) => warn?.(text));
  for (const [i, part] of parts.entries()) {
    const options = { warn, onProgress: (share: number) => onProgress?.((i + share) / parts.length) };
    const { head, size } = readHead(part, 32);
    const isPacked = head.toString('latin1').startsWith(ZSTD_MAGIC);
    // Even to read such a database, SQLite writes files beside it.
    const hasLog = head.toString('latin1').startsWith(SQLITE_MAGIC) && head[WRITE_VERSION] === 2;
    const folder = isPacked || hasLog ? mkdtempSync(join(tmpdir(), 'searoom-')) : undefined;
    const copy = folder ? join(folder, 'part') : part;
    const named = (text: string): string => text.replaceAll(copy, part);
    try {
      if (isPacked) await unpack(part, copy, MAX_INFLATION * size + SPARE, options);
      for (const ending of hasLog ? ['', '-wal'] : [])
        if (existsSync(part + ending)) copyFileSync(part + ending, copy + ending);
      const read = readHead(copy, 8).head.toString('latin1') === MCAP_MAGIC ? readMcap : readDb3;
      await read(copy, unpacking(listener, part, MAX_INFLATION * size + SPARE), {
        ...options,
        warn: (text) => warn?.(named(text)),
      });
    } catch (error) {
      if (error instanceof InputError) throw new InputError(named(error.message));
      throw (error as NodeJS.ErrnoException).syscall ? describeFileError(copy, error) : error;
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
  }
};

function partsOf(name: string, warn: (text: string) => void): string[] {
  const isFolder = statSync(name).isDirectory();
  const folder = isFolder ? name : dirname(name);
  const isPart = !isFolder && !/\.ya?ml$/i.test(name);
  if (isPart && !existsSync(join(folder, METADATA))) return [name];
  const present = readdirSync(folder)
    .filter((each) => PART.test(each))
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  if (isPart) {
    if (present.length > 1)
      warn(
        `${name}: it is one of ${present.length} files of a bag; to read them all, give the folder or its ${METADATA}`,
      );
    return [name];
  }
  const metadata = isFolder ? join(name, METADATA) : name;
  if (!existsSync(metadata)) {
    if (present.length === 0) throw new InputError(`${name}: is a folder, and holds no ROS 2 bag`);
    warn(`${name}: it has no ${METADATA}, so its files were read in the order of their names`);
    return present.map((each) => join(folder, each));
  }
  const { data } = parseYaml(
    decodeText(readBytes(metadata, 16 * 2 ** 20)),
    metadata,
    "a bag's metadata is a set of keys",
  );
  const paths = new Set(checked(data, metadata, metadataSchema).rosbag2_bagfile_information.relative_file_paths);
  const found = [...paths].flatMap((path) => {
    // Older bags put their folder's name first, people unpack the files, and an upload keeps only the end of a long name.
    const own = basename(besideFile(metadata, path));
    const part = [own, own.replace(/\.zstd$/, ''), `${own}.zstd`, own.slice(-60)].find((each) =>
      present.includes(each),
    );
    if (!part) warn(`${metadata}: left out ${own}, which it names but which is not beside it`);
    return part ? [join(folder, part)] : [];
  });
  if (found.length === 0)
    throw new InputError(`${metadata}: none of the files that it names is beside it, such as ${[...paths][0]}`);
  const others = present.filter((each) => !found.includes(join(folder, each)));
  if (others.length > 0)
    warn(`${metadata}: left out ${others.length} file(s) that it does not name, such as ${others[0]}`);
  return [...new Set(found)];
}

async function unpack(
  part: string,
  to: string,
  limit: number,
  { onProgress }: Parameters<ContainerReader>[2],
): Promise<void> {
  let length = 0;
  async function* bounded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if ((length += chunk.length) > limit)
        throw new InputError(`${part}: it unpacks to more than the limit of ${MAX_INFLATION} times its size`);
      onProgress?.(0);
      yield chunk;
    }
  }
  await pipeline(
    createReadStream(part),
    createZstdDecompress({ chunkSize: 2 ** 20 }),
    bounded,
    createWriteStream(to),
  ).catch((error: NodeJS.ErrnoException) => {
    throw error.code?.startsWith('Z') ? new InputError(`${part}: its zstd data is damaged (${error.message})`) : error;
  });
}

/** Unpacks messages that were packed one by one. No message in CDR starts as zstd does. */
function unpacking(listener: ContainerListener, part: string, limit: number): ContainerListener {
  let length = 0;
  return {
    message(topic, time, data) {
      if (String.fromCharCode(...data.subarray(0, 4)) !== ZSTD_MAGIC) return listener.message(topic, time, data);
      let whole: Buffer;
      try {
        whole = zstdDecompressSync(data, { maxOutputLength: LARGEST_RECORD });
      } catch {
        throw new InputError(
          `${part}: a message on ${topic.name} is damaged, or unpacks to more than the limit of 128 MiB`,
        );
      }
      if ((length += whole.length) > limit)
        throw new InputError(`${part}: it unpacks to more than the limit of ${MAX_INFLATION} times its size`);
      listener.message(topic, time, whole);
    },
  };
}
