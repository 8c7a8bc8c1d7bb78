import { defineStore } from 'pinia';
import { ref, watch } from 'vue';
import type { Preferences } from '../../core/station/api.ts';
import { call, connected } from '../api/client.ts';

/** What all windows share. A change that is made while the station is down is saved when it is back. */
export const usePreferences = defineStore('preferences', () => {
  const values = ref<Preferences>({});

  let unsent: Preferences = {};

  async function load(): Promise<void> {
    const changes = unsent;
    unsent = {};
    if (Object.keys(changes).length > 0) await change(changes);
    values.value = await call('preferences', {});
  }

  watch(connected, () => connected.value && load(), { immediate: true });

  async function change(changes: Preferences): Promise<void> {
    if (connected.value) await call('savePreferences', changes);
    else unsent = { ...unsent, ...changes };
    values.value = { ...values.value, ...changes };
  }

  return { values, change, load };
});
