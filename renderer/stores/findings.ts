import { computed, onScopeDispose, reactive, shallowRef, watch } from 'vue';
import { placeFindings, sightingAt, type PlacedFinding } from '../../core/events/findings.ts';
import type { RunState } from '../../core/events/timeline.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { StoredFinding } from '../../core/store/records.ts';
import { call, connected, onPush } from '../api/client.ts';
import type { RunLog } from '../api/run-log.ts';
import { useVideo } from './video.ts';

/** The findings of the run that a view shows, and what can be done with them. */
export interface Findings {
  list: PlacedFinding[];
  /** Pins what the camera faces at the moment that is shown. */
  pin(): Promise<void>;
}

/** They are placed by what was known at that moment, so in a replay they move as each loop closes. */
export function useFindings(shown: { log?: RunLog; state?: RunState; mission?: Mission }): Findings {
  const video = useVideo();
  const stored = shallowRef<StoredFinding[]>([]);
  const run = computed(() => shown.log?.run.summary.id);
  const corrections = computed(() => shown.state?.correctionCount ?? 0);

  async function load(): Promise<void> {
    const id = run.value;
    const found = id === undefined || !connected.value ? [] : await call('listFindings', { run: id });
    if (id === run.value) stored.value = found;
  }
  watch([run, connected], load, { immediate: true });
  onScopeDispose(onPush((push) => push.push === 'findings' && push.run === run.value && void load()));

  async function pin(): Promise<void> {
    const sighting = shown.state && sightingAt(shown.state, shown.mission!);
    if (!sighting) throw new Error('The vehicle has no position yet, so nothing can be pinned.');
    const finding = { ...sighting, label: '', severity: 'note' as const, note: '' };
    await call('addFinding', { run: run.value!, finding, still: video.still?.() });
  }

  const list = computed(() =>
    placeFindings(stored.value, shown.log?.timeline.corrections.slice(0, corrections.value) ?? []),
  );
  return reactive({ list, pin });
}
