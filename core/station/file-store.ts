import { randomUUID } from 'node:crypto';
import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statfsSync,
  statSync,
} from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UPLOAD_MARK } from '../formats/files.ts';
import { makeClosedFolder } from '../formats/map-parts.ts';
import { InputError } from '../mission/input-error.ts';

export const BATCH_NAME = /^[0-9a-f]{32}$/;
const MAX_FILES_A_BATCH = 50;
/** An upload must leave this much of the disk for logs. */
const KEPT_FREE = 500e6;

/**
 * The files that pass between a page and the station. A page never names a path: it sends what the operator chose, in a
 * batch, and fetches what was made for it. A batch waits beside the database until it has been read.
 */
export class FileStore {
  private readonly folder: string;
  private readonly downloads = new Map<string, string>();
  private outbox: string | undefined;

  constructor(db: string) {
    this.folder = `${resolve(db)}.files`;
  }

  filesOf(batch: string): string[] {
    const folder = join(this.folder, batch);
    const names = existsSync(folder) ? readdirSync(folder).filter((name) => name !== UPLOAD_MARK) : [];
    if (names.length === 0) throw new InputError('no file has been sent');
    return names.map((name) => join(folder, name));
  }

  discard(batch: string): void {
    rmSync(join(this.folder, batch), { recursive: true, force: true });
  }

  /** Has `make` write a file, and returns the address from which it can be fetched once. */
  async offer(name: string, make: (file: string) => Promise<void>): Promise<string> {
    const [url, folder] = [
      `/download/${randomUUID()}`,
      mkdtempSync(join((this.outbox ??= mkdtempSync(join(tmpdir(), 'searoom-'))), 'out-')),
    ];
    const file = join(folder, plainName(name));
    await make(file).catch((error: Error) => {
      throw new Error(error.message.replaceAll(file, basename(file)));
    });
    this.downloads.set(url, file);
    return url;
  }

  /** Answers the request if it is an upload or a download, and returns whether it was. */
  serve(request: IncomingMessage, response: ServerResponse): boolean {
    const path = request.url!.split('?')[0];
    const moving =
      request.method === 'PUT'
        ? this.receive(path, request)
        : this.downloads.has(path)
          ? this.send(path, response)
          : undefined;
    moving?.then(
      () => response.end(),
      ({ message }: Error) =>
        response.headersSent
          ? response.destroy()
          : response.writeHead(400, { 'Content-Type': 'text/plain', Connection: 'close' }).end(message),
    );
    return moving !== undefined;
  }

  close(): void {
    if (this.outbox) rmSync(this.outbox, { recursive: true, force: true });
  }

  private async receive(path: string, request: IncomingMessage): Promise<void> {
    const [, route, batch = '', name = ''] = path.split('/');
    if (route !== 'upload' || !BATCH_NAME.test(batch)) throw new Error('a file is sent to /upload/BATCH/NAME');
    const [folder, plain] = [join(this.folder, batch), plainName(decodeURIComponent(name))];
    makeClosedFolder(folder);
    const { bavail, bsize } = statfsSync(folder);
    if (readdirSync(folder).length > MAX_FILES_A_BATCH)
      throw new Error(`at most ${MAX_FILES_A_BATCH} files can be sent together`);
    try {
      if (!(Number(request.headers['content-length']) <= bavail * bsize - KEPT_FREE))
        throw new Error(`${plain}: the station's disk has no room for it`);
      await pipeline(request, createWriteStream(join(folder, plain), { flags: 'wx' }));
    } catch (error) {
      // A name that is taken belongs to a file that came whole.
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') rmSync(join(folder, plain), { force: true });
      throw error;
    }
  }

  private async send(url: string, response: ServerResponse): Promise<void> {
    const file = this.downloads.get(url)!;
    this.downloads.delete(url);
    const name = encodeURIComponent(basename(file)).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    response.writeHead(200, {
      'Content-Type': 'application/octet-stream',
      'Content-Length': statSync(file).size,
      'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
    });
    await pipeline(createReadStream(file), response).finally(() =>
      rmSync(dirname(file), { recursive: true, force: true }),
    );
  }
}

/** A name that every system takes, and that leads nowhere. */
function plainName(name: string): string {
  return [...name.replace(/[\p{Cc}<>:"/\\|?*]|^\./gu, '_')].slice(-60).join('') || '_';
}
