import type { WebSocket } from 'ws';
import { z } from 'zod';
import { inScreenWords } from '../formats/option-words.ts';
import { InputError } from '../mission/input-error.ts';
import { PARAMS } from './api-params.ts';
import type { Control, Method, Push, Reply } from './api.ts';
import type { Station } from './station.ts';

/** A page this many bytes behind is dropped. It reconnects, and catches up from the store. */
const MAX_BUFFERED = 64 * 2 ** 20;
const MAX_WINDOWS = 32;
/** Requests a second, and at once. Each of these many bytes counts as one more. */
const [RATE, BURST, BYTES_A_REQUEST] = [200, 1000, 50_000];
/** Requests of one window that may be unanswered. */
const MAX_PENDING = 200;
const COMMANDING: Method[] = ['command', 'amend', 'goTo', 'disconnect', 'pilot', 'operate', 'showVideo'];

const requestSchema = z.object({ id: z.int(), method: z.enum(Object.keys(PARAMS) as [Method]), params: z.unknown() });

interface Window {
  socket: WebSocket;
  /** Requests that it may still make, as of `countedAt`. */
  allowance: number;
  countedAt: number;
  pending: number;
  /** It has asked who holds control, so it is told when that changes. */
  followsControl: boolean;
}

/** The pages that are connected. One holds control and the others watch; none can stall the station. */
export class Windows {
  private readonly station: Station;
  private readonly all = new Set<Window>();
  private holder: Window | undefined;

  constructor(station: Station) {
    this.station = station;
  }

  add(socket: WebSocket): void {
    socket.on('error', () => socket.terminate());
    if (this.all.size >= MAX_WINDOWS) return socket.close(1013, `at most ${MAX_WINDOWS} windows`);
    const window: Window = {
      socket,
      allowance: BURST,
      countedAt: performance.now(),
      pending: 0,
      followsControl: false,
    };
    this.all.add(window);
    socket.on('message', (data: Buffer) => void this.answer(window, data));
    socket.on('close', () => {
      this.all.delete(window);
      if (this.holder === window) this.handTo(undefined);
    });
  }

  push(push: Push): void {
    const text = JSON.stringify(push);
    for (const window of this.all) send(window, text);
  }

  private async answer(window: Window, data: Buffer): Promise<void> {
    const now = performance.now();
    window.allowance =
      Math.min(BURST, window.allowance + (RATE * (now - window.countedAt)) / 1000) - 1 - data.length / BYTES_A_REQUEST;
    window.countedAt = now;
    if (window.allowance < -BURST) window.socket.terminate();
    if (window.socket.readyState !== window.socket.OPEN) return;
    const reply: Reply = { id: -1 };
    window.pending++;
    try {
      const { id, method, params } = requestSchema.parse(JSON.parse(data.toString()));
      reply.id = id;
      // The window that holds control can always stop the vehicle.
      const isUrgent = (method === 'command' || method === 'sticks') && window === this.holder;
      if ((window.allowance < 0 || window.pending > MAX_PENDING) && !isUrgent)
        throw new InputError(`too many requests; the limit is ${RATE} a second`);
      reply.result = await this.perform(window, method, PARAMS[method].parse(params));
    } catch (error) {
      reply.error = error instanceof z.ZodError ? z.prettifyError(error) : inScreenWords((error as Error).message);
    }
    window.pending--;
    send(window, JSON.stringify(reply));
  }

  private perform(window: Window, method: Method, params: object): unknown {
    const { station, holder = window } = this;
    if (method === 'control') {
      if ((params as { take: boolean }).take || !this.holder) this.handTo(window);
      window.followsControl = true;
      return this.controlFor(window);
    }
    if (method === 'sticks' && this.holder !== window) throw new InputError('only the window in control can pilot');
    if (COMMANDING.includes(method) && holder !== window && station.isFlying)
      throw new InputError('another window holds control; take control first');
    if (method === 'launch' ? !station.isBusy : COMMANDING.includes(method) && station.isFlying) this.handTo(window);
    return station.handlers[method](params as never);
  }

  private controlFor(window: Window): Control {
    return !this.holder ? 'free' : this.holder === window ? 'yours' : 'elsewhere';
  }

  private handTo(holder: Window | undefined): void {
    if (holder === this.holder) return;
    this.holder = holder;
    void this.station.handlers.sticks({});
    for (const window of this.all)
      if (window.followsControl)
        send(window, JSON.stringify({ push: 'control', control: this.controlFor(window) } satisfies Push));
  }
}

function send({ socket }: Window, text: string): void {
  if (socket.bufferedAmount > MAX_BUFFERED) socket.terminate();
  else socket.send(text);
}
