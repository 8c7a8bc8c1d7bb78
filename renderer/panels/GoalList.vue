<script setup lang="ts">
import type { Geographic } from '../../core/mission/local-frame.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import PlaceFields from './PlaceFields.vue';

/** `first` is the number of the first goal shown. */
withDefaults(defineProps<{ origin?: Geographic; first?: number }>(), { origin: undefined, first: 1 });
const goals = defineModel<Mission['goals']>({ required: true });
</script>

<template>
  <ol class="stack">
    <li v-for="(goal, i) in goals" :key="i">
      <div class="row">
        <h2 class="grow">Goal {{ first + i }}</h2>
        <button
          v-if="i > 0"
          :aria-label="`Visit goal ${first + i} earlier`"
          @click="goals.splice(i - 1, 0, ...goals.splice(i, 1))"
        >
          ↑
        </button>
        <button v-if="goals.length > 1" :aria-label="`Remove goal ${first + i}`" @click="goals.splice(i, 1)">✕</button>
      </div>
      <PlaceFields v-model="goal.position" :of="`Goal ${first + i}`" :origin="origin">
        <NumberField v-model="goal.radius" :of="`Goal ${first + i}`" label="radius" unit="m" />
      </PlaceFields>
    </li>
  </ol>
</template>
