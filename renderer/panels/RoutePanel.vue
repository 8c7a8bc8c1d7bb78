<script setup lang="ts">
import { BrickWall, Compass, Grid3x3, Keyboard, MapPinPlus, House } from 'lucide-vue-next';
import { computed } from 'vue';
import type { Geographic } from '../../core/mission/local-frame.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import IconButton from '../controls/IconButton.vue';
import NumberField from '../controls/NumberField.vue';
import { useDrawing } from '../stores/drawing.ts';
import type { Problem } from '../stores/problems.ts';
import GoalList from './GoalList.vue';
import HeightField from './HeightField.vue';
import ListRow from './ListRow.vue';
import PlaceFields from './PlaceFields.vue';
import ToolButton from './ToolButton.vue';

defineProps<{ origin?: Geographic; problems: Problem[] }>();
const mission = defineModel<Mission>({ required: true });

const drawing = useDrawing();
const medium = computed(() => mediumOf(mission.value));
</script>

<template>
  <section aria-label="Route">
    <div class="tools">
      <ToolButton tool="goal"><MapPinPlus />Place a goal</ToolButton>
      <ToolButton tool="survey"><Grid3x3 />Survey</ToolButton>
      <IconButton :icon="Keyboard" label="Type a goal" @click="drawing.addGoalBeside" />
      <ToolButton tool="inspect"><BrickWall />Inspect</ToolButton>
      <button @click="drawing.add({ explore: {} })"><Compass />Explore</button>
      <IconButton :icon="House" label="Come home" @click="drawing.add({ home: true })" />
    </div>
    <div class="panel">
      <ul>
        <ListRow v-model:selected="drawing.selected" item="start" title="Start" :problems="problems">
          <PlaceFields v-model="mission.start.position" of="Start" :origin="origin">
            <HeightField v-model="mission.start.position[2]" of="Start" :medium="medium" on-route />
            <NumberField v-model="mission.start.heading" of="Start" label="heading" unit="°" :step="5" />
          </PlaceFields>
        </ListRow>
      </ul>
      <GoalList
        v-model="mission.goals"
        v-model:selected="drawing.selected"
        :origin="origin"
        :medium="medium"
        :surveys="mission.surveys"
        :problems="problems"
        may-be-empty
      />
      <NumberField v-model="mission.repeat" label="Laps of these goals" :step="1" :min="1" optional placeholder="1" />
      <p class="help">
        Click a marker to give it orders, and drag it to move it.
        {{
          { underwater: 'Shift-drag changes its depth.', air: 'Shift-drag changes its height.', surface: '' }[medium]
        }}
      </p>
    </div>
  </section>
</template>

<style scoped>
.tools {
  display: grid;
  grid-template-columns: 1fr 1fr auto;
  gap: 6px var(--gap);
  position: sticky;
  top: 0;
  z-index: 1;
  padding: 10px 12px 8px;
  background: var(--surface);
}
.panel {
  padding-top: 2px;
}
.panel :deep(li) {
  scroll-margin-top: 86px;
}
</style>
