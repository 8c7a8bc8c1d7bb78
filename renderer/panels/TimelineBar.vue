<script setup lang="ts">
import { computed } from 'vue';
import { useKeys } from '../controls/use-keys.ts';
import { formatTime } from '../format.ts';
import { useReplay } from '../stores/replay.ts';

const RATES = [0.25, 0.5, 1, 2, 4, 8, 16, 32];
const MARKS: Record<string, string> = {
  replanned: '◆',
  braked: '▲',
  'no-plan': '▲',
  strayed: '▲',
  contingency: '▲',
  'promise-broken': '!',
  traffic: '▲',
  goal: '●',
  alert: '!',
  command: '■',
  note: '✎',
};

const replay = useReplay();
const marks = computed(() =>
  (replay.log?.timeline.feed ?? [])
    .map((event) => ({
      left: `${(100 * event.t) / replay.duration}%`,
      sign: MARKS[event.type === 'decision' ? event.kind : event.type],
    }))
    .filter(({ sign }) => sign),
);

useKeys({
  ' ': () => (replay.playing = !replay.playing),
  arrowleft: () => replay.stepCycle(-1),
  arrowright: () => replay.stepCycle(1),
  n: () => replay.seek(replay.nextReplan),
  w: () => replay.seek(replay.worstRisk),
});
</script>

<template>
  <section class="timeline" aria-label="Timeline">
    <div class="marks" aria-hidden="true">
      <span v-for="({ left, sign }, i) in marks" :key="i" :style="{ left }">{{ sign }}</span>
    </div>
    <input
      type="range"
      aria-label="Time"
      min="0"
      :max="replay.duration"
      step="any"
      :value="replay.t"
      :aria-valuetext="formatTime(replay.t)"
      @input="replay.seek(($event.target as HTMLInputElement).valueAsNumber)"
    />
    <div class="row">
      <button class="primary play" aria-keyshortcuts="Space" @click="replay.playing = !replay.playing">
        {{ replay.playing ? 'Pause' : 'Play' }}
      </button>
      <select v-model="replay.rate" aria-label="Playback speed">
        <option v-for="rate in RATES" :key="rate" :value="rate">{{ rate }}×</option>
      </select>
      <button aria-label="Previous cycle" data-repeats @click="replay.stepCycle(-1)">← Cycle</button>
      <button aria-label="Next cycle" data-repeats @click="replay.stepCycle(1)">Cycle →</button>
      <button :disabled="replay.nextReplan === undefined" data-repeats @click="replay.seek(replay.nextReplan)">
        Next replan<kbd aria-hidden="true">N</kbd>
      </button>
      <button @click="replay.seek(replay.worstRisk)">Worst risk<kbd aria-hidden="true">W</kbd></button>
      <span class="grow" />
      <strong data-testid="clock" class="clip">{{ formatTime(replay.t) }} / {{ formatTime(replay.duration) }}</strong>
    </div>
  </section>
</template>

<style scoped>
.timeline {
  display: flex;
  flex-direction: column;
  gap: 4px;
  padding: 2px 12px var(--gap);
  border-top: 1px solid var(--line);
}
.row {
  flex-wrap: wrap;
}
.marks {
  position: relative;
  height: 12px;
  margin-inline: 8px;
  color: var(--warn);
  font-size: 10px;
}
.marks span {
  position: absolute;
  translate: -50%;
}
.play {
  width: 64px;
}
</style>
