<script setup lang="ts">
import { Fence, Info, Route, Ship, TriangleAlert } from 'lucide-vue-next';
import { computed, onUnmounted, ref } from 'vue';
import EmptyState from '../controls/EmptyState.vue';
import AreaPanel from '../panels/AreaPanel.vue';
import DrawingBar from '../panels/DrawingBar.vue';
import EarthPanel from '../panels/EarthPanel.vue';
import LaunchPanel from '../panels/LaunchPanel.vue';
import LibraryDialog from '../panels/LibraryDialog.vue';
import MissionHeader from '../panels/MissionHeader.vue';
import PreviewPanel from '../panels/PreviewPanel.vue';
import RehearsalPanel from '../panels/RehearsalPanel.vue';
import RoutePanel from '../panels/RoutePanel.vue';
import RunRemark from '../panels/RunRemark.vue';
import SafetyPanel from '../panels/SafetyPanel.vue';
import TrafficPanel from '../panels/TrafficPanel.vue';
import VehiclePanel from '../panels/VehiclePanel.vue';
import { missionHandles, type Handle } from '../scene/handles.ts';
import { PALETTES } from '../scene/palette.ts';
import { rehearsalLayers, ringLayers, sketchLayers, surveyLayers } from '../scene/plan-layers.ts';
import SceneView from '../scene/SceneView.vue';
import { useDrawing } from '../stores/drawing.ts';
import { useMission } from '../stores/mission.ts';
import { usePreview } from '../stores/preview.ts';
import type { Problem } from '../stores/problems.ts';
import { useRehearsal } from '../stores/rehearsal.ts';
import { useShell } from '../stores/shell.ts';

/** `holds` matches the items, such as "goals.3", whose fields are on the tab. */
const TABS = {
  Route: { icon: Route, holds: /^(start|goals|surveys|p_)/ },
  Area: { icon: Fence, holds: /^(bounds|keep_out|prior|world|origin)/ },
  Vehicle: { icon: Ship, holds: /^(vehicle|map|fixes)/ },
};
type Tab = keyof typeof TABS;

const [mission, preview, rehearsal, drawing, shell] = [
  useMission(),
  usePreview(),
  useRehearsal(),
  useDrawing(),
  useShell(),
];
const tab = ref<Tab>('Route');
const browsing = ref(false);
const inDegrees = ref(false);
const origin = computed(() => (inDegrees.value ? mission.draft?.origin : undefined));
const palette = computed(() => PALETTES[shell.theme]);
const handlesOf = (withArea: boolean): Handle[] => (mission.draft ? missionHandles(mission.draft, withArea) : []);
const handles = computed(() =>
  handlesOf(tab.value === 'Area').map((handle) => ({ ...handle, select: () => (drawing.selected = handle.item) })),
);
const rings = computed(() => {
  const marked = (isFault: boolean): Handle[] => {
    const items = new Set(mission.problems.filter((problem) => problem.isFault === isFault).map(({ item }) => item));
    return items.size > 0 ? handlesOf(true).filter(({ item }) => items.has(item!)) : [];
  };
  const selected = handles.value.filter(({ item }) => item === drawing.selected);
  return [
    ...ringLayers('doubtful', marked(false), palette.value.funnel),
    ...ringLayers('faulty', marked(true), palette.value.keepOut),
    ...ringLayers('selected', selected, palette.value.text),
  ];
});
const extra = computed(() => [
  ...surveyLayers(mission.draft!, palette.value),
  ...rehearsalLayers(rehearsal.runs, palette.value),
  ...sketchLayers(drawing.points, drawing.lanes, palette.value, drawing.tool !== 'inspect'),
  ...rings.value,
]);
const worstOn = (name: Tab): Problem | undefined =>
  mission.problems.find(({ item }) => item !== 'goals' && TABS[name].holds.test(item));

function show(item: string): void {
  tab.value = (Object.keys(TABS) as Tab[]).find((name) => TABS[name].holds.test(item)) ?? tab.value;
  drawing.choose();
  drawing.selected = item;
}

onUnmounted(() => drawing.unfinished || drawing.choose());
</script>

<template>
  <div v-if="mission.draft" class="view">
    <aside class="sidebar" aria-label="Mission">
      <MissionHeader @browse="browsing = true" />
      <div class="tabs">
        <button
          v-for="({ icon }, name) in TABS"
          :key="name"
          class="grow"
          :aria-pressed="tab === name"
          @click="tab = name"
        >
          <TriangleAlert v-if="worstOn(name)" :class="worstOn(name)!.isFault ? 'bad' : 'warn'" /><component
            :is="icon"
            v-else
          />{{ name }}
        </button>
      </div>
      <div :key="`${mission.id} ${tab}`" class="scroll">
        <template v-if="tab === 'Route'">
          <RoutePanel v-model="mission.draft" :origin="origin" :problems="mission.problems" />
          <SafetyPanel v-model="mission.draft" :problems="mission.problems" />
        </template>
        <template v-else-if="tab === 'Area'">
          <AreaPanel v-model="mission.draft" :origin="origin" :problems="mission.problems" />
          <TrafficPanel v-model="mission.draft" :origin="origin" :problems="mission.problems" />
          <EarthPanel v-model="mission.draft" v-model:in-degrees="inDegrees" />
        </template>
        <VehiclePanel v-else v-model="mission.draft" />
      </div>
    </aside>
    <div class="stage">
      <SceneView
        :mission="mission.draft"
        :subject="mission.id"
        :preview="preview.plan"
        :handles="handles"
        :extra="extra"
        :placing="!!drawing.tool"
        @place="drawing.place"
      >
        <div class="stack over">
          <DrawingBar />
          <p v-if="mission.remark" class="card row remark" role="status">
            <Info /><span class="grow">{{ mission.remark }}</span>
            <button @click="mission.undo">Undo that</button>
          </p>
        </div>
      </SceneView>
    </div>
    <aside class="sidebar" aria-label="Forecast">
      <RunRemark />
      <div class="scroll">
        <PreviewPanel :mission="mission.draft" />
        <RehearsalPanel />
      </div>
      <LaunchPanel @show="show" />
    </aside>
  </div>
  <EmptyState v-else-if="mission.library?.length === 0" title="The library is empty">
    <button class="primary" @click="shell.view = 'home'">Start a mission</button>
  </EmptyState>
  <EmptyState v-else title="Opening the mission" busy />
  <LibraryDialog v-if="browsing" @close="browsing = false" />
</template>

<style scoped>
.view > :first-child {
  --sidebar: 348px;
}
.tabs {
  border-bottom: 1px solid var(--rule);
}
.tabs > button {
  padding-inline: 4px;
}
.over {
  align-items: center;
}
.remark {
  gap: 10px;
  padding-left: 12px;
  border-color: var(--accent);
  box-shadow: var(--shadow);
}
</style>
