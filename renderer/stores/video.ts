import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import { call } from '../api/client.ts';
import { useLive } from './live.ts';
import { usePreferences } from './preferences.ts';
import { remembered } from './remembered.ts';

const [SIMULATED_CAMERA, BLUEOS_CAMERA] = ['ros:/camera/image/compressed', 'udp://0.0.0.0:5600'];

/** Which video the connected vehicle has, and how it is shown. */
export const useVideo = defineStore('video', () => {
  const [live, preferences] = [useLive(), usePreferences()];
  /** The simulator's is the empty one. */
  const link = computed(() => live.log?.run.summary.link ?? '');
  /** Empty once the operator has stopped it. A pilot of the simulator gets its camera unasked. */
  const chosen = computed(
    () => preferences.values.cameras?.[link.value] ?? (!link.value && live.state?.pilot ? SIMULATED_CAMERA : undefined),
  );

  watch(
    () => live.linked && !live.state!.video && (live.commanding || !live.flying) && chosen.value,
    (address) => address && call('showVideo', { address }),
    { immediate: true },
  );

  async function show(address: string | undefined): Promise<void> {
    await call('showVideo', { address });
    await preferences.change({ cameras: { ...preferences.values.cameras, [link.value]: address ?? '' } });
  }

  return {
    /** It takes the scene's place. */
    isAlone: remembered('video alone', false),
    /** Set while a picture is on show. Gives that as a JPEG in base 64, unless it is frozen. */
    still: shallowRef<() => string | undefined>(),
    suggested: computed(() => chosen.value || (/^(ws|$)/i.test(link.value) ? SIMULATED_CAMERA : BLUEOS_CAMERA)),
    show,
  };
});
