<script setup lang="ts">
import type { Amendment } from '../../core/events/events.ts';
import { call } from '../api/client.ts';
import NumberField from '../controls/NumberField.vue';
import GoalList from './GoalList.vue';

/** `inForce` is what the vehicle works to now, and `reached` how many of its goals are done. */
const props = defineProps<{ inForce: Amendment; reached: number }>();
/** The p_safe and the goals still ahead, while the operator edits them. */
const draft = defineModel<Amendment | undefined>();

/** The goals that were done when the edit began. */
let done: Amendment['goals'] = [];

function begin(): void {
  const { p_safe, goals } = props.inForce;
  done = goals.slice(0, props.reached);
  draft.value = { p_safe, goals: structuredClone(goals.slice(props.reached)) };
}

async function send(): Promise<void> {
  await call('amend', { p_safe: draft.value!.p_safe, goals: [...done, ...draft.value!.goals] });
  draft.value = undefined;
}
</script>

<template>
  <section class="panel amend" aria-label="Change under way">
    <template v-if="draft">
      <NumberField v-model="draft.p_safe" label="Safe at each instant, p_safe" :step="0.005" />
      <GoalList v-model="draft.goals" :first="done.length + 1" />
      <p class="help">Goals can be dragged too. Nothing changes until you send it.</p>
      <div class="row">
        <button class="primary" @click="send">Send changes</button>
        <button @click="draft.goals.push({ ...draft.goals.at(-1)!, position: [...draft.goals.at(-1)!.position] })">
          Add goal
        </button>
        <button @click="draft = undefined">Cancel</button>
      </div>
    </template>
    <button v-else @click="begin">Change goals or p_safe</button>
  </section>
</template>

<style scoped>
.amend {
  flex: none;
  max-height: 60%;
  overflow-y: auto;
}
</style>
