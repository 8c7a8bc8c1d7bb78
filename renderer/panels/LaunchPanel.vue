<script setup lang="ts">
import { ref } from 'vue';
import { describeFault } from '../../core/mission/fault.ts';
import { call } from '../api/client.ts';
import NumberField from '../controls/NumberField.vue';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import { useShell } from '../stores/shell.ts';

const [mission, live, shell] = [useMission(), useLive(), useShell()];
const seed = ref(1);
const speed = ref(4);
const launching = ref(false);

async function launch(): Promise<void> {
  launching.value = true;
  await call('launch', { mission: mission.draft!, seed: seed.value, speed: speed.value }).finally(
    () => (launching.value = false),
  );
  await live.sync();
  shell.view = 'supervise';
}
</script>

<template>
  <section class="panel" aria-label="Launch">
    <ul v-if="mission.faults.length > 0" class="bad" role="alert">
      <li v-for="(fault, i) in mission.faults.slice(0, 3)" :key="i">⚠ {{ describeFault(fault) }}</li>
    </ul>
    <div class="row fields">
      <NumberField v-model="seed" label="Seed" :step="1" />
      <NumberField v-model="speed" label="Speed" unit="× real time" :step="1" />
    </div>
    <button class="large primary" :disabled="launching || live.flying || mission.faults.length > 0" @click="launch">
      Launch
    </button>
  </section>
</template>
