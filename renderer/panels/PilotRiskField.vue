<script setup lang="ts">
import { computed } from 'vue';
import { pPilotOf } from '../../core/mission/p-mission.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import { formatOdds } from '../format.ts';

const props = defineProps<{ mission: Mission; faulty?: boolean }>();
const given = defineModel<number | undefined>();

const promise = computed(() => pPilotOf({ ...props.mission, p_pilot: given.value }));
</script>

<template>
  <NumberField
    v-model="given"
    :faulty="faulty"
    label="Safe over ten minutes of piloting, p_pilot"
    optional
    :placeholder="`${promise}, as for the mission`"
    :step="0.0005"
    :help="`Whatever the sticks ask, the chance of a collision in any ten minutes is at most ${formatOdds(promise)}.`"
  />
</template>
