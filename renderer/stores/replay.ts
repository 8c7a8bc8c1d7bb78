import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import type { RunState } from '../../core/events/timeline.ts';
import type { RunSummary } from '../../core/store/records.ts';
import { call } from '../api/client.ts';
import { RunLog } from '../api/run-log.ts';
import { useMissionInForce } from './mission-in-force.ts';
import { remembered } from './remembered.ts';
import { useShell } from './shell.ts';

/** Stored runs, and the place in the one being replayed. */
export const useReplay = defineStore('replay', () => {
  const runs = ref<RunSummary[]>();
  const chosen = remembered<number | undefined>('run', undefined);
  const log = shallowRef<RunLog>();
  /** A second run, drawn over the first. */
  const overlay = shallowRef<RunLog>();
  const t = ref(0);
  const playing = ref(false);
  const rate = ref(4);
  const duration = computed(() => log.value?.timeline.latest.t ?? 0);

  async function refresh(): Promise<void> {
    runs.value = await call('listRuns', {});
    const run = runs.value.find(({ id }) => id === chosen.value) ?? runs.value.at(0);
    if (run && (log.value?.run.summary.id !== run.id || !log.value.timeline.latest.end)) await open(run.id);
  }

  async function open(id: number): Promise<void> {
    [chosen.value, playing.value] = [id, false];
    const loaded = await RunLog.load(id);
    if (chosen.value !== id) return;
    log.value = loaded;
    t.value = duration.value;
    if (overlay.value?.run.summary.id === id) overlay.value = undefined;
  }

  async function compareWith(id: number | undefined): Promise<void> {
    overlay.value = id === undefined ? undefined : await RunLog.load(id);
  }

  function seek(time: number | undefined): void {
    if (time !== undefined) t.value = Math.max(0, Math.min(duration.value, time));
  }

  watch(playing, (_, __, onStop) => {
    if (!playing.value) return;
    if (t.value >= duration.value) t.value = 0;
    let last = performance.now();
    const timer = setInterval(() => {
      seek(t.value + (rate.value * (performance.now() - last)) / 1000);
      last = performance.now();
      if (t.value >= duration.value) playing.value = false;
    }, 33);
    onStop(() => clearInterval(timer));
  });

  function stepCycle(direction: 1 | -1): void {
    const cycles = log.value?.timeline.cycles ?? [];
    playing.value = false;
    seek(
      (direction > 0 ? cycles.find((cycle) => cycle.t > t.value) : cycles.findLast((cycle) => cycle.t < t.value))?.t,
    );
  }

  const nextReplan = computed(
    () =>
      log.value?.timeline.feed.find(
        (event) => event.t > t.value && event.type === 'decision' && event.kind === 'replanned',
      )?.t,
  );
  const worstRisk = computed(() => log.value?.timeline.worstMoment());
  const moment = computed(() => log.value?.timeline.at(t.value));
  const details = shallowRef<Awaited<ReturnType<RunLog['detailsOf']>>>();
  const state = computed((): RunState | undefined => {
    const now = moment.value;
    return (
      now &&
      Object.assign(
        {},
        now,
        ...[now.cycle, now.plan, now.scan, now.slice].map((part) => part && details.value?.get(part)),
      )
    );
  });
  let isFetching = false;
  // One request at a time, until the answer is for the latest moment.
  watch(moment, async () => {
    if (isFetching) return;
    isFetching = true;
    for (let done; moment.value && done !== moment.value;)
      details.value = await log.value!.detailsOf((done = moment.value)).catch(() => undefined);
    isFetching = false;
  });

  const mission = useMissionInForce(log, state);

  return {
    runs,
    mission,
    chosen,
    log,
    overlay,
    t,
    playing,
    rate,
    duration,
    state,
    nextReplan,
    worstRisk,
    refresh,
    open,
    compareWith,
    seek,
    stepCycle,
  };
});

/** Goes to the Replay view, on this run. */
export function openReplay(run: number): void {
  [useReplay().chosen, useShell().view] = [run, 'replay'];
}
