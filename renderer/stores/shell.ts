import { defineStore } from 'pinia';
import { ref, watch, watchEffect } from 'vue';
import { call, connected } from '../api/client.ts';
import { remembered } from './remembered.ts';

export type ViewName = 'plan' | 'supervise' | 'replay';
export type Theme = 'dark' | 'daylight';

/** What belongs to the window as a whole. */
export const useShell = defineStore('shell', () => {
  const view = remembered<ViewName>('view', 'plan');
  const theme = ref<Theme>('dark');
  const error = ref('');

  watchEffect(() => (document.documentElement.dataset.theme = theme.value));
  // The station keeps the theme, since the page's own storage is tied to a port that changes with each start.
  watch(connected, async () => {
    if (connected.value) theme.value = (await call('preferences', {})).theme ?? 'dark';
  });

  async function switchTheme(): Promise<void> {
    theme.value = theme.value === 'dark' ? 'daylight' : 'dark';
    await call('savePreferences', { theme: theme.value });
  }

  function showError(cause: unknown): void {
    error.value = cause instanceof Error ? cause.message : String(cause);
  }

  return { view, theme, error, switchTheme, showError };
});
