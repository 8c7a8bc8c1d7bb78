import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import sirv from 'sirv';
import { WebSocketServer, type WebSocket } from 'ws';
import { z } from 'zod';
import { listening } from '../link/listening.ts';
import { InputError } from '../mission/input-error.ts';
import { Store } from '../store/store.ts';
import { PARAMS } from './api-params.ts';
import type { Method, Reply } from './api.ts';
import { Gate } from './gate.ts';
import { packagePath } from './package-root.ts';
import { Station } from './station.ts';

export interface ServedStation {
  /** The page's address, with its token. */
  url: string;
  /** Those by which other machines reach it, too. */
  urls: string[];
  station: Station;
  close(): Promise<void>;
}

const LARGEST_REQUEST = 4 * 2 ** 20;
/** A page this many bytes behind is dropped. It reconnects, and catches up from the store. */
const MOST_BUFFERED = 64 * 2 ** 20;
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};
const requestSchema = z.object({ id: z.int(), method: z.enum(Object.keys(PARAMS) as [Method]), params: z.unknown() });

/** Serves the page and the API, on loopback unless `host` says otherwise. Every request needs the token, in the address or in the cookie that sets. */
export async function serveStation({
  port = 0,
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
  const station = new Station(store);

  const files = sirv(page, { etag: true });
  const server = createServer();
  await listening(server.listen(port, host), port).catch((error: Error) => {
    store.close();
    throw error;
  });
  const gate = new Gate(host, (server.address() as AddressInfo).port);

  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    if (!gate.admits(request))
      return void response
        .writeHead(403, { 'Content-Type': 'text/plain' })
        .end('Open the address that Searoom printed, with its token.');
    response.setHeader('Set-Cookie', gate.cookie);
    files(request, response);
  });
  const sockets = new WebSocketServer({
    server,
    path: '/api',
    maxPayload: LARGEST_REQUEST,
    verifyClient: ({ req }: { req: IncomingMessage }) => gate.admits(req),
  });
  sockets.on('connection', (socket) => {
    socket.on('error', () => socket.terminate());
    socket.on('message', (data) => void answer(station, socket, String(data)));
  });
  station.onPush = (push) => {
    const text = JSON.stringify(push);
    for (const socket of sockets.clients)
      if (socket.bufferedAmount > MOST_BUFFERED) socket.terminate();
      else socket.send(text);
  };
  return {
    url: gate.urls[0],
    urls: gate.urls,
    station,
    async close() {
      await station.close();
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
      store.close();
    },
  };
}

async function answer(station: Station, socket: WebSocket, text: string): Promise<void> {
  const reply: Reply = { id: -1 };
  try {
    const { id, method, params } = requestSchema.parse(JSON.parse(text));
    reply.id = id;
    reply.result = await station.handlers[method](PARAMS[method].parse(params) as never);
  } catch (error) {
    reply.error = error instanceof z.ZodError ? z.prettifyError(error) : (error as Error).message;
  }
  socket.send(JSON.stringify(reply));
}
