import { createSocket, type Socket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import { once } from 'node:events';
import type { Endpoint } from './address.ts';
import { listening } from './listening.ts';
import { LinkError } from './vehicle.ts';

/** Room for the reports that gather while this thread is busy. */
const RECEIVE_BUFFER = 2 ** 21;

function socketFor(host: string): Socket {
  return createSocket({ type: isIPv6(host) ? 'udp6' : 'udp4', recvBufferSize: RECEIVE_BUFFER });
}

/** Errors after opening, such as a port that is closed for now, show as silence. */
export async function listenUdp({ host, port }: Endpoint): Promise<Socket> {
  const socket = socketFor(host).bind(port, host);
  await listening(socket, port).catch((error: Error) => {
    socket.close();
    throw error;
  });
  return socket.on('error', () => {});
}

/** A socket that sends to `endpoint`, and hears nobody else. */
export async function dialUdp({ host, port }: Endpoint): Promise<Socket> {
  const socket = socketFor(host);
  socket.connect(port, host);
  await once(socket, 'connect').catch(({ message }: Error) => {
    socket.close();
    throw new LinkError(`cannot reach ${host}:${port}: ${message}`);
  });
  return socket.on('error', () => {});
}
