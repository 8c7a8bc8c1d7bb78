<script setup lang="ts">
import type { Medium } from '../../core/mission/medium.ts';
import type { Goal } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import HeightField from './HeightField.vue';

/** The figures of an inspection or an exploration that its row always shows. */
defineProps<{ of: string; medium: Medium }>();
const goal = defineModel<Goal>({ required: true });
</script>

<template>
  <template v-if="goal.inspect">
    <NumberField v-model="goal.inspect.distance" :of="of" label="stand-off" unit="m" :step="0.1" :min="0.1" />
    <NumberField v-model="goal.inspect.spacing" :of="of" label="lane height" unit="m" :min="0.1" />
    <template v-if="goal.inspect.z">
      <HeightField v-model="goal.inspect.z[1]" :of="of" edge="top" :medium="medium" />
      <HeightField v-model="goal.inspect.z[0]" :of="of" edge="bottom" :medium="medium" />
    </template>
  </template>
  <template v-else-if="goal.explore">
    <NumberField
      v-model="goal.explore.time"
      :of="of"
      label="for at most"
      unit="s"
      :step="60"
      optional
      placeholder="No limit"
    />
    <NumberField
      v-model="goal.explore.distance"
      :of="of"
      label="going at most"
      unit="m"
      :step="10"
      optional
      placeholder="No limit"
    />
  </template>
</template>
