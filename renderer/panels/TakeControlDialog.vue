<script setup lang="ts">
import { computed } from 'vue';
import ModalDialog from '../controls/ModalDialog.vue';
import { useLive } from '../stores/live.ts';
import { engagementOf, inWords } from './engagement.ts';

defineProps<{ command: 'resume' | 'return' | 'pilot' }>();
defineEmits<{ confirm: []; close: [] }>();

const THEN = {
  resume: 'go on with the mission',
  return: 'return to where it was launched',
  pilot: 'follow the sticks in this window',
};

const live = useLive();
/** Arming is named even while the vehicle is armed, since a pilot may disarm it just before the click. */
const engagement = computed(() => engagementOf(live.log?.run.summary.link));
const vehicle = computed(() => live.state?.vehicle);
</script>

<template>
  <ModalDialog title="Take control from the pilot?" @close="$emit('close')">
    <p>
      Searoom does not have control, and someone else may be driving or handling the vehicle.
      <strong v-if="vehicle?.mode">It is in {{ vehicle.mode }} and {{ vehicle.armed ? 'armed' : 'disarmed' }}.</strong>
    </p>
    <p>{{ engagement.text }} It will then {{ THEN[command] }}.</p>
    <!-- Focused, so that a stray Enter or Space cancels. -->
    <button class="large" autofocus @click="$emit('close')">Cancel</button>
    <button class="large danger" @click="$emit('confirm')">
      {{ inWords(['take control', ...engagement.acts, command]) }}
    </button>
  </ModalDialog>
</template>
