<script setup lang="ts">
import { computed } from 'vue';
import type { OrderedGoal } from '../../core/events/events.ts';
import { goalWarnings } from '../../core/mission/goal-warnings.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import { describeOnScreen } from '../../core/mission/screen-words.ts';
import { isSameGoal } from '../../core/mission/task-goals.ts';
import NumberField from '../controls/NumberField.vue';
import { useLive } from '../stores/live.ts';
import { useOrders } from '../stores/orders.ts';
import { usePointing } from '../stores/pointing.ts';
import { useUnsent } from '../stores/unsent.ts';
import GoalList from './GoalList.vue';

const [live, orders, pointing, unsent] = [useLive(), useOrders(), usePointing(), useUnsent()];
const HINTS = {
  goal: 'Click the scene to add goals.',
  zone: 'Click the corners of the zone.',
  go: '',
};

/** The goals that have been reached, and those of the edit that are still the same goals. */
const reached = computed(() => live.mission!.goals.slice(0, live.state!.goal));
const reachedSince = computed(() => {
  const ids = live.state!.goalIds ?? [...reached.value.keys()];
  const isReached = (goal: OrderedGoal): boolean =>
    reached.value.some((each, i) => ids[i] === goal.id && isSameGoal(each, goal));
  return orders.draft?.goals.filter(isReached).length ?? 0;
});
const before = computed(() => reached.value.length - reachedSince.value);
const warnings = computed(() => {
  const goals = [...reached.value.slice(0, before.value), ...(orders.draft?.goals ?? [])];
  const mission = { ...live.mission!, ...orders.draft, goals };
  return goalWarnings(mission).flatMap((each) =>
    (each.path[1] as number) < before.value ? [] : describeOnScreen(each, mission),
  );
});
</script>

<template>
  <section v-if="orders.draft" class="amend" aria-label="Change under way">
    <div class="panel">
      <div class="row">
        <button class="grow" :aria-pressed="pointing.tool === 'goal'" @click="pointing.choose('goal')">
          Add goals
        </button>
        <button class="grow" :aria-pressed="pointing.tool === 'zone'" @click="pointing.choose('zone')">
          Add a zone
        </button>
      </div>
      <div class="row">
        <p class="help grow" role="status">{{ pointing.tool ? HINTS[pointing.tool] : 'Goals can be dragged too.' }}</p>
        <button
          v-if="pointing.tool === 'zone' || pointing.corners.length > 0"
          class="primary"
          :disabled="!pointing.canFinish"
          @click="pointing.finishZone"
        >
          Finish
        </button>
      </div>
    </div>
    <div class="panel scroll">
      <NumberField v-model="orders.draft.p_safe" label="Safe at each instant, p_safe" :step="0.005" />
      <GoalList v-model="orders.draft.goals" :first="before + 1" :medium="mediumOf(live.mission!)" />
      <div v-for="(_, i) in orders.draft.keep_out" :key="i" class="row">
        <h2 class="grow">Zone {{ i + 1 }}</h2>
        <button :aria-label="`Remove zone ${i + 1}`" @click="orders.draft.keep_out.splice(i, 1)">Remove</button>
      </div>
    </div>
    <div class="panel">
      <p v-if="warnings.length > 0" class="warn" role="note">△ {{ warnings[0] }}.</p>
      <p v-if="reachedSince > 0" class="help" role="note">
        {{ reachedSince }} of these {{ reachedSince === 1 ? 'has' : 'have' }} been reached since, and will be visited
        again only if moved.
      </p>
      <p v-if="live.state?.isHomeward" class="help" role="note">Sending other goals calls off the return.</p>
      <div class="row">
        <button class="primary grow" :disabled="!unsent.canSend" @click="orders.send">Send changes</button>
        <button @click="orders.cancel">Cancel</button>
      </div>
    </div>
  </section>
</template>

<style scoped>
.amend {
  display: flex;
  flex: none;
  flex-direction: column;
  max-height: max(70%, 380px);
}
</style>
