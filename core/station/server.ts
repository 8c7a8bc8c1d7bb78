import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import sirv from 'sirv';
import { WebSocketServer } from 'ws';
import { listening } from '../link/listening.ts';
import { InputError } from '../mission/input-error.ts';
import { Store } from '../store/store.ts';
import { AccessControl } from './access-control.ts';
import { packagePath } from '../package/package-root.ts';
import { servePicture } from './pictures.ts';
import { Station } from './station.ts';
import { Windows } from './windows.ts';

export interface ServedStation {
  /** The page's address, with its token. */
  url: string;
  /** Those by which other machines reach it, too. */
  urls: string[];
  station: Station;
  close(): Promise<void>;
}

const LARGEST_REQUEST = 4 * 2 ** 20;
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self';  img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

/** Serves the page and the API, on loopback unless `host` says otherwise. Every request needs the token, in the address or in the cookie that sets. */
export async function serveStation({
  port,
  db,
  host = '127.0.0.1',
}: {
  port?: number;
  db?: string;
  host?: string;
}): Promise<ServedStation> {
  const page = packagePath('dist', 'renderer');
  if (!existsSync(page)) throw new InputError('the app is not built; run "npm run build" first');
  const store = new Store(db);
  // A full or damaged disk must not keep the operator from the vehicle. It is tried again at the next start.
  await store.tidy().catch(() => {});
  const station = new Station(store);

  const files = sirv(page, { etag: true });
  const pictures = { store, framesAt: (run: number, t: number) => station.framesAt(run, t) };
  const server = createServer({ requestTimeout: 0 });
  server.maxConnections = 256;
  const listen = (on: number): Promise<void> => listening(server.listen(on, host), on);
  // On the port that it last had, windows that were left open find it again, as do edits that wait in the browser.
  await (port === undefined ? listen(store.setting('port') ?? 0).catch(() => listen(0)) : listen(port)).catch(
    (error: Error) => {
      store.close();
      throw error;
    },
  );
  const taken = (server.address() as AddressInfo).port;
  store.offerSetting('port', taken);
  const access = new AccessControl(host, taken);

  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    if (!access.admits(request))
      return void response
        .writeHead(403, { 'Content-Type': 'text/plain' })
        .end('Open the address that Searoom printed, with its token.');
    response.setHeader('Set-Cookie', access.cookie);
    if (request.url === '/memory')
      response
        .writeHead(200, { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' })
        .end(JSON.stringify(station.memory.recall()));
    else if (!station.transfers.fileStore.serve(request, response) && !servePicture(pictures, request, response))
      files(request, response);
  });
  const sockets = new WebSocketServer({
    server,
    maxPayload: LARGEST_REQUEST,
    verifyClient: ({ req }: { req: IncomingMessage }) =>
      /^\/(api|video)(\?|$)/.test(req.url!) && access.admits(req) && station.memory.suits(req.url!),
  });
  const windows = new Windows(station);
  sockets.on('connection', (socket, { url }) => (url!.startsWith('/video') ? station.viewers : windows).add(socket));
  station.onPush = (push) => windows.push(push);
  return {
    url: access.urls[0],
    urls: access.urls,
    station,
    async close() {
      await station.close();
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
      store.close();
    },
  };
}
