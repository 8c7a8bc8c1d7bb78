<script setup lang="ts">
import { computed } from 'vue';
import type { Box } from '../../core/autonomy/geometry/vector.ts';
import { useDisplay, type LayerName, type MapColouring } from '../stores/display.ts';
import { useShell } from '../stores/shell.ts';
import { css, PALETTES } from './palette.ts';

const props = defineProps<{ bounds: Box; inRun: boolean }>();

/** `weight` is the height of the sample, so that layers differ by more than colour. */
const LAYERS: { name: LayerName; label: string; weight: number; runOnly?: boolean }[] = [
  { name: 'trajectory', label: 'Route', weight: 4 },
  { name: 'funnel', label: 'Funnel (95%)', weight: 9 },
  { name: 'lead', label: 'Lead path', weight: 2 },
  { name: 'tree', label: 'Search tree', weight: 1, runOnly: true },
  { name: 'track', label: 'Own track', weight: 2, runOnly: true },
  { name: 'truth', label: 'True track', weight: 1, runOnly: true },
  { name: 'beams', label: 'Sensor beams', weight: 1 },
  { name: 'covered', label: 'Coverage', weight: 12, runOnly: true },
  { name: 'riskSlice', label: 'Risk slice', weight: 12, runOnly: true },
  { name: 'free', label: 'Seen free', weight: 12, runOnly: true },
  { name: 'world', label: 'Simulator’s world', weight: 12 },
  { name: 'map', label: 'Map', weight: 12, runOnly: true },
];
const COLOURINGS: MapColouring[] = ['height', 'uncertainty', 'age', 'occupancy'];

const display = useDisplay();
const shell = useShell();
const layers = computed(() => LAYERS.filter((layer) => props.inRun || !layer.runOnly));
const cut = computed({ get: () => display.cut ?? props.bounds.max[2], set: (z) => (display.cut = z) });
</script>

<template>
  <div class="layers" role="group" aria-label="Layers shown">
    <label v-for="{ name, label, weight } in layers" :key="name" class="row">
      <input v-model="display.shown[name]" type="checkbox" />
      <span class="sample" :style="{ height: `${weight}px`, background: css(PALETTES[shell.theme][name]) }" />
      {{ label }}
    </label>
    <template v-if="inRun">
      <p v-if="display.shown.riskSlice" class="help">Risk from 0.01%, faintest, to over 10%, in tenfold steps</p>
      <select v-model="display.colouring" aria-label="Colour the map by">
        <option v-for="name in COLOURINGS" :key="name" :value="name">Map by {{ name }}</option>
      </select>
    </template>
    <label class="row"><input v-model="display.roofsOff" type="checkbox" /> Lift off roofs</label>
    <label class="help">
      Cut above z = {{ cut.toFixed(1) }} m
      <input
        v-model.number="cut"
        type="range"
        :min="bounds.min[2]"
        :max="2 * bounds.max[2] - bounds.min[2] + 1"
        step="0.1"
      />
    </label>
  </div>
</template>

<style scoped>
.layers {
  display: flex;
  flex-direction: column;
  gap: 3px;
  width: 184px;
  padding: var(--gap) 10px;
  overflow-y: auto;
  border-left: 1px solid var(--line);
  background: var(--surface);
  font-size: 12.5px;
}
.layers > * {
  flex: none;
}
label.row {
  min-height: 20px;
}
.sample {
  width: 16px;
  flex: none;
}
select,
input[type='range'] {
  display: block;
  width: 100%;
  margin-top: 3px;
}
</style>
