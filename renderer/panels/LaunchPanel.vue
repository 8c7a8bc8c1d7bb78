<script setup lang="ts">
import { ref } from 'vue';
import { describeFault } from '../../core/mission/fault.ts';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import ConnectDialog from './ConnectDialog.vue';
import LaunchDialog from './LaunchDialog.vue';

const [mission, live] = [useMission(), useLive()];
const asking = ref<'connect' | 'launch'>();
</script>

<template>
  <section class="panel" aria-label="Launch">
    <div v-if="mission.faults.length > 0" class="bad" role="alert">
      <p v-for="(fault, i) in mission.faults.slice(0, 3)" :key="i">⚠ {{ describeFault(fault) }}</p>
    </div>
    <div class="row">
      <button v-if="!live.linked" class="large" :disabled="mission.faults.length > 0" @click="asking = 'connect'">
        Connect
      </button>
      <button
        class="large primary grow"
        :disabled="live.flying || mission.faults.length > 0"
        @click="asking = 'launch'"
      >
        {{ live.flying ? 'A run is under way' : 'Launch' }}
      </button>
    </div>
    <ConnectDialog v-if="asking === 'connect'" :mission="mission.draft!" @close="asking = undefined" />
    <LaunchDialog v-if="asking === 'launch'" :mission="mission.draft!" @close="asking = undefined" />
  </section>
</template>
