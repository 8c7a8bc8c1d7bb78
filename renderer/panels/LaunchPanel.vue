<script setup lang="ts">
import { ref } from 'vue';
import { describeFault } from '../../core/mission/fault.ts';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import LaunchDialog from './LaunchDialog.vue';

const [mission, live] = [useMission(), useLive()];
const asking = ref(false);
</script>

<template>
  <section class="panel" aria-label="Launch">
    <div v-if="mission.faults.length > 0" class="bad" role="alert">
      <p v-for="(fault, i) in mission.faults.slice(0, 3)" :key="i">⚠ {{ describeFault(fault) }}</p>
    </div>
    <button class="large primary" :disabled="live.flying || mission.faults.length > 0" @click="asking = true">
      {{ live.flying ? 'A run is under way' : 'Launch' }}
    </button>
    <LaunchDialog v-if="asking" :mission="mission.draft!" @close="asking = false" />
  </section>
</template>
