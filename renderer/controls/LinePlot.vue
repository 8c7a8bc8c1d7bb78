<script setup lang="ts">
import UPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { computed, ref, useTemplateRef, watchEffect } from 'vue';
import { css, PALETTES } from '../scene/palette.ts';
import { useShell } from '../stores/shell.ts';

const props = defineProps<{
  label: string;
  /** Each is [x values, y values]. The first is drawn solid and the second dashed. */
  series: [number[], (number | null)[]][];
  height: number;
  /** Where to draw the cursor. */
  at: number;
  formatX: (x: number) => string;
  formatY: (y: number) => string;
  /** Fixed ticks along x. */
  ticks?: number[];
  /** A fixed range for y; by default it fits the data. */
  rangeY?: [number, number];
}>();
const emit = defineEmits<{ pick: [x: number] }>();

const shell = useShell();
const host = useTemplateRef<HTMLDivElement>('host');
/** The plotting area within the host, in pixels. */
const area = ref({ left: 0, width: 1 });
const range = computed((): [number, number] => {
  const ends = props.series.flatMap(([xs]) => xs.slice(0, 1).concat(xs.slice(-1)));
  return ends.length > 0 ? [Math.min(...ends), Math.max(...ends) + 1e-9] : [0, 1];
});
const share = computed(() => Math.max(0, Math.min(1, (props.at - range.value[0]) / (range.value[1] - range.value[0]))));

watchEffect((onStale) => {
  if (!host.value) return;
  const { text, grid, goal, truth } = PALETTES[shell.theme];
  const axis = {
    stroke: css(text),
    font: '10px Inter, system-ui, sans-serif',
    grid: { stroke: css(grid), width: 1 },
    ticks: { show: false },
    gap: 2,
  };
  const plot = new UPlot(
    {
      width: host.value.clientWidth,
      height: props.height,
      padding: [6, 18, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: range.value }, ...(props.rangeY && { y: { range: props.rangeY } }) },
      axes: [
        { ...axis, size: 18, gap: 7, splits: props.ticks, values: (_, xs) => xs.map(props.formatX) },
        { ...axis, size: 52, space: 16, values: (_, ys) => ys.map(props.formatY) },
      ],
      series: [
        {},
        ...props.series.map((_, i) => ({
          stroke: css(i ? truth : goal),
          width: 1.5,
          dash: i ? [4, 3] : [],
          points: { show: !!props.ticks, size: 5 },
        })),
      ],
      hooks: {
        draw: [
          ({ bbox }) => (area.value = { left: bbox.left / devicePixelRatio, width: bbox.width / devicePixelRatio }),
        ],
      },
    },
    UPlot.join(props.series),
    host.value,
  );
  onStale(() => plot.destroy());
});

function pick(event: PointerEvent): void {
  const along = (event.clientX - host.value!.getBoundingClientRect().left - area.value.left) / area.value.width;
  if (event.buttons === 1) emit('pick', range.value[0] + along * (range.value[1] - range.value[0]));
}
</script>

<template>
  <div class="plot" role="img" :aria-label="label" @pointerdown="pick" @pointermove="pick">
    <div ref="host" :style="{ height: `${height}px` }" />
    <span class="cursor" :style="{ left: `${area.left + share * area.width}px` }" />
  </div>
</template>

<style scoped>
.plot {
  position: relative;
  overflow: hidden;
}
.cursor {
  position: absolute;
  top: 4px;
  bottom: 18px;
  border-left: 2px solid var(--warn);
}
</style>
