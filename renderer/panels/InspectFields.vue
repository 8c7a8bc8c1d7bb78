<script setup lang="ts">
import { computed } from 'vue';
import type { Geographic } from '../../core/mission/local-frame.ts';
import type { InspectKeys } from '../../core/mission/task-goals.ts';
import PlaceFields from './PlaceFields.vue';

defineProps<{ of: string; origin?: Geographic }>();
const inspect = defineModel<InspectKeys>({ required: true });

/** A longer line is changed only in the scene, or in its file. */
const MAX_LISTED = 40;

const points = computed(() => Math.min(MAX_LISTED, inspect.value.line.length));
</script>

<template>
  <label class="row"
    ><input v-model="inspect.closed" type="checkbox" /> Go right round it, as for a pier or a hull</label
  >
  <p class="help">The line may be 2 m out. The face is worked from the side on which the vehicle arrives.</p>
  <p v-if="inspect.covered" class="help">What an earlier run covered is left out, unless this task is changed.</p>
  <PlaceFields v-for="n in points" :key="n" v-model="inspect.line[n - 1]" :of="`${of} point ${n}`" :origin="origin" />
</template>
