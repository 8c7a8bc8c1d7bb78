<script setup lang="ts">
import { ref, watch } from 'vue';
import type { Preview } from '../../core/station/planning-jobs.ts';
import { call } from '../api/client.ts';
import NumberField from '../controls/NumberField.vue';
import { formatRisk, formatTime } from '../format.ts';
import { useReplay } from '../stores/replay.ts';

/** The plan from the cursor's moment. It goes when the cursor moves. */
const plan = defineModel<Preview | undefined>();

const replay = useReplay();
const pSafe = ref(replay.mission?.p_safe);
const busy = ref(false);
const moment = (): string => `${replay.log?.run.summary.id} ${replay.t}`;

watch(moment, () => (plan.value = undefined));

async function planFromHere(): Promise<void> {
  [replay.playing, busy.value] = [false, true];
  const asked = moment();
  const found = await call('planFrom', { id: replay.log!.run.summary.id, t: replay.t, pSafe: pSafe.value! }).finally(
    () => (busy.value = false),
  );
  if (asked === moment()) plan.value = found;
}
</script>

<template>
  <form class="panel" aria-label="Plan from here" @submit.prevent="planFromHere">
    <div class="row">
      <NumberField v-model="pSafe" label="With another p_safe" :step="0.001" />
      <button :disabled="busy || !(pSafe! > 0 && pSafe! < 1)">Plan from here</button>
    </div>
    <p v-if="busy || plan" role="status" :class="plan && !plan.route ? 'warn' : 'help'">
      <template v-if="busy">Planning…</template>
      <template v-else-if="plan?.route">
        In green: {{ plan.route.length.toFixed(1) }} m, {{ formatTime(plan.route.waypoints.at(-1)!.t) }}, whole risk
        {{ formatRisk(plan.route.totalRisk) }}. It leaves out craft, and all that had not been seen. The thin line was
        the plan then.
      </template>
      <template v-else>△ No safe route: {{ plan?.reason }}.</template>
    </p>
  </form>
</template>

<style scoped>
form {
  flex: none;
}
.row {
  align-items: end;
}
</style>
