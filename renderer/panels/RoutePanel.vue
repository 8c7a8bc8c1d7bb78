<script setup lang="ts">
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import GoalList from './GoalList.vue';
import PlaceFields from './PlaceFields.vue';

const mission = defineModel<Mission>({ required: true });
</script>

<template>
  <section class="panel">
    <div>
      <h3>Start</h3>
      <PlaceFields v-model="mission.start.position" of="Start">
        <NumberField v-model="mission.start.heading" of="Start" label="heading" unit="°" :step="5" />
      </PlaceFields>
    </div>
    <GoalList v-model="mission.goals" />
    <p class="help">Drag a point to move it, or Shift-drag to raise it. Depth is a negative “up”.</p>
  </section>
</template>
