<script setup lang="ts">
import { computed } from 'vue';
import { TASK_NAMES } from '../../core/autonomy/coverage/coverage.ts';
import { COVERAGE_STATES } from '../../core/events/coverage-shapes.ts';
import { describeCoverage } from '../../core/events/describe-coverage.ts';
import type { RunState } from '../../core/events/timeline.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { capitalised, formatTime } from '../format.ts';
import { css, PALETTES } from '../scene/palette.ts';
import { useShell } from '../stores/shell.ts';
import UnrolledFace from './UnrolledFace.vue';

const props = defineProps<{ mission: Mission; state: RunState }>();

/** The rest are only drawn, so that the list cannot crowd out the orders. */
const MAX_LISTED = 3;

const shell = useShell();
const palette = computed(() => PALETTES[shell.theme]);
const rows = computed(() => {
  const { coverage = [], goalIds, goal } = props.state;
  const all = coverage
    .map((task) => ({ task, index: goalIds?.indexOf(task.goal) ?? task.goal }))
    .sort((a, b) => a.index - b.index);
  const present = Math.max(
    0,
    all.findLastIndex(({ index }) => index <= goal),
  );
  const first = Math.max(0, Math.min(present, all.length - MAX_LISTED));
  return all.slice(first, first + MAX_LISTED).map((row) => ({ ...row, isPresent: row === all[present] }));
});
</script>

<template>
  <section v-if="rows.length > 0" class="panel" aria-label="Coverage">
    <template v-for="{ task, index, isPresent } in rows" :key="task.goal">
      <div class="row">
        <h2 class="grow">{{ index < 0 ? '' : `${index + 1}.` }} {{ capitalised(TASK_NAMES[task.kind]) }}</h2>
        <span v-if="task.secondsLeft && !state.end" class="help">{{ formatTime(task.secondsLeft) }} to go</span>
      </div>
      <strong data-testid="Covered">{{ describeCoverage(task) }}</strong>
      <UnrolledFace
        v-if="task.kind === 'inspect' && isPresent"
        :task="task"
        :medium="mediumOf(mission)"
        :palette="palette"
      />
      <p v-if="task.secondsLeft === 0 && task.openings?.length" class="warn help">
        △ Openings left: {{ task.openings.length }}. The report says why.
      </p>
    </template>
    <ul v-if="rows.some(({ task }) => task.asked)" class="row wrap help" aria-label="Key to the coverage">
      <li v-for="{ name, label } in COVERAGE_STATES" :key="name">
        <i :style="{ background: css(palette[name]) }" /> {{ label }}
      </li>
    </ul>
  </section>
</template>

<style scoped>
section {
  flex: none;
  gap: 4px;
}
ul {
  gap: 0 10px;
}
i {
  display: inline-block;
  width: 10px;
  height: 10px;
}
</style>
