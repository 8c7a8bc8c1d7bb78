<script setup lang="ts">
import type { Medium } from '../../core/mission/medium.ts';
import NumberField from '../controls/NumberField.vue';

const props = defineProps<{
  of: string;
  medium: Medium;
  /** Such as "top", where there is more than one. */
  edge?: string;
  /** The vehicle is to go there. Such a depth cannot be negative, and a boat is not asked for one. */
  onRoute?: boolean;
}>();
const z = defineModel<number>({ required: true });

const signed = (value: number): number => (props.medium === 'underwater' ? 0 - value : value);
</script>

<template>
  <!-- A boat that is off the surface keeps the field, or it could not be put right. -->
  <NumberField
    v-if="!onRoute || medium !== 'surface' || z !== 0"
    :model-value="signed(z)"
    :of="of"
    :label="`${edge ?? ''} ${medium === 'underwater' ? 'depth' : 'height'}`.trim()"
    unit="m"
    :min="onRoute && medium === 'underwater' ? 0 : undefined"
    @update:model-value="z = signed($event!)"
  />
</template>
