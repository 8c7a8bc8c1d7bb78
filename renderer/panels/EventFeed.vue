<script setup lang="ts">
import { computed } from 'vue';
import type { FeedEvent } from '../../core/station/timeline.ts';
import { formatTime, OUTCOMES, type Tone } from '../format.ts';

const props = defineProps<{ feed: FeedEvent[]; length: number }>();

const MOST_SHOWN = 200;

function describe(event: FeedEvent): { text: string; tone?: Tone } | undefined {
  switch (event.type) {
    case 'end':
      return { text: `${OUTCOMES[event.outcome].label}: ${event.reason}`, tone: OUTCOMES[event.outcome].tone };
    case 'alert':
      return { text: `⚠ ${event.text}`, tone: 'bad' };
    case 'command':
      if (event.status === 'acknowledged') return undefined;
      return event.status === 'sent'
        ? { text: `Operator: ${event.name}` }
        : { text: `⚠ ${event.name} failed: ${event.detail}`, tone: 'bad' };
    case 'decision':
      return ['no-plan', 'braked', 'contingency'].includes(event.kind)
        ? { text: `△ ${event.text}`, tone: 'warn' }
        : { text: event.text };
  }
}

const entries = computed(() => {
  const first = Math.max(0, props.length - MOST_SHOWN);
  return props.feed
    .slice(first, props.length)
    .map((event, i) => ({ key: first + i, t: event.t, ...describe(event) }))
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
