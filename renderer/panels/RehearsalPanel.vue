<script setup lang="ts">
import { computed } from 'vue';
import { coverageRange } from '../../core/review/rehearsal-findings.ts';
import NumberField from '../controls/NumberField.vue';
import { OUTCOMES } from '../format.ts';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import { useRehearsal } from '../stores/rehearsal.ts';

const [rehearsal, mission, live] = [useRehearsal(), useMission(), useLive()];
const counts = computed(() =>
  Object.entries(OUTCOMES)
    .map(([outcome, look]) => ({ ...look, count: rehearsal.runs.filter((run) => run.outcome === outcome).length }))
    .filter(({ count }) => count > 0),
);
const unknown = computed(() => rehearsal.runs.filter((run) => run.risk_unknown));
const guarded = computed(() => rehearsal.runs.filter((run) => run.guarded));
const covered = computed(() => coverageRange({ results: rehearsal.runs }));
const atLeast = (bound: number): string => `${(Math.floor(1000 * bound) / 10).toFixed(1)}%`;
</script>

<template>
  <section class="panel" aria-label="Rehearsal">
    <h2>Rehearsal</h2>
    <div class="row fields">
      <NumberField v-model="rehearsal.wanted" label="Simulated runs" :step="10" :min="1" :max="5000" whole />
      <button v-if="rehearsal.running" @click="rehearsal.cancel">Cancel</button>
      <button v-else :disabled="mission.faults.length > 0 || live.flying" @click="rehearsal.start">Rehearse</button>
    </div>
    <div class="row fields">
      <label class="form">
        <span class="help clip">The link carries</span>
        <select v-model="rehearsal.link.command">
          <option value="trajectory">Trajectories</option>
          <option value="velocity">Velocities</option>
          <option value="pose">Poses</option>
        </select>
      </label>
      <NumberField v-model="rehearsal.link.delay" label="Delay each way" unit="s" :step="0.1" :min="0" :max="2" />
    </div>
    <progress v-if="rehearsal.running" :value="rehearsal.runs.length" :max="rehearsal.wanted" aria-label="Runs flown" />
    <p v-if="counts.length > 0" class="row wrap">
      <strong v-for="{ label, tone, count } in counts" :key="label" :class="tone">{{ label }} {{ count }}</strong>
    </p>
    <p v-else-if="!rehearsal.running" class="help">
      Flies the whole mission many times, each with its own noise and drift.
    </p>
    <p v-if="covered" data-testid="Rehearsed coverage">
      <strong>Covered {{ covered }}</strong>
    </p>
    <p v-if="unknown.length > 0" class="bad">
      ⚠ The risk was unknown in {{ unknown.length }} of {{ rehearsal.runs.length }} runs. With seed
      {{ unknown[0].seed }}, {{ unknown[0].risk_unknown }}.
    </p>
    <p v-if="guarded.length > 0" class="warn">
      △ The guard acted with seed
      {{
        guarded
          .slice(0, 10)
          .map(({ seed }) => seed)
          .join(', ')
      }}.
    </p>
    <p v-if="rehearsal.summary?.runs" class="help">
      With 95% confidence, at least {{ atLeast(rehearsal.summary.collision_free_lower_bound) }} of runs are free of
      collision and {{ atLeast(rehearsal.summary.reached_lower_bound) }} arrive. Click a run to replay it.
    </p>
    <p v-if="rehearsal.runs.length > 0 && rehearsal.outdated" class="warn help">△ The mission has changed since.</p>
    <div class="runs">
      <button
        v-for="{ seed, outcome } in rehearsal.runs"
        :key="seed"
        :class="OUTCOMES[outcome].tone"
        :aria-label="`Replay seed ${seed}, ${outcome}`"
        :disabled="rehearsal.opening !== undefined"
        @click="rehearsal.replay(seed)"
      >
        {{ rehearsal.opening === seed ? '…' : OUTCOMES[outcome].label[0] }}{{ seed }}
      </button>
    </div>
  </section>
</template>

<style scoped>
.form {
  display: flex;
  flex: 1 1 0;
  flex-direction: column;
}
.runs {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(38px, 1fr));
  gap: 3px;
}
.runs button {
  min-height: 24px;
  padding: 0;
  font-size: 11px;
}
</style>
