<script setup lang="ts">
import { computed } from 'vue';
import { HEADING_SIGMA, withBallRoundHull, type Vehicle } from '../../core/mission/profiles.ts';
import NumberField from '../controls/NumberField.vue';

defineProps<{ isFaulty: (...path: string[]) => boolean }>();
const vehicle = defineModel<Vehicle>({ required: true });

const SIDES = { length: 'Length', width: 'Width', height: 'Height' } as const;
/** A new hull is this many radii long and wide, which about fills the ball. */
const [LENGTH_RADII, WIDTH_RADII] = [1.6, 0.8];

const hasHull = computed(() => vehicle.value.length !== undefined || vehicle.value.width !== undefined);

function resize(keys: Partial<Vehicle>): void {
  Object.assign(vehicle.value, withBallRoundHull({ ...vehicle.value, ...keys }));
  for (const key of ['length', 'width', 'height'] as const)
    if (vehicle.value[key] === undefined) delete vehicle.value[key];
}

function useShape({ target }: Event): void {
  const side = (radii: number): number | undefined =>
    (target as HTMLSelectElement).value === 'hull'
      ? Math.max(0.1, Math.round(100 * radii * vehicle.value.radius) / 100)
      : undefined;
  resize({ length: side(LENGTH_RADII), width: side(WIDTH_RADII), height: undefined });
}
</script>

<template>
  <label class="row">
    <span class="grow">Body</span>
    <select :value="hasHull ? 'hull' : 'ball'" @change="useShape">
      <option value="ball">A ball</option>
      <option value="hull">A hull</option>
    </select>
  </label>
  <template v-if="hasHull">
    <div class="row fields">
      <NumberField
        v-for="(label, key) in SIDES"
        :key="key"
        :model-value="vehicle[key]"
        :faulty="isFaulty('vehicle', key)"
        :label="label"
        :optional="key === 'height'"
        placeholder="As wide"
        unit="m"
        :step="0.05"
        @update:model-value="resize({ [key]: $event })"
      />
    </div>
    <NumberField
      :model-value="vehicle.heading_sigma ?? HEADING_SIGMA"
      :faulty="isFaulty('vehicle', 'heading_sigma')"
      label="Heading error"
      unit="°"
      help="How far it typically points off its course: one sigma."
      @update:model-value="vehicle.heading_sigma = $event"
    />
  </template>
  <NumberField
    v-else
    v-model="vehicle.radius"
    :faulty="isFaulty('vehicle', 'radius')"
    label="Radius"
    unit="m"
    :step="0.05"
    help="Of a ball that holds the whole body."
  />
</template>
