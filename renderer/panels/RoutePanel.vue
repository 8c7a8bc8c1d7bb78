<script setup lang="ts">
import type { Geographic } from '../../core/mission/local-frame.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import GoalList from './GoalList.vue';
import PlaceFields from './PlaceFields.vue';
import ToolButton from './ToolButton.vue';

defineProps<{ origin?: Geographic }>();
const mission = defineModel<Mission>({ required: true });

function addGoal(): void {
  const { position, radius } = mission.value.goals.at(-1)!;
  mission.value.goals.push({ position: [position[0] + 2 * radius, position[1], position[2]], radius });
}
</script>

<template>
  <section class="panel" aria-label="Route">
    <div>
      <h2>Start</h2>
      <PlaceFields v-model="mission.start.position" of="Start" :origin="origin">
        <NumberField v-model="mission.start.heading" of="Start" label="heading" unit="°" :step="5" />
      </PlaceFields>
    </div>
    <GoalList v-model="mission.goals" :origin="origin" />
    <div class="row">
      <ToolButton tool="goal">Place a goal</ToolButton>
      <button @click="addGoal">Type a goal</button>
      <ToolButton tool="survey">Survey</ToolButton>
    </div>
    <p class="help">Drag a point to move it, or Shift-drag to raise it. Depth is a negative “up”.</p>
  </section>
</template>
