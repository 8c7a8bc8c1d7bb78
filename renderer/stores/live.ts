import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import type { Control } from '../../core/station/api.ts';
import type { CommandName } from '../../core/events/events.ts';
import type { RunState } from '../../core/events/timeline.ts';
import { call, connected, onPush } from '../api/client.ts';
import { RunLog } from '../api/run-log.ts';
import { useMissionInForce } from './mission-in-force.ts';

/** The run under way, or the last one. */
export const useLive = defineStore('live', () => {
  const log = shallowRef<RunLog>();
  const state = shallowRef<RunState>();
  const control = ref<Control>('free');
  const heardAt = ref(0);
  const now = ref(0);
  let syncing: Promise<void> | undefined;

  const linked = computed(() => state.value !== undefined && !state.value.end);
  const flying = computed(() => linked.value && state.value!.control?.state !== 'watching');
  /** The station's count stands in where the page has not been listening, as after a reload. */
  const linkAge = computed(() =>
    Math.max(state.value?.silence ?? 0, linked.value ? (now.value - heardAt.value) / 1000 : 0),
  );
  setInterval(() => linked.value && (now.value = performance.now()), 200);

  function publish(): void {
    const latest = log.value?.timeline.latest;
    if (latest?.navigation !== state.value?.navigation || !state.value) heardAt.value = performance.now();
    state.value = latest;
  }

  /** Fetches whatever the pushes have missed, as after a reload. */
  function sync(): Promise<void> {
    const run = async (): Promise<void> => {
      const id = await call('liveRun', {});
      if (id !== (log.value?.run.summary.id ?? null)) log.value = id === null ? undefined : await RunLog.load(id);
      // At once, so that a new log is never drawn with the last one's state.
      publish();
      await log.value?.catchUp();
      publish();
    };
    return (syncing ??= run().finally(() => (syncing = undefined)));
  }

  const claim = async (take: boolean): Promise<void> => void (control.value = await call('control', { take }));
  watch(connected, () => connected.value && Promise.all([sync(), claim(false)]));
  onPush((push) => {
    if (push.push === 'control') control.value = push.control;
    if (push.push !== 'events') return;
    if (push.run === log.value?.run.summary.id && log.value.take(push.from, push.events)) publish();
    else void Promise.resolve(syncing).then(sync);
  });

  const mission = useMissionInForce(log, state);

  return {
    log,
    state,
    mission,
    /** A vehicle is connected, whether or not it is on a mission. */
    linked,
    flying,
    linkAge,
    sync,
    /** A run is under way, and no other window holds control. */
    commanding: computed(() => flying.value && control.value !== 'elsewhere'),
    disconnect: (): Promise<void> => call('disconnect', {}),
    takeControl: (): Promise<void> => claim(true),
    /** The station refuses this if it would take the vehicle, since it may know of a pilot before the page does. */
    command: (name: CommandName): Promise<void> => call('command', { name, mayTakeControl: false }),
    /** Only for when the operator has confirmed that the vehicle is to be taken, and perhaps armed. */
    takeVehicleAnd: (name: CommandName): Promise<void> => call('command', { name, mayTakeControl: true }),
  };
});
