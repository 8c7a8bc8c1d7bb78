<script setup lang="ts">
import { computed, ref } from 'vue';
import { useKeys } from '../controls/use-keys.ts';
import LaunchDialog from '../panels/LaunchDialog.vue';
import TakeControlDialog from '../panels/TakeControlDialog.vue';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import { usePilot } from '../stores/pilot.ts';

const [live, plan, pilot] = [useLive(), useMission(), usePilot()];
const asking = ref<'launch' | 'control'>();
/** Its vehicle, geofence and limits are used, and its goals are not. */
const mission = computed(() => (live.linked ? live.log!.run.mission : plan.faults.length > 0 ? undefined : plan.draft));
const isOffered = computed(() => (live.flying ? live.commanding && !pilot.isMine : !!mission.value));

async function begin(): Promise<void> {
  if (!live.flying) asking.value = 'launch';
  else if (live.state!.needsControl) asking.value = 'control';
  else await pilot.take(false);
}

useKeys({ p: () => isOffered.value && begin() });
</script>

<template>
  <button
    class="large"
    :disabled="!isOffered"
    aria-keyshortcuts="P"
    title="Fly it by the keyboard or a gamepad"
    @click="begin"
  >
    Pilot<kbd aria-hidden="true">P</kbd>
  </button>
  <LaunchDialog v-if="asking === 'launch' && mission" :mission="mission" is-piloted @close="asking = undefined" />
  <TakeControlDialog
    v-if="asking === 'control'"
    command="pilot"
    @confirm="((asking = undefined), pilot.take(true))"
    @close="asking = undefined"
  />
</template>
