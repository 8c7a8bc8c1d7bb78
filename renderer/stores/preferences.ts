import { defineStore } from 'pinia';
import { ref, watch } from 'vue';
import type { Preferences } from '../../core/station/api.ts';
import { call, connected } from '../api/client.ts';

/** The station keeps these, since the page's own storage is tied to a port that changes with each start. */
export const usePreferences = defineStore('preferences', () => {
  const values = ref<Preferences>({});

  watch(connected, async () => connected.value && (values.value = await call('preferences', {})), { immediate: true });

  async function change(changes: Preferences): Promise<void> {
    await call('savePreferences', changes);
    values.value = { ...values.value, ...changes };
  }

  return { values, change };
});
