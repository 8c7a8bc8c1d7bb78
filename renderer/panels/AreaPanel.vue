<script setup lang="ts">
import type { Geographic } from '../../core/mission/local-frame.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import BoxFields from './BoxFields.vue';
import FoldedItem from './FoldedItem.vue';
import PlaceFields from './PlaceFields.vue';
import ToolButton from './ToolButton.vue';

defineProps<{ origin?: Geographic }>();
const mission = defineModel<Mission>({ required: true });

const PARTS = {
  prior: { noun: 'Known obstacle', help: 'The vehicle knows these before launch.' },
  world: { noun: 'Hidden obstacle', help: 'Only the simulator knows these.' },
};
</script>

<template>
  <section class="panel">
    <h2>Geofence</h2>
    <div><BoxFields v-model="mission.bounds" of="Geofence" :origin="origin" /></div>
  </section>
  <section class="panel">
    <div class="row">
      <h2 class="grow">Keep-out zones</h2>
      <ToolButton tool="keepOut" aria-label="Draw a keep-out zone">Draw</ToolButton>
    </div>
    <ul v-if="mission.keep_out.length > 0" class="stack">
      <FoldedItem
        v-for="(zone, i) in mission.keep_out"
        :key="i"
        :title="`Zone ${i + 1}`"
        @remove="mission.keep_out.splice(i, 1)"
      >
        <PlaceFields
          v-for="(_, n) in zone.polygon"
          :key="n"
          v-model="zone.polygon[n]"
          :of="`Zone ${i + 1} corner ${n + 1}`"
          :origin="origin"
        />
        <div class="row">
          <NumberField
            v-for="(label, n) in ['bottom', 'top']"
            :key="n"
            v-model="zone.z[n]"
            :of="`Zone ${i + 1}`"
            :label="label"
            unit="m"
          />
        </div>
      </FoldedItem>
    </ul>
  </section>
  <section v-for="({ noun, help }, part) in PARTS" :key="part" class="panel">
    <div class="row">
      <h2 class="grow">{{ noun }}s</h2>
      <ToolButton :tool="part" :aria-label="`Draw a ${noun.toLowerCase()}`">Draw</ToolButton>
    </div>
    <p class="help file">{{ help }} {{ mission[part].file && `They include ${mission[part].file}.` }}</p>
    <ul v-if="mission[part].boxes.length > 0" class="stack">
      <FoldedItem
        v-for="(_, i) in mission[part].boxes"
        :key="i"
        :title="`${noun} ${i + 1}`"
        @remove="mission[part].boxes.splice(i, 1)"
      >
        <BoxFields v-model="mission[part].boxes[i]" :of="`${noun} ${i + 1}`" :origin="origin" />
      </FoldedItem>
    </ul>
  </section>
</template>

<style scoped>
.file {
  overflow-wrap: anywhere;
}
</style>
