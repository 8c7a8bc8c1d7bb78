<script setup lang="ts">
import type { Box } from '../../core/autonomy/geometry/vector.ts';
import type { Geographic } from '../../core/mission/local-frame.ts';
import PlaceFields from './PlaceFields.vue';

defineProps<{ of: string; origin?: Geographic }>();
const box = defineModel<Box>({ required: true });
</script>

<template>
  <p class="help">From the south-west, bottom corner</p>
  <PlaceFields v-model="box.min" :of="`${of} from`" :origin="origin" />
  <p class="help">To the north-east, top corner</p>
  <PlaceFields v-model="box.max" :of="`${of} to`" :origin="origin" />
</template>
