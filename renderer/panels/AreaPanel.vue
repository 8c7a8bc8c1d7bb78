<script setup lang="ts">
import { PenLine, Trash2 } from 'lucide-vue-next';
import { computed } from 'vue';
import type { Geographic } from '../../core/mission/local-frame.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import IconButton from '../controls/IconButton.vue';
import NumberField from '../controls/NumberField.vue';
import { useDrawing } from '../stores/drawing.ts';
import type { Problem } from '../stores/problems.ts';
import BoxFields from './BoxFields.vue';
import HeightField from './HeightField.vue';
import ListRow from './ListRow.vue';
import PlaceFields from './PlaceFields.vue';
import ToolButton from './ToolButton.vue';

defineProps<{ origin?: Geographic; problems: Problem[] }>();
const mission = defineModel<Mission>({ required: true });

const PARTS = {
  prior: { noun: 'Known obstacle', help: 'The vehicle knows these before launch.' },
  world: { noun: 'Hidden obstacle', help: 'Only the simulator knows these.' },
};

const drawing = useDrawing();
const medium = computed(() => mediumOf(mission.value));

function remove(item: string): Promise<void> {
  drawing.selected = item;
  return drawing.removeSelected();
}

function removeFile(part: keyof typeof PARTS): void {
  for (const key of ['file', 'resolution', 'unit', 'up', 'offset', 'z', 'columns', 'crs', 'sigma'])
    Reflect.deleteProperty(mission.value[part], key);
}

function move(part: keyof typeof PARTS, axis: number, metres: number): void {
  (mission.value[part].offset ??= [0, 0, 0])[axis] = metres;
}
</script>

<template>
  <section class="panel">
    <ul>
      <ListRow v-model:selected="drawing.selected" item="bounds" title="Geofence" :problems="problems">
        <BoxFields v-model="mission.bounds" of="Geofence" :medium="medium" :origin="origin" />
      </ListRow>
    </ul>
  </section>
  <section class="panel">
    <div class="row">
      <h2 class="grow">Keep-out zones</h2>
      <ToolButton tool="keepOut" aria-label="Draw a keep-out zone"><PenLine />Draw</ToolButton>
    </div>
    <ul v-if="mission.keep_out.length > 0" class="stack">
      <ListRow
        v-for="(zone, i) in mission.keep_out"
        :key="i"
        v-model:selected="drawing.selected"
        :item="`keep_out.${i}`"
        :title="`Zone ${i + 1}`"
        :problems="problems"
      >
        <template #actions>
          <IconButton :icon="Trash2" :label="`Remove Zone ${i + 1}`" @click="remove(`keep_out.${i}`)" />
        </template>
        <template #details>
          <PlaceFields
            v-for="(_, n) in zone.polygon"
            :key="n"
            v-model="zone.polygon[n]"
            :of="`Zone ${i + 1} corner ${n + 1}`"
            :origin="origin"
          />
          <div class="row fields">
            <HeightField
              v-for="(edge, n) in ['bottom', 'top']"
              :key="n"
              v-model="zone.z[n]"
              :of="`Zone ${i + 1}`"
              :edge="edge"
              :medium="medium"
            />
          </div>
        </template>
      </ListRow>
    </ul>
  </section>
  <section v-for="({ noun, help }, part) in PARTS" :key="part" class="panel">
    <div class="row">
      <h2 class="grow">{{ noun }}s</h2>
      <ToolButton :tool="part" :aria-label="`Draw a ${noun.toLowerCase()}`"><PenLine />Draw</ToolButton>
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
      <ListRow
        v-for="(_, i) in mission[part].boxes"
        :key="i"
        v-model:selected="drawing.selected"
        :item="`${part}.boxes.${i}`"
        :title="`${noun} ${i + 1}`"
        :problems="problems"
      >
        <template #actions>
          <IconButton :icon="Trash2" :label="`Remove ${noun} ${i + 1}`" @click="remove(`${part}.boxes.${i}`)" />
        </template>
        <template #details>
          <BoxFields v-model="mission[part].boxes[i]" :of="`${noun} ${i + 1}`" :medium="medium" :origin="origin" />
        </template>
      </ListRow>
    </ul>
  </section>
</template>
