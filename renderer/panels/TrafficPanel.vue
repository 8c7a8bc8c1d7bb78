<script setup lang="ts">
import { Plus, Trash2 } from 'lucide-vue-next';
import { computed } from 'vue';
import { describeVelocity } from '../../core/autonomy/geometry/pose.ts';
import type { Geographic } from '../../core/mission/local-frame.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { crossingCraft, velocityOf, wayOf } from '../../core/mission/traffic.ts';
import IconButton from '../controls/IconButton.vue';
import NumberField from '../controls/NumberField.vue';
import { useDrawing } from '../stores/drawing.ts';
import { useMission } from '../stores/mission.ts';
import type { Problem } from '../stores/problems.ts';
import HeightField from './HeightField.vue';
import ListRow from './ListRow.vue';
import PlaceFields from './PlaceFields.vue';

defineProps<{ origin?: Geographic; problems: Problem[] }>();
const mission = defineModel<Mission>({ required: true });

const [drawing, editor] = [useDrawing(), useMission()];
const medium = computed(() => mediumOf(mission.value));

async function add(): Promise<void> {
  await editor.edit((draft) => void (draft.world.traffic ??= []).push(crossingCraft(draft)));
  drawing.selected = `world.traffic.${mission.value.world.traffic!.length - 1}`;
}

function remove(index: number): Promise<void> {
  drawing.selected = `world.traffic.${index}`;
  return drawing.removeSelected();
}
</script>

<template>
  <section class="panel">
    <div class="row">
      <h2 class="grow">Traffic</h2>
      <button aria-label="Add a craft" @click="add"><Plus />Add</button>
    </div>
    <p class="help">Craft in the simulator, which never yield. Drag one by its middle, or its arrow by the tip.</p>
    <ul v-if="mission.world.traffic?.length" class="stack">
      <ListRow
        v-for="(craft, i) in mission.world.traffic"
        :key="i"
        v-model:selected="drawing.selected"
        :item="`world.traffic.${i}`"
        :title="`Craft ${i + 1}`"
        :summary="describeVelocity(craft.velocity)"
        :problems="problems"
      >
        <template #actions>
          <IconButton :icon="Trash2" :label="`Remove Craft ${i + 1}`" @click="remove(i)" />
        </template>
        <template #details>
          <p class="help">Its middle, at launch</p>
          <PlaceFields v-model="craft.position" :of="`Craft ${i + 1}`" :origin="origin">
            <HeightField v-model="craft.position[2]" :of="`Craft ${i + 1}`" :medium="medium" />
          </PlaceFields>
          <div class="row fields">
            <NumberField
              v-for="{ key, ...field } in [
                { key: 'speed', unit: 'm/s', step: 0.05, min: 0 },
                { key: 'course', unit: '°', step: 5 },
              ] as const"
              :key="key"
              :model-value="wayOf(craft.velocity)[key]"
              :of="`Craft ${i + 1}`"
              :label="key"
              v-bind="field"
              @update:model-value="
                craft.velocity = velocityOf({ ...wayOf(craft.velocity), [key]: $event }, craft.velocity[2])
              "
            />
          </div>
          <p class="help">Its size, with x east and y north</p>
          <div class="row fields">
            <NumberField
              v-for="(label, axis) in ['along x', 'along y', 'tall']"
              :key="axis"
              v-model="craft.size[axis]"
              :of="`Craft ${i + 1}`"
              :label="label"
              unit="m"
            />
          </div>
        </template>
      </ListRow>
    </ul>
  </section>
</template>
