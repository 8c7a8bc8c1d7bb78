<script setup lang="ts">
import { computed } from 'vue';
import type { Coverage } from '../../core/autonomy/coverage/coverage.ts';
import { COVERAGE_STATES, patchesOf, pathOf, rowsOf } from '../../core/events/coverage-shapes.ts';
import type { Medium } from '../../core/mission/medium.ts';
import { css, type Palette } from '../scene/palette.ts';

const props = defineProps<{ task: Coverage; medium: Medium; palette: Palette }>();

const rows = computed(() => rowsOf(props.task.picture));
const patches = computed(() => patchesOf(props.task.picture));
/** At the top, and at the bottom. */
const heights = computed(() => {
  const { edge, across } = props.task.picture;
  return [rows.value, 0].map((row) => {
    const z = edge[0][2] + row * across[2];
    return `${Number((props.medium === 'underwater' ? -z : z).toFixed(1))} m`;
  });
});
</script>

<template>
  <figure class="help">
    <div class="heights">
      <span v-for="(text, i) in heights" :key="i">{{ text }}</span>
    </div>
    <svg
      role="img"
      aria-label="The face, unrolled"
      :viewBox="`0 ${-rows} ${task.picture.columns} ${rows}`"
      preserveAspectRatio="none"
    >
      <path
        v-for="{ state, name } in COVERAGE_STATES"
        :key="name"
        :d="pathOf(patches, state)"
        :fill="css(palette[name])"
        transform="scale(1 -1)"
      />
    </svg>
    <figcaption class="row">
      <span class="grow">0</span><span>{{ Math.round(task.length ?? 0) }} m along the line</span>
    </figcaption>
  </figure>
</template>

<style scoped>
figure {
  display: grid;
  grid-template: 64px auto / auto minmax(0, 1fr);
  gap: 0 4px;
}
.heights {
  display: flex;
  flex-direction: column;
  justify-content: space-between;
  text-align: right;
}
svg {
  width: 100%;
  height: 100%;
  shape-rendering: crispEdges;
}
figcaption {
  grid-column: 2;
}
</style>
