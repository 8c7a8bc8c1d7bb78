<script setup lang="ts">
import { computed } from 'vue';
import { pathLength } from '../../core/autonomy/geometry/vector.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { placeOnScreen } from '../../core/mission/screen-words.ts';
import { isTask, lanesOf } from '../../core/mission/task-goals.ts';
import { call } from '../api/client.ts';
import LinePlot from '../controls/LinePlot.vue';
import { formatList, formatRisk, formatTime } from '../format.ts';
import { usePreview } from '../stores/preview.ts';
import { useTransfer } from '../stores/transfer.ts';

const props = defineProps<{ mission: Mission }>();

const CHART_MARGIN = 0.05;

const preview = usePreview();
/** The chart's x is the number of nines in p_safe. */
const nines = (pSafe: number): number => -Math.log10(1 - pSafe);
const series = computed((): [number[], (number | null)[]][] => [
  [preview.costs!.map(({ pSafe }) => nines(pSafe)), preview.costs!.map(({ length }) => length)],
]);
/** With a margin, so that a few centimetres do not fill the chart. */
const lengths = computed((): [number, number] => {
  const known = preview.costs!.flatMap(({ length }) => length ?? []);
  return [(1 - CHART_MARGIN) * Math.min(...known), (1 + CHART_MARGIN) * Math.max(...known)];
});
const firstWithout = computed(() => preview.costs?.find(({ length }) => length === null)?.pSafe);
const route = computed(() => preview.plan?.route);
const lanes = computed(() =>
  props.mission.goals
    .flatMap(({ inspect, position }) => (inspect ? lanesOf(inspect, position, props.mission) : []))
    .reduce((sum, lane) => sum + pathLength(lane), 0),
);
const skipped = computed(() => {
  const numbers = preview.plan!.skipped!.map(({ goal }) => String(goal));
  return `${numbers.length > 1 ? 'goals' : 'goal'} ${formatList(numbers)}`;
});
const transfer = useTransfer();

function save(): Promise<void> {
  const path = route.value!.waypoints.map(({ position }) => position);
  return transfer.download(() => call('exportPreview', { mission: props.mission, path }));
}
</script>

<template>
  <section class="panel" aria-label="Preview" :aria-busy="preview.busy">
    <div class="row">
      <h2 class="grow">Preview</h2>
      <span v-if="preview.busy" class="help">Planning…</span>
      <button v-else-if="route && mission.origin" @click="save">Save as .plan</button>
    </div>
    <label v-if="mission.world.boxes.length > 0 || mission.world.file" class="row help">
      <input v-model="preview.knowWorld" type="checkbox" />
      As if the simulator’s world were known
    </label>
    <p v-if="mission.world.traffic?.length" class="help">The preview leaves traffic out. A rehearsal meets it.</p>
    <p v-if="(mission.repeat ?? 1) > 1" class="help">
      The preview is of one lap. A rehearsal flies all {{ mission.repeat }}.
    </p>
    <p v-if="mission.goals.some(isTask)" class="help">
      The route leaves out the tasks themselves, which depend on what is found.
      {{
        lanes > 0
          ? `Their lanes are ${Math.round(lanes)} m long, and take at least ${formatTime(lanes / mission.vehicle.max_speed)}.`
          : ''
      }}
      A rehearsal flies them.
    </p>
    <template v-if="preview.plan?.levelNote">
      <label class="row help"><input v-model="preview.level" type="checkbox" /> As if linked by MAVLink</label>
      <p class="help">{{ preview.plan.levelNote }}</p>
    </template>
    <dl v-if="route" class="figures">
      <dt>Length and time</dt>
      <dd data-testid="route">{{ route.length.toFixed(1) }} m, {{ formatTime(route.waypoints.at(-1)!.t) }}</dd>
      <dt>Tightest spot</dt>
      <dd>
        {{
          route.tightest
            ? `${route.tightest.clearance.toFixed(1)} m clear at ${placeOnScreen(route.tightest.position, mediumOf(mission))}`
            : 'none'
        }}
      </dd>
      <dt>Whole route’s risk</dt>
      <dd>{{ formatRisk(route.totalRisk) }}</dd>
    </dl>
    <p v-else-if="preview.plan" class="warn">△ No safe route: {{ preview.plan.reason }}.</p>
    <p v-else-if="!preview.busy" class="help">The route appears here once the mission has no faults.</p>
    <p v-if="preview.plan?.skipped" class="warn help">△ It has no way to {{ skipped }}, and goes on without.</p>
    <figure v-if="preview.costs?.[0].length">
      <figcaption class="help">
        Route length against p_safe{{ firstWithout ? `; none from ${firstWithout} on` : '' }}
      </figcaption>
      <LinePlot
        label="Route length against p_safe"
        :series="series"
        :height="84"
        :at="nines(mission.p_safe)"
        :range-y="lengths"
        :class="{ outdated: preview.busy }"
        :ticks="[1, 2, 3, 4]"
        :format-x="(x) => `0.${'9'.repeat(x)}`"
        :format-y="(y) => `${Number(y.toFixed(1))} m`"
      />
    </figure>
  </section>
</template>

<style scoped>
.outdated {
  visibility: hidden;
}
</style>
