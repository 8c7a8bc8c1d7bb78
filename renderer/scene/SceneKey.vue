<script setup lang="ts">
import { computed } from 'vue';
import { useDisplay } from '../stores/display.ts';
import type { MapScale } from './map-shading.ts';
import { css, type Palette } from './palette.ts';

const props = defineProps<{ palette: Palette; scale?: MapScale; hasLoops?: boolean }>();

const display = useDisplay();
const entries = computed(() =>
  (
    [
      { name: 'trajectory', label: 'Route', weight: 4 },
      { name: 'funnel', label: 'Funnel', weight: 9 },
      { name: 'lead', label: 'Lead', weight: 2 },
      { name: 'tree', label: 'Search', weight: 1 },
      { name: 'track', label: 'Own track', weight: 2 },
    ] as const
  ).filter(({ name }) => display.shown[name] && (props.scale || (name !== 'track' && name !== 'tree'))),
);
</script>

<template>
  <ul class="key help" aria-label="Key">
    <li v-if="scale && display.shown.map" data-testid="map-key">
      {{ scale.title }} {{ scale.ends[0] }}
      <i class="ramp" :style="{ background: `linear-gradient(to right, ${scale.ramp.map(css)})` }" />
      {{ scale.ends[1] }}
    </li>
    <li><i class="vehicle" :style="{ borderColor: css(palette.vehicle) }" /> Vehicle</li>
    <li v-for="{ name, label, weight } in entries" :key="name">
      <i :style="{ height: `${weight}px`, background: css(palette[name]) }" /> {{ label }}
    </li>
    <li v-if="hasLoops && display.shown.track"><i class="loop" :style="{ borderColor: css(palette.beams) }" /> Loop</li>
    <li v-if="scale && display.shown.map"><i class="floor" :style="{ background: css(palette.floor) }" /> Floor</li>
  </ul>
</template>

<style scoped>
.key {
  display: flex;
  flex-wrap: wrap;
  justify-content: flex-end;
  gap: 0 12px;
  height: 22px;
  overflow: hidden;
}
/* With this first, an entry that does not fit drops out of sight whole. */
.key::before {
  content: '';
  height: 100%;
}
li {
  display: flex;
  align-items: center;
  gap: 5px;
  height: 100%;
  white-space: nowrap;
}
i {
  width: 16px;
}
.ramp {
  width: 56px;
  height: 10px;
}
.floor {
  height: 10px;
}
.vehicle,
.loop {
  width: 12px;
  height: 12px;
  border: 2.5px solid;
  border-radius: 50%;
}
.loop {
  border: 4px double;
}
</style>
