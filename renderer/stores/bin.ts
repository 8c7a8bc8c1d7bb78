import { defineStore } from 'pinia';
import { ref } from 'vue';
import type { BinEntry, StoredItem } from '../../core/store/records.ts';
import { call } from '../api/client.ts';
import { useMission } from './mission.ts';
import { useReplay } from './replay.ts';
import { useShell } from './shell.ts';

/** Missions and runs that have been deleted, and can be put back. */
export const useBin = defineStore('bin', () => {
  const [mission, replay, shell] = [useMission(), useReplay(), useShell()];
  const entries = ref<BinEntry[]>();

  async function refresh(): Promise<void> {
    entries.value = await call('listBin', {});
  }

  async function addRun(id: number, name: string): Promise<void> {
    await call('deleteRun', { id });
    shell.notice = { text: `Run ${id}, “${name}”, is in the bin.`, undo: () => putBack({ kind: 'run', id }) };
    await replay.refresh();
  }

  async function putBack({ kind, id }: StoredItem): Promise<void> {
    await call('putBack', { kind, id });
    shell.notice = undefined;
    if (kind === 'run') replay.chosen = id;
    await Promise.all([refresh(), kind === 'run' ? replay.refresh() : mission.refresh()]);
  }

  return { entries, refresh, addRun, putBack };
});
