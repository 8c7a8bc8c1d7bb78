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

function removeFile(part: keyof typeof PARTS): void {
  for (const key of ['file', 'resolution', 'unit', 'up', 'offset', 'z', 'columns', 'sigma'])
    Reflect.deleteProperty(mission.value[part], key);
}

function move(part: keyof typeof PARTS, axis: number, metres: number): void {
  (mission.value[part].offset ??= [0, 0, 0])[axis] = metres;
}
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
    <p class="help">{{ help }} <strong>Import</strong> adds a map, cloud, mesh or soundings.</p>
    <template v-if="mission[part].file">
      <div class="row">
        <strong class="grow clip" :title="mission[part].file">{{ mission[part].file.split(/[\\/]/).at(-1) }}</strong>
        <button :aria-label="`Remove the file of ${noun.toLowerCase()}s`" @click="removeFile(part)">Remove</button>
      </div>
      <div class="row">
        <NumberField
          v-for="(label, axis) in ['east', 'north', 'up']"
          :key="axis"
          :model-value="mission[part].offset?.[axis] ?? 0"
          :of="`${noun}s’ file`"
          :label="`+ ${label}`"
          unit="m"
          lazy
          @update:model-value="move(part, axis, $event ?? 0)"
        />
      </div>
      <NumberField
        v-if="part === 'prior'"
        v-model="mission.prior.sigma"
        label="Their uncertainty, one sigma"
        unit="m"
        optional
        :step="0.05"
      />
    </template>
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
