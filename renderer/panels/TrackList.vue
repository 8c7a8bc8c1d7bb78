<script setup lang="ts">
import { computed } from 'vue';
import { describeVelocity } from '../../core/autonomy/geometry/pose.ts';
import type { RunState } from '../../core/events/timeline.ts';

const props = defineProps<{ state: RunState }>();

/** The rest are only drawn, so that the list cannot crowd out the orders. */
const MAX_LISTED = 3;

const rows = computed(() => {
  const { cycle, navigation } = props.state;
  const age = Math.max(0, (navigation?.t ?? 0) - (cycle?.t ?? 0));
  return (cycle?.encounters ?? [])
    .toSorted((a, b) => Number(!!b.isThreat) - Number(!!a.isThreat) || a.closest.gap - b.closest.gap)
    .slice(0, MAX_LISTED)
    .map(({ id, velocity, closest, isThreat }) => ({
      id,
      isThreat,
      way: describeVelocity([...velocity, 0]),
      closest: `${closest.gap.toFixed(1)} m ${closest.seconds > age ? `in ${Math.round(closest.seconds - age)} s` : 'now, and opening'}`,
    }));
});
</script>

<template>
  <section v-if="rows.length > 0" class="panel" aria-label="Tracks">
    <dl v-for="{ id, isThreat, way, closest } in rows" :key="id" class="figures" :data-testid="`Track ${id}`">
      <dt :class="{ bad: isThreat }">{{ isThreat ? '⚠ ' : '' }}Track {{ id }}</dt>
      <dd>{{ way }}</dd>
      <dt>Closest</dt>
      <dd :class="{ bad: isThreat }">{{ closest }}</dd>
    </dl>
  </section>
</template>
