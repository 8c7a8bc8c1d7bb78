import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch, watchEffect } from 'vue';
import { connected } from '../api/client.ts';
import { usePreferences } from './preferences.ts';
import { remembered } from './remembered.ts';

export type ViewName = 'home' | 'plan' | 'supervise' | 'replay';
export type Theme = 'dark' | 'daylight';

/** What belongs to the window as a whole. */
export const useShell = defineStore('shell', () => {
  const preferences = usePreferences();
  const view = remembered<ViewName>('view', 'home');
  const theme = computed((): Theme => preferences.values.theme ?? 'dark');
  const error = ref('');

  // What failed because the station was going, or gone, is past once it is back.
  watch(connected, (is, was) => is && was === false && (error.value = ''));
  watchEffect(() => (document.documentElement.dataset.theme = theme.value));

  return {
    view,
    theme,
    error,
    /** What has just been done, out of sight or unasked. */
    notice: shallowRef<{ text: string; undo?: () => Promise<void> }>(),
    /** The files that the import dialog shows; undefined while it is closed. */
    importing: shallowRef<File[]>(),
    switchTheme: (): Promise<void> => preferences.change({ theme: theme.value === 'dark' ? 'daylight' : 'dark' }),
    showError: (cause: unknown): void => void (error.value = cause instanceof Error ? cause.message : String(cause)),
  };
});
