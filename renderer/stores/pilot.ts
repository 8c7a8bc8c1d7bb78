import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import type { Sticks } from '../../core/autonomy/piloting/sticks.ts';
import type { Accessory } from '../../core/link/vehicle.ts';
import type { PadInput } from '../../core/station/api.ts';
import { call } from '../api/client.ts';
import { PilotInput, takesKeys } from '../pilot/input.ts';
import { ACTIONS, connectedPad, type Action } from '../pilot/pad.ts';
import { useLive } from './live.ts';
import { usePreferences } from './preferences.ts';
import { remembered } from './remembered.ts';
import { useShell } from './shell.ts';

/** The pad is read this often. Sticks that have not moved are told again after the second figure, as a sign of life. */
const [READ_MS, REPEAT_MS] = [20, 60];

/** This window's sticks. */
export const usePilot = defineStore('pilot', () => {
  const [live, shell, preferences] = [useLive(), useShell(), usePreferences()];
  /** The run for which this window has asked for the sticks. Another window's, or a recording's, are only watched. */
  const askedFor = ref<number>();
  const wallDistance = remembered('wall distance', 1.5);
  /** Off whenever the sticks are taken, so that the vehicle does nothing that was asked for in another place. */
  const keepsDistance = ref(false);
  const padName = ref<string>();
  const [awaitsCentring, isTyping] = [ref(false), ref(false)];
  /** The pad is being mapped, so it flies nothing. */
  const isMapping = ref(false);
  /** Counts the presses of the pad's pin. */
  const pins = ref(0);

  const isOn = computed(() => live.flying && !!live.state!.pilot?.isOn);
  const isMine = computed(() => isOn.value && live.commanding && askedFor.value === live.log!.run.summary.id);
  const inputOf = (action: Action): PadInput => preferences.values.pad?.[action] ?? ACTIONS[action].input;

  /** A vehicle that cannot move sideways turns by that stick too, and one that cannot climb goes ahead by the other. */
  function suited({ forward, left, up, turn }: Sticks): Sticks {
    const { model } = live.mission!.vehicle;
    const kept = keepsDistance.value ? wallDistance.value : undefined;
    if (model === 'multirotor') return { forward, left, up, turn, wall: kept };
    const isLevel = model === 'unicycle';
    return { forward: forward || (isLevel ? up : 0), left: 0, up: isLevel ? 0 : up, turn: turn || left, wall: kept };
  }

  function press(action: Action): void {
    if (action === 'pin') pins.value++;
    else if (action === 'wall') keepsDistance.value = !keepsDistance.value;
    else if (action === 'hold' || live.state?.vehicle?.hasAccessories)
      (action === 'hold' ? live.command('hold') : call('operate', { accessory: action as Accessory })).catch(
        shell.showError,
      );
  }

  watch(
    () => isMine.value && shell.view === 'supervise',
    (isFlown, _, onStop) => {
      if (!isFlown) return;
      keepsDistance.value = false;
      let last = { text: '', at: 0 };
      // A refusal means that the sticks no longer have the vehicle, which the log shows.
      const tell = (sticks?: Sticks): void => void call('sticks', { sticks }).catch(() => {});
      const send = (): void => {
        if (!document.hasFocus()) return;
        const sticks = suited(input.read(!isMapping.value));
        const now = { text: JSON.stringify(sticks), at: performance.now() };
        [padName.value, awaitsCentring.value] = [connectedPad()?.id, input.awaitsCentring && !isMapping.value];
        isTyping.value = takesKeys(document.activeElement);
        if (now.text === last.text && now.at < last.at + REPEAT_MS) return;
        last = now;
        tell(sticks);
      };
      const input = new PilotInput(inputOf, (news) =>
        news === 'lost' ? tell() : news === 'moved' ? send() : press(news),
      );
      const timer = setInterval(send, READ_MS);
      onStop(() => (clearInterval(timer), input.close(), tell()));
    },
  );

  /** Unless it `mayTakeControl`, the station refuses to take a vehicle that it might have to arm. */
  async function take(mayTakeControl: boolean): Promise<void> {
    [askedFor.value, shell.view] = [live.log!.run.summary.id, 'supervise'];
    await call('pilot', { mayTakeControl });
  }

  return {
    askedFor,
    wallDistance,
    keepsDistance,
    isTyping,
    padName,
    awaitsCentring,
    isMapping,
    pins,
    isOn,
    isMine,
    inputOf,
    press,
    take,
  };
});
