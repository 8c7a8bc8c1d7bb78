import { ref } from 'vue';
import type { Method, Params, Push, Reply, Result } from '../../core/station/api.ts';

const RETRY_MS = 1000;

/** Whether the station can be reached; undefined until the first try ends. */
export const connected = ref<boolean>();

const pending = new Map<number, { resolve: (result: never) => void; reject: (error: Error) => void }>();
const listeners = new Set<(push: Push) => void>();
let nextId = 1;
let socket: WebSocket | undefined;

/** To the station of that database only. The token goes in its cookie, which opening a new address renews for every window. */
export function connect(database: string): void {
  socket = new WebSocket(`ws://${location.host}/api?database=${database}`);
  socket.onopen = () => (connected.value = true);
  socket.onmessage = ({ data }: MessageEvent<string>) => receive(JSON.parse(data) as Reply | Push);
  socket.onclose = () => {
    connected.value = false;
    for (const { reject } of pending.values()) reject(new Error('The station cannot be reached.'));
    pending.clear();
    setTimeout(connect, RETRY_MS, database);
  };
}

function receive(message: Reply | Push): void {
  if ('push' in message) return listeners.forEach((listener) => listener(message));
  const request = pending.get(message.id);
  pending.delete(message.id);
  if (message.error === undefined) request?.resolve(message.result as never);
  else request?.reject(new Error(message.error));
}

/** Nothing is queued: a command that cannot go now must not go later. */
export function call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
  return new Promise((resolve, reject) => {
    if (socket?.readyState !== WebSocket.OPEN) throw new Error('The station cannot be reached.');
    pending.set(nextId, { resolve, reject });
    socket.send(JSON.stringify({ id: nextId++, method, params }));
  });
}

/** Returns what stops it listening. */
export function onPush(listener: (push: Push) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
