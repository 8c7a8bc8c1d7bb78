<script setup lang="ts">
import { computed } from 'vue';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { toGeographic, type Geographic } from '../../core/mission/local-frame.ts';
import { roundLength } from './shapes.ts';

const props = defineProps<{
  pixelsPerMetre: number;
  rotation: number;
  cursor?: Vec3;
  origin?: Geographic;
  solidity?: string;
}>();

const length = computed(() => roundLength(120 / props.pixelsPerMetre));
const place = computed(() => {
  if (!props.cursor?.every(Number.isFinite)) return '';
  const [x, y] = props.cursor;
  const earth = props.origin && toGeographic([x, y], props.origin);
  return `x ${x.toFixed(1)} m, y ${y.toFixed(1)} m${earth ? ` · ${earth.lat.toFixed(6)}°, ${earth.lon.toFixed(6)}°` : ''}`;
});
</script>

<template>
  <div class="instruments row card">
    <svg
      viewBox="-12 -12 24 24"
      width="24"
      height="24"
      role="img"
      aria-label="North arrow"
      :style="{ rotate: `${-rotation}deg` }"
    >
      <path d="M0-12 5-3H-5z" fill="currentColor" />
      <path d="M-3.5 9V0l7 9V0" fill="none" stroke="currentColor" stroke-width="1.6" />
    </svg>
    <span class="scale" :style="{ width: `${length * pixelsPerMetre}px` }">{{ Number(length.toPrecision(1)) }} m</span>
    <span v-if="place" class="help" data-testid="cursor">{{ place }}</span>
    <span v-if="solidity" class="card solidity" data-testid="solidity">{{ solidity }}</span>
  </div>
</template>

<style scoped>
.instruments {
  position: absolute;
  bottom: var(--gap);
  left: var(--gap);
  gap: 10px;
  padding-block: 3px;
  pointer-events: none;
}
.solidity {
  position: absolute;
  bottom: calc(100% + 4px);
  left: 0;
  padding-block: 3px;
  font-size: 12px;
  white-space: nowrap;
}
.scale {
  border: solid var(--text);
  border-width: 0 1px 2px;
  font-size: 12px;
  text-align: center;
  white-space: nowrap;
}
</style>
