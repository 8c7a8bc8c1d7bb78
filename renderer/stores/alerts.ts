import { defineStore } from 'pinia';
import { ref, watch } from 'vue';
import { describeEvent } from '../format.ts';
import { useLive } from './live.ts';
import { usePreferences } from './preferences.ts';

/** Pitches in hertz, played in turn. */
const TUNES = { good: [660, 880], warn: [620, 620], bad: [980, 700, 980, 700] };

/** Sounds what the operator must not miss, and keeps the latest warning up until it is dismissed. */
export const useAlerts = defineStore('alerts', () => {
  const [live, preferences] = [useLive(), usePreferences()];
  const text = ref('');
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
      // A mission's last warning stays up over the watch that follows it.
      if (log !== logBefore) return void (text.value = live.state?.control?.after ? text.value : '');
      for (const event of log?.timeline.feed.slice(lengthBefore, length) ?? []) {
        const entry = describeEvent(event);
        if (!entry?.tone) continue;
        sound(TUNES[entry.tone]);
        if (entry.tone !== 'good') text.value = entry.text;
      }
    },
  );

  return { text };
});
