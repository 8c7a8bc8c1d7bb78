import { defineStore } from 'pinia';
import { computed, reactive, ref, watch } from 'vue';
import { describeEvent } from '../format.ts';
import { useLive } from './live.ts';
import { usePreferences } from './preferences.ts';

/** Pitches in hertz, played in turn. */
const TUNES = { good: [660, 880], warn: [620, 620], bad: [980, 700, 980, 700] };

/** Sounds what the operator must not miss, and shows each warning for as long as it is true. */
export const useAlerts = defineStore('alerts', () => {
  const [live, preferences] = [useLive(), usePreferences()];
  /** How the last mission ended, if that was not well. It stays up over the watch that follows. */
  const ending = ref('');
  const dismissed = reactive(new Map<string, string>());
  let audio: AudioContext | undefined;

  function sound(tune: number[]): void {
    if (preferences.values.muted) return;
    const context = (audio ??= new AudioContext());
    void context.resume();
    tune.forEach((frequency, i) => {
      const note = new OscillatorNode(context, { frequency, type: 'triangle' });
      note.connect(new GainNode(context, { gain: 0.3 })).connect(context.destination);
      note.start(context.currentTime + 0.18 * i);
      note.stop(context.currentTime + 0.18 * i + 0.14);
    });
  }

  watch(
    () => [live.log, live.state?.feedLength ?? 0] as const,
    ([log, length], [logBefore, lengthBefore]) => {
      // What happened before this page opened the run is history, not news.
      if (log !== logBefore) return void (ending.value = live.state?.control?.after ? ending.value : '');
      for (const event of log?.timeline.feed.slice(lengthBefore, length) ?? []) {
        const entry = describeEvent(event);
        if (!entry?.tone) continue;
        sound(TUNES[entry.tone]);
        if (event.type === 'end') ending.value = entry.tone === 'good' ? '' : entry.text;
      }
    },
  );

  const raised = computed(() =>
    Object.entries({ ...live.state?.conditions, ...(ending.value && { end: ending.value }) }),
  );
  // One that has been dismissed comes back when it is raised anew, or says something new besides its figures.
  const gistOf = (text: string): string => text.replace(/\d/g, '');
  watch(raised, (now) => {
    for (const [name, gist] of dismissed)
      if (!now.some(([each, text]) => each === name && gistOf(text) === gist)) dismissed.delete(name);
  });

  return {
    /** The latest first. */
    shown: computed(() =>
      raised.value.flatMap(([name, text]) => (dismissed.has(name) ? [] : { name, text })).reverse(),
    ),
    dismiss: (name: string, text: string): void => void dismissed.set(name, gistOf(text)),
  };
});
