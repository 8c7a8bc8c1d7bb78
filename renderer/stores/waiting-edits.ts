// Edits that the station could not be given. They wait in the browser, so that closing the window does not lose them.
import type { Edit } from '../api/save-edit.ts';
import { storageKey } from './remembered.ts';

const WINDOW = crypto.getRandomValues(new Uint32Array(2)).join('-');
const CARRIED = '#edits=';

const prefix = (): string => storageKey('edit ');
const waitingKeys = (): string[] => Object.keys(localStorage).filter((key) => key.startsWith(prefix()));

/** Keeps this window's edit, or with none forgets it. */
export function keepWaiting(edit: Edit | undefined): void {
  if (edit) localStorage.setItem(prefix() + WINDOW, JSON.stringify(edit));
  else localStorage.removeItem(prefix() + WINDOW);
}

/** Gives `save` the edits that other windows have left, and forgets each once it is saved. */
export async function saveWaiting(save: (edit: Edit) => Promise<void>): Promise<void> {
  takeCarried();
  for (const key of waitingKeys().filter((each) => each !== prefix() + WINDOW)) {
    const text = localStorage.getItem(key);
    if (text !== null) await save(JSON.parse(text) as Edit);
    localStorage.removeItem(key);
  }
}

/** Goes to the station at `address`. A page on another port has other storage, so the edits travel in the address. */
export function carryEditsTo(typed: string): void {
  const address = new URL(typed);
  const edits = waitingKeys().map((key) => [key, localStorage.getItem(key)]);
  if (address.origin !== location.origin) address.hash = CARRIED + encodeURIComponent(JSON.stringify(edits));
  location.assign(address);
}

function takeCarried(): void {
  if (!location.hash.startsWith(CARRIED)) return;
  const edits = JSON.parse(decodeURIComponent(location.hash.slice(CARRIED.length))) as [string, string][];
  for (const [key, text] of edits) localStorage.setItem(key, text);
  history.replaceState(null, '', location.pathname + location.search);
}
