<script setup lang="ts">
import { Gamepad2 } from 'lucide-vue-next';
import { computed } from 'vue';
import { MAX_WALL } from '../../core/autonomy/piloting/sticks.ts';
import type { RunState } from '../../core/events/timeline.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import { usePilot } from '../stores/pilot.ts';
import { ACTIONS } from './pad.ts';
import PadDialog from './PadDialog.vue';
import StickBars from './StickBars.vue';

/** `isMine` is set where this window has the sticks. `hasAccessories` is for a vehicle whose lights may be worked. */
const props = defineProps<{ mission: Mission; state: RunState; isMine?: boolean; hasAccessories?: boolean }>();

const ACCESSORIES = ['tilt-up', 'tilt-down', 'lights-up', 'lights-down'] as const;
const KEYS = {
  multirotor: 'W A S D move, ← → turn, ↑ ↓ climb.',
  'fixed-wing': 'W S drive, A D turn, ↑ ↓ climb.',
  unicycle: 'W S drive, A D turn.',
};

const pilot = usePilot();
const hint = computed(
  () => `${pilot.padName ? 'Gamepad, or ' : ''}${KEYS[props.mission.vehicle.model]} Shift is gentle.`,
);
</script>

<template>
  <section class="panel" aria-label="Pilot">
    <div class="row">
      <h2 class="grow">Pilot</h2>
      <button v-if="isMine" @click="pilot.isMapping = true"><Gamepad2 />Controls</button>
    </div>
    <StickBars :mission="mission" :report="state.cycle?.pilot" :is-held="state.phase === 'holding'" />
    <template v-if="isMine">
      <p v-if="pilot.awaitsCentring" class="warn" role="status">△ Centre the pad’s sticks, or map them in Controls.</p>
      <p v-else-if="pilot.isTyping" class="warn" role="status">△ The keys fly nothing while you type. Press Enter.</p>
      <p v-else class="help">{{ hint }}</p>
      <div class="row fields">
        <button :aria-pressed="pilot.keepsDistance" aria-keyshortcuts="G" @click="pilot.press('wall')">
          Keep distance<kbd aria-hidden="true">G</kbd>
        </button>
        <NumberField
          v-model="pilot.wallDistance"
          label="From the wall"
          unit="m"
          :step="0.25"
          :min="0.1"
          :max="MAX_WALL"
        />
      </div>
      <div v-if="hasAccessories" class="accessories">
        <button v-for="name in ACCESSORIES" :key="name" data-repeats @click="pilot.press(name)">
          {{ ACTIONS[name].label }}
        </button>
      </div>
    </template>
    <PadDialog v-if="isMine && pilot.isMapping" @close="pilot.isMapping = false" />
  </section>
</template>

<style scoped>
section {
  flex: none;
  gap: 4px;
}
.accessories {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 4px;
}
</style>
