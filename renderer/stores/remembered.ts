import { ref, watch, type Ref } from 'vue';
import type { Memory } from '../../core/station/page-memory.ts';
import { call, connected } from '../api/client.ts';

/** Changes that come closer together than this, as in a drag, are sent as one. */
const SEND_GAP_MS = 200;

let memory: Memory = { database: '', values: {} };
let unsent: Memory['values'] = {};
let pause: ReturnType<typeof setTimeout> | undefined;

/** Fetches what was remembered. No store may be made before this has settled. */
export async function recall(): Promise<Memory> {
  return (memory = (await (await fetch('/memory')).json()) as Memory);
}

/** A key for the browser's own storage, which a station on another database does not share. */
export function storageKey(name: string): string {
  return `${memory.database} ${name}`;
}

/**
 * A value that outlives a reload of the page, and a restart of the station on any port. Each window keeps its own, and a
 * new window starts from the last that any of them set.
 */
export function remembered<T>(key: string, initial: T): Ref<T> {
  const own = sessionStorage.getItem(storageKey(key));
  const value = ref(((own === null ? memory.values[key] : JSON.parse(own)) as T | null) ?? initial) as Ref<T>;
  const keep = (): void => sessionStorage.setItem(storageKey(key), JSON.stringify(value.value ?? null));
  keep();
  watch(
    value,
    () => {
      keep();
      unsent[key] = value.value ?? null;
      if (!pause) send();
    },
    { deep: true },
  );
  return value;
}

function send(): void {
  clearTimeout(pause);
  pause = undefined;
  if (!connected.value || Object.keys(unsent).length === 0) return;
  const values = unsent;
  [unsent, pause] = [{}, setTimeout(send, SEND_GAP_MS)];
  call('remember', { values }).catch(() => (unsent = { ...values, ...unsent }));
}

watch(connected, send);
addEventListener('pagehide', send);
