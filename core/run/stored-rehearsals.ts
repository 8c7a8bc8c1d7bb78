import type { Mission } from '../mission/schema.ts';
import type { RehearsalSummary } from './rehearsal-summary.ts';
import { rehearsalKey } from '../store/rehearsal-key.ts';
import type { Store } from '../store/store.ts';

/** Keeps a mission's latest rehearsal for the reports of its runs. */
export function keepRehearsal(store: Store, mission: Mission, summary: RehearsalSummary): void {
  if (summary.runs > 0) store.saveSetting(rehearsalKey(mission), { ...summary, results: [] });
}

export function storedRehearsal(store: Store, mission: Mission): RehearsalSummary | undefined {
  return store.setting(rehearsalKey(mission));
}
