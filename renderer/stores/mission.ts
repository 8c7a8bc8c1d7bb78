import { defineStore } from 'pinia';
import { computed, nextTick, ref, watch } from 'vue';
import type { Mission } from '../../core/mission/schema.ts';
import type { Fault } from '../../core/mission/fault.ts';
import { followEdit } from '../../core/mission/follow-edit.ts';
import { mergeMissions } from '../../core/mission/merge-missions.ts';
import type { MissionSummary, StoredMission } from '../../core/store/records.ts';
import { call, connected, onPush } from '../api/client.ts';
import { saveEdit, type Edit } from '../api/save-edit.ts';
import { become } from './become.ts';
import { problemsOf } from './problems.ts';
import { remembered } from './remembered.ts';
import { useShell } from './shell.ts';
import { useTransfer } from './transfer.ts';
import { keepWaiting, saveWaiting } from './waiting-edits.ts';

/** Edits closer together than this, such as the moves of a drag, are undone as one. */
const EDIT_GAP_MS = 600;

const parse = (text: string): Mission => JSON.parse(text) as Mission;

/** The mission being planned. Every change is saved and checked, shows in other windows, and can be undone. */
export const useMission = defineStore('mission', () => {
  const [shell, transfer] = [useShell(), useTransfer()];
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
  /** That of `savedText`, and the latest that the station has told of. */
  let [revision, announced] = [0, 0];
  let editedAt = -Infinity;
  let saving: Promise<void> | undefined;

  watch(connected, async () => {
    if (!connected.value) return;
    await saveWaiting(async (edit) => {
      const { copy } = await saveEdit(edit);
      if (copy) tellOfClash(copy);
    }).catch(shell.showError);
    if (!draft.value) return void (await refresh());
    // Saves that were made meanwhile were not heard of. One that has been deleted for good comes back with its next edit.
    announced = (await call('openMission', { id: id.value! }).catch(() => undefined))?.revision ?? revision;
    await save();
  });

  onPush((push) => {
    if (push.push !== 'saved' || push.mission !== id.value) return;
    announced = push.revision;
    void save();
  });

  addEventListener('pagehide', () => keepWaiting(unsaved()));

  watch(text, async () => {
    if (!draft.value) return;
    if (text.value !== history.value[position.value]) {
      followEdit(draft.value, JSON.parse(history.value[position.value]) as Mission);
      remark.value = undefined;
      if (performance.now() - editedAt > EDIT_GAP_MS) position.value++;
      history.value.splice(position.value, Infinity, text.value);
      editedAt = performance.now();
    }
    await save();
  });

  /** Makes an edit that is undone by itself, however soon others come. What it returns is shown until the next. */
  async function edit(change: (mission: Mission) => string | void): Promise<void> {
    editedAt = -Infinity;
    const said = change(draft.value!);
    await nextTick();
    editedAt = -Infinity;
    if (said) remark.value = { text: said, position: position.value };
  }

  /** One at a time, until the station has this window's edits and this window has the others'. */
  function save(): Promise<void> {
    const run = async (): Promise<void> => {
      while (draft.value && (savedText.value !== text.value || announced > revision)) {
        const sent = text.value;
        const stored: Awaited<ReturnType<typeof saveEdit>> =
          sent === savedText.value ? await call('openMission', { id: id.value! }) : await saveEdit(unsaved()!);
        if (stored.copy) tellOfClash(stored.copy);
        await take(stored, sent);
        faults.value = await call('checkMission', { mission: draft.value });
      }
      keepWaiting(undefined);
    };
    return (saving ??= run()
      .catch((error: unknown) => {
        keepWaiting(unsaved());
        if (connected.value) throw error;
      })
      .finally(() => (saving = undefined)));
  }

  function unsaved(): Edit | undefined {
    if (!draft.value || savedText.value === text.value) return undefined;
    return { id: id.value!, base: { mission: parse(savedText.value!), revision }, draft: parse(text.value) };
  }

  /** Goes on from what the station has stored. The draft was `sent` when it was asked, and may have been edited since. */
  async function take(stored: StoredMission, sent: string): Promise<void> {
    const storedText = JSON.stringify(stored.mission);
    if (storedText !== sent) {
      const ours = parse(text.value);
      const merged = mergeMissions(parse(sent), ours, stored.mission);
      if (!merged) tellOfClash(await call('keepConflicting', { mission: ours }));
      // Undoing to an earlier step would take back the other window's edit too.
      begin(become(draft.value, merged ?? stored.mission));
    }
    [savedText.value, revision] = [storedText, stored.revision];
  }

  function begin(mission: Mission): void {
    [draft.value, editedAt, remark.value] = [mission, -Infinity, undefined];
    [history.value, position.value] = [[text.value], 0];
  }

  function tellOfClash(copy: string): void {
    shell.notice = {
      text: `The same part of a mission was changed in two windows. The first change stands, and the other is saved as the mission “${copy}”.`,
    };
  }

  async function refresh(): Promise<MissionSummary[]> {
    library.value = await call('listMissions', {});
    if (!draft.value) {
      const first = library.value.find((mission) => mission.id === id.value) ?? library.value.at(0);
      if (first) await open(first.id, () => !draft.value);
    }
    return library.value;
  }

  async function open(which: number, isStillWanted: () => boolean = () => true): Promise<void> {
    await save();
    const stored = await call('openMission', { id: which });
    await save();
    if (!isStillWanted()) return;
    begin(stored.mission);
    [id.value, savedText.value, faults.value] = [which, text.value, []];
    revision = announced = stored.revision;
    faults.value = await call('checkMission', { mission: stored.mission });
  }

  async function create(mission: Mission): Promise<void> {
    await open(await call('addMission', { mission }));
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

  /** With maps it is a zip file, which holds them. */
  async function download(which: number): Promise<void> {
    await save();
    await transfer.download((ticket) => call('exportMission', { ticket, id: which }));
  }

  /** Moves it to the bin. */
  async function remove(which: number): Promise<void> {
    await save();
    await call('deleteMission', { id: which });
    if (which === id.value) draft.value = undefined;
    await refresh();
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
    saved: computed(() => !draft.value || savedText.value === text.value),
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
