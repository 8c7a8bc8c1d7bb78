<script setup lang="ts">
import { computed } from 'vue';
import type { FeedEvent } from '../../core/events/events.ts';
import { describeEvent, formatTime } from '../format.ts';

const props = defineProps<{ feed: FeedEvent[]; length: number }>();

const MAX_SHOWN = 200;

const entries = computed(() => {
  const first = Math.max(0, props.length - MAX_SHOWN);
  return props.feed
    .slice(first, props.length)
    .map((event, i) => ({ key: first + i, t: event.t, ...describeEvent(event) }))
    .filter((entry) => entry.text)
    .reverse();
});
</script>

<template>
  <section class="scroll panel" tabindex="0" aria-label="Events">
    <h2>Events</h2>
    <p v-if="entries.length === 0" class="help">Decisions, commands and alerts appear here.</p>
    <ol class="stack">
      <li v-for="{ key, t, text, tone } in entries" :key="key">
        <time class="help">{{ formatTime(t) }}</time>
        <span :class="tone">{{ text }}</span>
      </li>
    </ol>
  </section>
</template>

<style scoped>
li {
  display: grid;
  grid-template-columns: minmax(32px, auto) 1fr;
  align-items: baseline;
  gap: 6px;
  overflow-wrap: anywhere;
}
</style>
