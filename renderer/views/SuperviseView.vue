<script setup lang="ts">
import { computed, onUnmounted } from 'vue';
import EmptyState from '../controls/EmptyState.vue';
import AmendPanel from '../panels/AmendPanel.vue';
import CoveragePanel from '../panels/CoveragePanel.vue';
import EventFeed from '../panels/EventFeed.vue';
import GoHerePanel from '../panels/GoHerePanel.vue';
import NotePanel from '../panels/NotePanel.vue';
import RunEndedPanel from '../panels/RunEndedPanel.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import TrackList from '../panels/TrackList.vue';
import VehicleFigures from '../panels/VehicleFigures.vue';
import VehicleNotice from '../panels/VehicleNotice.vue';
import { isStale } from '../panels/vehicle-state.ts';
import { handlesOfGoal } from '../scene/handles.ts';
import { orderLayers } from '../scene/order-layers.ts';
import { PALETTES } from '../scene/palette.ts';
import { sketchLayers } from '../scene/plan-layers.ts';
import SceneView from '../scene/SceneView.vue';
import { useLive } from '../stores/live.ts';
import { useOrders } from '../stores/orders.ts';
import { usePointing } from '../stores/pointing.ts';
import { useShell } from '../stores/shell.ts';

const [live, shell, orders, pointing] = [useLive(), useShell(), useOrders(), usePointing()];
const stale = computed(() => isStale(live.linkAge));
const handles = computed(() => orders.draft?.goals.flatMap(handlesOfGoal) ?? []);
const diversion = computed(() => (live.flying ? live.state?.diversion : undefined));
const extra = computed(() => {
  const palette = PALETTES[shell.theme];
  const places = [pointing.place, diversion.value].filter((place) => place !== undefined);
  return [
    ...orderLayers(orders.draft, places, live.mission?.start.position[2] ?? 0, palette),
    ...sketchLayers(pointing.corners, [], palette),
  ];
});
/** The mission that has just ended. A watch may have followed it. */
const ended = computed(() => live.state?.control?.after?.run ?? (live.state?.end && live.log?.run.summary.id));
onUnmounted(() => pointing.choose());
</script>

<template>
  <template v-if="live.log && live.state && live.mission">
    <StatusStrip :mission="live.mission" :state="live.state" :link-age="live.linkAge" />
    <div class="view">
      <SceneView
        :class="{ stale }"
        :mission="live.mission"
        :subject="live.log.run.summary.id"
        :timeline="live.log.timeline"
        :state="live.state"
        :preview="pointing.preview?.route && pointing.preview"
        :handles="handles"
        :extra="extra"
        :placing="!!pointing.tool"
        @place="pointing.click"
      >
        <VehicleNotice :mission="live.mission" :state="live.state" :link-age="live.linkAge" />
      </SceneView>
      <aside class="sidebar" aria-label="Run">
        <VehicleFigures :mission="live.mission" :state="live.state" :stale="stale" />
        <TrackList :state="live.state" />
        <CoveragePanel v-if="!orders.draft" :mission="live.mission" :state="live.state" />
        <template v-if="live.flying"><GoHerePanel /><AmendPanel /></template>
        <RunEndedPanel v-else-if="ended" :run="ended" />
        <EventFeed :feed="live.log.timeline.feed" :length="live.state.feedLength" />
        <NotePanel v-if="live.linked" />
      </aside>
    </div>
  </template>
  <EmptyState v-else title="No run is under way">
    <p>Connect to a vehicle, or launch a mission, to watch it here.</p>
    <button class="primary" @click="shell.view = 'plan'">Go to Plan</button>
  </EmptyState>
</template>

<style scoped>
.stale :deep(canvas) {
  filter: grayscale(1) opacity(0.6);
}
</style>
