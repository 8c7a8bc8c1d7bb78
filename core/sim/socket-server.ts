import type { AddressInfo } from 'node:net';
import { WebSocketServer, type ServerOptions } from 'ws';
import { listening } from '../link/listening.ts';
import type { Rig } from './rig.ts';

export interface ServedVehicle {
  url: string;
  close(): Promise<void>;
}

/** A client that falls this many bytes behind misses messages. */
export const MAX_BUFFERED = 16 * 2 ** 20;

/** Listens for WebSockets on loopback. Closing what is `served` stops the rig too. */
export async function serveSockets(
  rig: Rig,
  port: number,
  options: ServerOptions = {},
): Promise<{ server: WebSocketServer; served: ServedVehicle }> {
  const server = new WebSocketServer({ host: '127.0.0.1', port, maxPayload: 8 * 2 ** 20, ...options });
  await listening(server, port);
  const served = {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      rig.stop();
      for (const socket of server.clients) socket.terminate();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return { server, served };
}
