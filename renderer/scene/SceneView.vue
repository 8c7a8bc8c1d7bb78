<script setup lang="ts">
import { Deck, type Layer, type OrbitView } from '@deck.gl/core';
import { ChevronDown, ChevronUp, Layers } from 'lucide-vue-next';
import { computed, onMounted, onUnmounted, ref, shallowRef, useTemplateRef, watch, watchEffect } from 'vue';
import { distance, lerp, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { useDisplay } from '../stores/display.ts';
import { useShell } from '../stores/shell.ts';
import { isOnWater } from './backdrop.ts';
import type { Camera } from './camera.ts';
import { describePoint } from './describe-point.ts';
import { handleLayer, type Handle } from './handles.ts';
import LayerLegend from './LayerLegend.vue';
import { PALETTES } from './palette.ts';
import RouteProfile from './RouteProfile.vue';
import type { SceneContent } from './scene-content.ts';
import SceneInstruments from './SceneInstruments.vue';
import SceneKey from './SceneKey.vue';
import SceneLabels from './SceneLabels.vue';
import { lines } from './shapes.ts';
import SonarPlot from './SonarPlot.vue';
import { useBaseMap } from './use-base-map.ts';
import { useCamera } from './use-camera.ts';
import { useCourse } from './use-course.ts';
import { useLayers } from './use-layers.ts';
import { usePointer } from './use-pointer.ts';

const props = defineProps<
  SceneContent & {
    /** The camera frames the mission anew when this changes. */
    subject: number | undefined;
    handles?: Handle[];
    extra?: Layer[];
    /** A click places something. */
    placing?: boolean;
  }
>();
const emit = defineEmits<{ place: [point: Vec3] }>();

const display = useDisplay();
const shell = useShell();
const host = useTemplateRef<HTMLDivElement>('host');
const deck = shallowRef<Deck<OrbitView>>();
const failure = ref('');
const palette = computed(() => PALETTES[shell.theme]);
const vehicle = computed(() => props.state?.navigation?.position ?? props.mission.start.position);
const { views, viewState, viewport, pixelsPerMetre, choose, fit, frame, reframe, move } = useCamera(
  props,
  vehicle,
  host,
);
const course = useCourse(props);
const { layers: tiles, credit } = useBaseMap(() => props.mission, viewport);
const { below, above, labels, scale, columns } = useLayers(props, course, pixelsPerMetre, tiles);
/** The ruler's ends so far; undefined while it is put away. */
const ruler = ref<Vec3[]>();
/** A hull keeps its level, so its profile starts folded. */
const profileOpen = computed(() => display.profileOpen ?? props.mission.vehicle.model !== 'unicycle');

const { cursor, overHandle, locate, listeners } = usePointer({
  viewport: () => (deck.value?.isInitialized ? deck.value.getViewports()[0] : undefined),
  handles: () => (props.placing || ruler.value ? [] : (props.handles ?? [])),
  level: () => vehicle.value[2],
  click(point) {
    if (ruler.value) ruler.value = ruler.value.length === 1 ? [ruler.value[0], point] : [point];
    else emit('place', point);
  },
});

const solidity = computed(() => describePoint(props, cursor.value));
const measured = computed(() => {
  const [from, to = cursor.value] = ruler.value ?? [];
  return from && to ? { ends: [from, to], text: `${distance(from, to).toFixed(1)} m` } : undefined;
});
const handleDots = computed(() => (props.handles?.length ? handleLayer(props.handles, palette.value) : undefined));
const rulerLine = computed(() => measured.value && lines('ruler', [measured.value.ends], palette.value.text, 2));
const allLabels = computed(() => {
  if (!measured.value) return labels.value;
  const { ends, text } = measured.value;
  return [{ position: lerp(ends[0], ends[1], 0.5), text }, ...labels.value];
});

onMounted(() => {
  deck.value = new Deck({
    parent: host.value,
    views: views.value,
    viewState: viewState.value,
    onViewStateChange: ({ oldViewState: from, viewState: to }) => move(from as Camera, to as Camera),
    getCursor: ({ isDragging }) =>
      props.placing || ruler.value ? 'crosshair' : overHandle.value ? 'move' : isDragging ? 'grabbing' : 'grab',
    onError(error) {
      failure.value ||= error.message;
      console.error(error);
    },
  });
});
onUnmounted(() => deck.value?.finalize());
watch(() => props.subject, frame, { flush: 'post' });
watch([() => display.layersOpen, profileOpen], reframe, { flush: 'post' });
watch(viewState, locate, { flush: 'post' });
watchEffect(() =>
  deck.value?.setProps({
    views: views.value,
    viewState: viewState.value,
    layers: [below.value, props.extra, above.value, handleDots.value, rulerLine.value],
  }),
);

const hasLoops = computed(() => props.state && props.timeline?.feed.some(({ type }) => type === 'loop'));
</script>

<template>
  <section class="scene" aria-label="Scene">
    <div
      ref="host"
      class="canvas"
      data-testid="scene"
      @pointerdown.capture="listeners.down"
      @pointermove.capture="listeners.move"
      @pointerup.capture="listeners.up"
      @contextmenu.prevent
    />
    <SceneLabels class="over" :labels="allLabels" :viewport="viewport" :vehicle="vehicle" />
    <div class="toolbar row">
      <button
        v-for="mode in ['top', 'orbit', 'follow'] as const"
        :key="mode"
        :aria-pressed="display.camera === mode"
        @click="choose(mode)"
      >
        {{ { top: 'Top', orbit: '3D', follow: 'Follow' }[mode] }}
      </button>
      <button @click="fit">Fit</button>
      <button :aria-pressed="!!ruler" @click="ruler = ruler ? undefined : []">Ruler</button>
      <output v-if="ruler" class="card" aria-label="Distance">{{ measured?.text ?? 'Click two points' }}</output>
    </div>
    <button class="opener row" :aria-pressed="display.layersOpen" @click="display.layersOpen = !display.layersOpen">
      <Layers :size="15" aria-hidden="true" /> Layers
    </button>
    <LayerLegend v-if="display.layersOpen" class="legend" :bounds="mission.bounds" :in-run="!!timeline" />
    <SceneInstruments
      :solidity="solidity"
      :pixels-per-metre="pixelsPerMetre"
      :rotation="viewState.rotationOrbit"
      :cursor="cursor"
      :origin="mission.origin"
    />
    <SonarPlot v-if="state?.sonar" class="sonar" :view="state.sonar" />
    <p v-if="credit" class="credit card help">{{ credit }}</p>
    <p v-if="failure" class="notice card bad" role="alert">The scene cannot be drawn: {{ failure }}</p>
    <div v-else-if="$slots.default" class="notice"><slot /></div>
    <div class="foot">
      <div class="row">
        <button class="fold row" :aria-expanded="profileOpen" @click="display.profileOpen = !profileOpen">
          <component :is="profileOpen ? ChevronDown : ChevronUp" :size="15" aria-hidden="true" />
          {{ isOnWater(mission) ? 'Depth' : 'Height' }} profile
        </button>
        <SceneKey class="grow" :palette="palette" :scale="timeline && scale" :has-loops="hasLoops" />
      </div>
      <RouteProfile
        v-if="profileOpen"
        :mission="mission"
        :course="course"
        :columns="columns"
        :palette="palette"
        :width="viewport.width"
      />
    </div>
  </section>
</template>

<style scoped>
.scene {
  position: relative;
  display: grid;
  grid-template: 'picture legend' minmax(0, 1fr) 'foot legend' auto / minmax(0, 1fr) auto;
  flex: 1;
  min-width: 0;
  min-height: 0;
  overflow: hidden;
  background: var(--sea);
}
.scene > * {
  grid-area: picture;
}
.canvas,
.over {
  position: absolute;
  inset: 0;
}
.toolbar {
  position: absolute;
  top: var(--gap);
  left: var(--gap);
  flex-wrap: wrap;
  /* It leaves room for the Layers button. */
  max-width: calc(100% - 112px);
}
.toolbar output {
  padding-block: 3px;
}
.opener {
  position: absolute;
  top: var(--gap);
  right: var(--gap);
}
.scene > .legend {
  grid-area: legend;
}
.scene > .foot {
  grid-area: foot;
  border-top: 1px solid var(--line);
  background: var(--surface);
}
.foot > .row {
  padding-right: var(--gap);
}
.fold {
  min-height: 24px;
  border: 0;
  background: none;
  font-size: 12.5px;
  font-weight: 600;
}
.sonar {
  position: absolute;
  bottom: 48px;
  left: var(--gap);
  max-height: calc(100% - 94px);
}
.credit {
  position: absolute;
  right: var(--gap);
  bottom: var(--gap);
  max-width: 45%;
  padding-block: 2px;
  overflow-wrap: anywhere;
  font-size: 11px;
  pointer-events: none;
}
.notice {
  position: absolute;
  top: 46px;
  left: 50%;
  translate: -50%;
  width: max-content;
  max-width: 70%;
}
</style>
