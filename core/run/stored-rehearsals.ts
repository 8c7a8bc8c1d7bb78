import { createHash } from 'node:crypto';
import type { Mission } from '../mission/schema.ts';
import type { RehearsalSummary } from './rehearsal-summary.ts';
import type { Store } from '../store/store.ts';

/** The name makes no difference to a rehearsal. */
function keyOf(mission: Mission): string {
  const plain = { ...mission, name: '' };
  const sorted = (_: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return `rehearsal ${createHash('sha256').update(JSON.stringify(plain, sorted)).digest('hex')}`;
}

/** Keeps a mission's latest rehearsal for the reports of its runs. */
export function keepRehearsal(store: Store, mission: Mission, summary: RehearsalSummary): void {
  if (summary.runs > 0) store.saveSetting(keyOf(mission), { ...summary, results: [] });
}

export function storedRehearsal(store: Store, mission: Mission): RehearsalSummary | undefined {
  return store.setting(keyOf(mission));
}
