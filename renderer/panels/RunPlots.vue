<script setup lang="ts">
import { computed } from 'vue';
import type { CycleEvent, NavigationEvent } from '../../core/events/events.ts';
import LinePlot from '../controls/LinePlot.vue';
import { formatRisk, formatTime } from '../format.ts';
import { confidenceRadius } from '../scene/shapes.ts';
import { useReplay } from '../stores/replay.ts';

/** A figure of each cycle or of each position. */
interface Measure {
  label: string;
  format(value: number): string;
  range?: [number, number];
  ofCycle?(cycle: CycleEvent): number | null;
  ofTrack?(place: NavigationEvent): number | null;
}

const unit = (name: string) => (value: number) => `${Number(value.toPrecision(2))} ${name}`;
const MEASURES: Measure[] = [
  {
    label: 'Risk',
    range: [-6.2, 0],
    format: (power) => formatRisk(10 ** power),
    ofCycle: ({ risk, unknown }) => (unknown ? null : Math.log10(Math.max(risk, 1e-6))),
  },
  { label: 'Uncertainty', format: unit('m'), ofTrack: ({ covariance }) => confidenceRadius(covariance) },
  { label: 'Clearance', format: unit('m'), ofCycle: ({ clearance }) => clearance },
  { label: 'Speed', format: unit('m/s'), ofTrack: ({ speed }) => speed },
  { label: 'Tracking error', format: unit('m'), ofTrack: ({ trackingError }) => trackingError ?? null },
  { label: 'Planning time', format: unit('ms'), ofCycle: ({ seconds }) => 1000 * seconds },
];

const replay = useReplay();
const plots = computed(() =>
  MEASURES.map((measure) => ({
    measure,
    series: [replay.log, replay.overlay].flatMap((log): [number[], (number | null)[]][] => {
      if (!log) return [];
      const { cycles, track } = log.timeline;
      return [
        measure.ofCycle
          ? [cycles.map(({ t }) => t), cycles.map(measure.ofCycle)]
          : [track.map(({ t }) => t), track.map(measure.ofTrack!)],
      ];
    }),
  })),
);

function now({ label, ofCycle, ofTrack, format }: Measure): string {
  const { cycle, navigation, unknown } = replay.state ?? {};
  if (label === 'Risk' && (unknown || cycle?.unknown)) return 'unknown';
  const value = ofCycle ? cycle && ofCycle(cycle) : navigation && ofTrack!(navigation);
  return typeof value === 'number' ? format(value) : '–';
}

function compare(event: Event): Promise<void> {
  return replay.compareWith(Number((event.target as HTMLSelectElement).value) || undefined);
}
</script>

<template>
  <section class="scroll panel" aria-label="Plots">
    <select aria-label="Overlay another run" :value="replay.overlay?.run.summary.id ?? 0" @change="compare">
      <option value="0">Overlay another run…</option>
      <option v-for="run in replay.runs?.filter(({ id }) => id !== replay.chosen)" :key="run.id" :value="run.id">
        Dashed: {{ run.id }}. {{ run.name }}
      </option>
    </select>
    <figure v-for="{ measure, series } in plots" :key="measure.label">
      <figcaption class="row">
        <span class="grow help">{{ measure.label }}</span>
        <strong>{{ now(measure) }}</strong>
      </figcaption>
      <LinePlot
        :label="`${measure.label} over time`"
        :series="series"
        :height="72"
        :at="replay.t"
        :format-x="formatTime"
        :format-y="measure.format"
        :range-y="measure.range"
        @pick="replay.seek"
      />
    </figure>
  </section>
</template>
