import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Store } from '../store/store.ts';

/** Answers GET /still/FINDING with its JPEG, and GET /video/RUN/SECONDS with the group of frames of that time, in CBOR. */
export function servePicture(
  { store, framesAt }: { store: Store; framesAt: (run: number, t: number) => Promise<Uint8Array> },
  { url = '' }: IncomingMessage,
  response: ServerResponse,
): boolean {
  const [, still, run, t] = /^\/(?:still\/(\d{1,15})|video\/(\d{1,15})\/(\d{1,9}(?:\.\d+)?))$/.exec(url) ?? [];
  if (!still && !run) return false;
  const read = async (): Promise<Uint8Array | undefined> =>
    still ? store.findings.still(Number(still)) : framesAt(Number(run), Number(t));
  read().then(
    (bytes) =>
      response
        .writeHead(bytes ? 200 : 404, {
          'Content-Type': still ? 'image/jpeg' : 'application/cbor',
          'Cache-Control': 'no-store',
        })
        .end(bytes),
    ({ message }: Error) => response.writeHead(500, { 'Content-Type': 'text/plain' }).end(message),
  );
  return true;
}
