<script setup lang="ts">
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
import SafetyPanel from '../panels/SafetyPanel.vue';
import VehiclePanel from '../panels/VehiclePanel.vue';
import { missionHandles } from '../scene/handles.ts';
import { PALETTES } from '../scene/palette.ts';
import { rehearsalLayers, sketchLayers } from '../scene/plan-layers.ts';
import SceneView from '../scene/SceneView.vue';
import { useDrawing } from '../stores/drawing.ts';
import { useMission } from '../stores/mission.ts';
import { usePreview } from '../stores/preview.ts';
import { useRehearsal } from '../stores/rehearsal.ts';
import { useShell } from '../stores/shell.ts';

const TABS = ['Route', 'Area', 'Vehicle'] as const;

const [mission, preview, rehearsal, drawing, shell] = [
  useMission(),
  usePreview(),
  useRehearsal(),
  useDrawing(),
  useShell(),
];
const tab = ref<(typeof TABS)[number]>('Route');
const browsing = ref(false);
const inDegrees = ref(false);
const origin = computed(() => (inDegrees.value ? mission.draft?.origin : undefined));
const handles = computed(() => mission.draft && missionHandles(mission.draft, tab.value === 'Area'));
const extra = computed(() => [
  ...rehearsalLayers(rehearsal.runs, PALETTES[shell.theme]),
  ...sketchLayers(drawing.points, drawing.lanes, PALETTES[shell.theme]),
]);
onUnmounted(() => drawing.choose());
</script>

<template>
  <div v-if="mission.draft" class="view">
    <aside class="sidebar" aria-label="Mission">
      <MissionHeader @browse="browsing = true" />
      <div class="panel">
        <div class="row">
          <button v-for="name in TABS" :key="name" class="grow" :aria-pressed="tab === name" @click="tab = name">
            {{ name }}
          </button>
        </div>
      </div>
      <div class="scroll">
        <template v-if="tab === 'Route'">
          <RoutePanel v-model="mission.draft" :origin="origin" />
          <SafetyPanel v-model="mission.draft" />
        </template>
        <template v-else-if="tab === 'Area'">
          <AreaPanel v-model="mission.draft" :origin="origin" />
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
      /><DrawingBar />
    </div>
    <aside class="sidebar" aria-label="Forecast">
      <div class="scroll">
        <PreviewPanel :mission="mission.draft" />
        <RehearsalPanel />
      </div>
      <LaunchPanel />
    </aside>
  </div>
  <EmptyState v-else-if="mission.library?.length === 0" title="The library is empty">
    <button class="primary" @click="browsing = true">Start a mission</button>
  </EmptyState>
  <EmptyState v-else title="Opening the mission" busy />
  <LibraryDialog v-if="browsing" @close="browsing = false" />
</template>
