<script setup lang="ts">
import { computed } from 'vue';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { toGeographic, toLocal, type Geographic } from '../../core/mission/local-frame.ts';
import NumberField from '../controls/NumberField.vue';

/** With an `origin`, the place is typed as latitude and longitude. */
const props = defineProps<{ of: string; origin?: Geographic }>();
const place = defineModel<Vec3 | [number, number]>({ required: true });

const earth = computed(() => props.origin && toGeographic([place.value[0], place.value[1]], props.origin));

function moveTo(change: Partial<Geographic>): void {
  const [x, y] = toLocal({ ...earth.value!, ...change }, props.origin!);
  [place.value[0], place.value[1]] = [Number(x.toFixed(3)), Number(y.toFixed(3))];
}
</script>

<template>
  <div class="row wrap fields">
    <div v-if="earth" class="row earth">
      <NumberField
        :model-value="earth.lat"
        :of="of"
        label="latitude"
        unit="°"
        :step="1e-5"
        lazy
        @update:model-value="moveTo({ lat: $event })"
      />
      <NumberField
        :model-value="earth.lon"
        :of="of"
        label="longitude"
        unit="°"
        :step="1e-5"
        lazy
        @update:model-value="moveTo({ lon: $event })"
      />
    </div>
    <template v-else>
      <NumberField v-model="place[0]" :of="of" label="east" unit="m" />
      <NumberField v-model="place[1]" :of="of" label="north" unit="m" />
    </template>
    <NumberField v-if="place.length === 3" v-model="place[2]" :of="of" label="up" unit="m" />
    <slot />
  </div>
</template>

<style scoped>
.earth {
  flex: 1 0 100%;
}
</style>
