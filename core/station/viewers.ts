import type { WebSocket } from 'ws';

/** A page this many bytes behind misses pictures, up to the next key frame. */
const MAX_BUFFERED = 2 * 2 ** 20;
/** Bytes that are kept so that a new page need not wait for a key frame. */
const MAX_KEPT = 16 * 2 ** 20;
const MAX_VIEWERS = 32;

/** The pages that show the live video. Each has a socket for that alone, so no command waits behind a picture. */
export class Viewers {
  /** With whether each has had every frame since the last key frame. */
  private readonly all = new Map<WebSocket, boolean>();
  private sinceKey: Uint8Array[] = [];
  private keptBytes = 0;

  add(socket: WebSocket): void {
    socket.on('error', () => socket.terminate());
    if (this.all.size >= MAX_VIEWERS) return socket.close(1013, `at most ${MAX_VIEWERS} windows`);
    socket.on('close', () => this.all.delete(socket));
    this.all.set(socket, this.sinceKey.length > 0);
    for (const frame of this.sinceKey) socket.send(frame);
  }

  show(frame: Uint8Array, isKey: boolean): void {
    if (isKey) [this.sinceKey, this.keptBytes] = [[], 0];
    if (isKey || this.sinceKey.length > 0) this.sinceKey.push(frame);
    if ((this.keptBytes += frame.length) > MAX_KEPT) this.sinceKey = [];
    for (const [socket, isInStep] of this.all) {
      const isSent = (isInStep || isKey) && socket.bufferedAmount < MAX_BUFFERED + (isKey ? 0 : this.keptBytes);
      if (isSent) socket.send(frame);
      this.all.set(socket, isSent);
    }
  }

  /** The camera has changed, or gone. */
  forget(): void {
    this.sinceKey = [];
  }
}
