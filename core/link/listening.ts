import { once, type EventEmitter } from 'node:events';
import { LinkError } from './vehicle.ts';

/** Settles once a server or socket that has been told to listen on `port` does. */
export async function listening(server: EventEmitter, port: number): Promise<void> {
  await once(server, 'listening').catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new LinkError(`cannot listen on port ${port}: ${code === 'EADDRINUSE' ? 'it is in use' : message}`);
  });
}
