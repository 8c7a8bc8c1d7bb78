<script setup lang="ts">
import { computed } from 'vue';
import { formatPlace } from '../../core/autonomy/geometry/vector.ts';
import type { RunState } from '../../core/events/timeline.ts';
import { toGeographic } from '../../core/mission/local-frame.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { isStale } from './vehicle-state.ts';

const props = defineProps<{ mission: Mission; state: RunState; linkAge: number }>();

const lastPlace = computed(() => {
  const [position, { origin }] = [props.state.navigation?.position, props.mission];
  if (!position) return undefined;
  if (!origin) return `${formatPlace(position)} m. The mission has no origin, so no latitude and longitude`;
  const { lat, lon } = toGeographic([position[0], position[1]], origin);
  return `${formatPlace(position)} m, at ${lat.toFixed(6)}, ${lon.toFixed(6)}`;
});
const unknown = computed(() => props.state.unknown ?? props.state.cycle?.unknown);
</script>

<template>
  <strong v-if="isStale(linkAge)" class="card bad notice" data-testid="Notice">
    ⚠ No news from the vehicle for {{ linkAge.toFixed(0) }} s{{ state.end ? ' when the run ended' : '' }}.
    <template v-if="lastPlace">This picture is old.<br />Last position: {{ lastPlace }}.</template>
  </strong>
  <strong v-else-if="unknown" class="card bad notice" data-testid="Notice"
    >⚠ The risk is unknown: {{ unknown }}.</strong
  >
</template>

<style scoped>
.notice {
  display: block;
  max-width: 520px;
  user-select: text;
  pointer-events: auto;
}
</style>
