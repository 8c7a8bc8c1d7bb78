<script setup lang="ts">
import { computed } from 'vue';
import { pMissionOf } from '../../core/mission/p-mission.ts';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import { formatOdds } from '../format.ts';
import type { Problem } from '../stores/problems.ts';
import PilotRiskField from './PilotRiskField.vue';

const props = defineProps<{ problems: Problem[] }>();
const mission = defineModel<Mission>({ required: true });

/** The promise that applies, and the figure that the mission gives for it, if any. */
const pMission = computed(() => pMissionOf(mission.value));
const given = computed(() => (mission.value.p_mission === 'none' ? undefined : mission.value.p_mission));
const isUnlimited = computed({
  get: () => pMission.value === undefined,
  set: (isChosen) => (mission.value.p_mission = isChosen ? 'none' : undefined),
});

const isFaulty = (key: string): boolean => props.problems.some(({ item }) => item === key);
</script>

<template>
  <section class="panel">
    <h2>Safety</h2>
    <NumberField
      v-model="mission.p_safe"
      :faulty="isFaulty('p_safe')"
      label="Safe at each instant, p_safe"
      :step="0.005"
      :help="`At any one moment, the chance of touching something is at most ${formatOdds(mission.p_safe)}. Over a mission these chances add up.`"
    />
    <NumberField
      :model-value="given"
      :faulty="isFaulty('p_mission')"
      label="Safe over the whole mission, p_mission"
      optional
      :placeholder="pMission === undefined ? 'None' : `${mission.p_safe}, as p_safe`"
      :step="0.0005"
      :help="
        pMission === undefined
          ? 'Nothing limits that sum, so a long mission may be likely to collide.'
          : `At most ${formatOdds(pMission)} missions has a collision.`
      "
      @update:model-value="mission.p_mission = $event"
    />
    <label class="row"><input v-model="isUnlimited" type="checkbox" /> No limit on the whole mission</label>
    <NumberField
      v-model="mission.p_goal"
      :faulty="isFaulty('p_goal')"
      label="Sure of arriving, p_goal"
      :step="0.01"
      :help="`A goal counts once the chance of being outside it is at most ${formatOdds(mission.p_goal)}.`"
    />
    <PilotRiskField v-model="mission.p_pilot" :mission="mission" :faulty="isFaulty('p_pilot')" />
  </section>
</template>
