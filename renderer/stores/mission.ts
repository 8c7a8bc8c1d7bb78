import { defineStore } from 'pinia';
import { computed, nextTick, ref, watch } from 'vue';
import type { Mission } from '../../core/mission/schema.ts';
import type { Fault } from '../../core/mission/fault.ts';
import { followEdit } from '../../core/mission/follow-edit.ts';
import type { MissionSummary } from '../../core/store/records.ts';
import { call, connected } from '../api/client.ts';
import { problemsOf } from './problems.ts';
import { remembered } from './remembered.ts';

/** Edits closer together than this, such as the moves of a drag, are undone as one. */
const EDIT_GAP_MS = 600;
/** How long the browser is given to fetch a file that the page has made. */
const DOWNLOAD_MS = 60_000;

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
  /** What the editor did unasked in one step of the history. */
  const remark = ref<{ text: string; position: number }>();
  let editedAt = -Infinity;
  let saving: Promise<void> | undefined;

  watch(connected, async () => {
    if (connected.value) await (draft.value ? save() : openFirst());
  });

  watch(text, async () => {
    if (!draft.value) return;
    if (text.value !== history.value[position.value]) {
      followEdit(draft.value, JSON.parse(history.value[position.value]) as Mission);
      remark.value = undefined;
      if (performance.now() - editedAt > EDIT_GAP_MS) position.value++;
      history.value.splice(position.value, Infinity, text.value);
      editedAt = performance.now();
    }
    if (connected.value) await save();
  });

  /** Makes an edit that is undone by itself, however soon others come. What it returns is shown until the next. */
  async function edit(change: (mission: Mission) => string | void): Promise<void> {
    editedAt = -Infinity;
    const said = change(draft.value!);
    await nextTick();
    editedAt = -Infinity;
    if (said) remark.value = { text: said, position: position.value };
  }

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
    [id.value, draft.value, editedAt, remark.value, faults.value] = [which, mission, -Infinity, undefined, []];
    [history.value, position.value, savedText.value] = [[text.value], 0, text.value];
    faults.value = await call('checkMission', { mission });
  }

  async function create(mission: Mission): Promise<void> {
    await open(await call('saveMission', { mission }));
    await refresh();
  }

  /** Opens the stored copy of an example if one is still unchanged, and otherwise makes one. */
  async function openExample(example: Mission): Promise<void> {
    await save();
    for (const { id: which, name } of await refresh())
      if (name === example.name && JSON.stringify(await call('getMission', { id: which })) === JSON.stringify(example))
        return open(which);
    await create(example);
  }

  async function duplicate(which: number): Promise<void> {
    await save();
    const original = await call('getMission', { id: which });
    await create({ ...original, name: `${original.name.slice(0, 190)} copy` });
  }

  async function download(which: number, name: string): Promise<void> {
    await save();
    const href = URL.createObjectURL(
      new Blob([await call('missionYaml', { id: which })], { type: 'application/yaml' }),
    );
    Object.assign(document.createElement('a'), { href, download: `${name}.yaml` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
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
    problems: computed(() => (draft.value ? problemsOf(draft.value, faults.value) : [])),
    remark: computed(() => (remark.value?.position === position.value ? remark.value.text : undefined)),
    edit,
    openExample,
    duplicate,
    download,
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
