<script setup lang="ts">
import { computed, ref } from 'vue';
import { OUTCOMES } from '../format.ts';
import PilotButton from '../pilot/PilotButton.vue';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import { openReplay } from '../stores/replay.ts';
import { useShell } from '../stores/shell.ts';
import LaunchDialog from './LaunchDialog.vue';

const [live, mission, shell] = [useLive(), useMission(), useShell()];
const asking = ref(false);
const after = computed(() => live.state?.control?.after);
</script>

<template>
  <footer class="commands row" aria-label="Connection">
    <button
      v-if="shell.view !== 'plan'"
      class="large primary"
      :disabled="!mission.draft || mission.faults.length > 0"
      @click="asking = true"
    >
      Launch
    </button>
    <PilotButton />
    <p class="grow clip answer" role="status">
      Searoom is not commanding.
      <span v-if="after" :class="OUTCOMES[after.outcome].tone">
        Run {{ after.run }}: {{ OUTCOMES[after.outcome].label }}, {{ after.reason }}.
      </span>
    </p>
    <button v-if="after" class="large" @click="openReplay(after.run)">Replay run {{ after.run }}</button>
    <button class="large" @click="live.disconnect">Disconnect</button>
    <LaunchDialog v-if="asking" :mission="mission.draft!" @close="asking = false" />
  </footer>
</template>
