import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import type { Mission } from '../../core/mission/schema.ts';
import type { Fault } from '../../core/mission/fault.ts';
import type { MissionSummary } from '../../core/store/records.ts';
import { call, connected } from '../api/client.ts';
import { remembered } from './remembered.ts';

/** Edits closer together than this, such as the moves of a drag, are undone as one. */
const EDIT_GAP_MS = 600;

/** The mission being planned. Every change is saved and checked, and can be undone. */
export const useMission = defineStore('mission', () => {
  const library = ref<MissionSummary[]>();
  const id = remembered<number | undefined>('mission', undefined);
  const draft = ref<Mission>();
  const faults = ref<Fault[]>([]);
  const text = computed(() => JSON.stringify(draft.value));
  const savedText = ref<string>();
  const history = ref<string[]>([]);
  const position = ref(0);
  let editedAt = -Infinity;
  let saving: Promise<void> | undefined;

  watch(connected, async () => {
    if (connected.value) await (draft.value ? save() : openFirst());
  });

  watch(text, async () => {
    if (!draft.value) return;
    if (text.value !== history.value[position.value]) {
      if (performance.now() - editedAt > EDIT_GAP_MS) position.value++;
      history.value.splice(position.value, Infinity, text.value);
      editedAt = performance.now();
    }
    if (connected.value) await save();
  });

  /** One save at a time, until the station has the latest. */
  function save(): Promise<void> {
    const run = async (): Promise<void> => {
      while (draft.value && savedText.value !== text.value) {
        const sent = text.value;
        await call('saveMission', { id: id.value, mission: draft.value });
        faults.value = await call('checkMission', { mission: draft.value });
        savedText.value = sent;
      }
    };
    return (saving ??= run().finally(() => (saving = undefined)));
  }

  async function refresh(): Promise<MissionSummary[]> {
    return (library.value = await call('listMissions', {}));
  }

  async function openFirst(): Promise<void> {
    const missions = await refresh();
    const first = missions.find((mission) => mission.id === id.value) ?? missions.at(0);
    if (first) await open(first.id);
  }

  async function open(which: number): Promise<void> {
    await save();
    const mission = await call('getMission', { id: which });
    [id.value, draft.value, editedAt] = [which, mission, -Infinity];
    [history.value, position.value, savedText.value] = [[text.value], 0, text.value];
    faults.value = await call('checkMission', { mission });
  }

  async function create(mission: Mission): Promise<void> {
    await open(await call('saveMission', { mission }));
    await refresh();
  }

  async function remove(which: number): Promise<void> {
    await save();
    await call('deleteMission', { id: which });
    if (which === id.value) draft.value = undefined;
    await (draft.value ? refresh() : openFirst());
  }

  function travel(steps: number): void {
    if (history.value[position.value + steps] === undefined) return;
    draft.value = JSON.parse(history.value[(position.value += steps)]) as Mission;
    editedAt = -Infinity;
  }

  return {
    library,
    id,
    draft,
    text,
    faults,
    saved: computed(() => savedText.value === text.value),
    canUndo: computed(() => position.value > 0),
    canRedo: computed(() => position.value < history.value.length - 1),
    undo: (): void => travel(-1),
    redo: (): void => travel(1),
    refresh,
    open,
    create,
    remove,
  };
});
