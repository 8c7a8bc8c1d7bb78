<script setup lang="ts">
import { Video } from 'lucide-vue-next';
import { computed, onUnmounted, ref, watch } from 'vue';
import type { PlacedFinding } from '../../core/events/findings.ts';
import { goalAt, missionBackTo } from '../api/finding-mission.ts';
import EmptyState from '../controls/EmptyState.vue';
import AmendPanel from '../panels/AmendPanel.vue';
import CoveragePanel from '../panels/CoveragePanel.vue';
import EventFeed from '../panels/EventFeed.vue';
import FindingsPanel from '../panels/FindingsPanel.vue';
import GoHerePanel from '../panels/GoHerePanel.vue';
import NotePanel from '../panels/NotePanel.vue';
import RunEndedPanel from '../panels/RunEndedPanel.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import TrackList from '../panels/TrackList.vue';
import VehicleFigures from '../panels/VehicleFigures.vue';
import VehicleNotice from '../panels/VehicleNotice.vue';
import { isStale } from '../panels/vehicle-state.ts';
import PilotPanel from '../pilot/PilotPanel.vue';
import { handlesOfGoal } from '../scene/handles.ts';
import { orderLayers } from '../scene/order-layers.ts';
import { PALETTES } from '../scene/palette.ts';
import { sketchLayers } from '../scene/plan-layers.ts';
import SceneView from '../scene/SceneView.vue';
import { useFindings } from '../stores/findings.ts';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import { useOrders } from '../stores/orders.ts';
import { usePilot } from '../stores/pilot.ts';
import { usePointing } from '../stores/pointing.ts';
import { useShell } from '../stores/shell.ts';
import { useVideo } from '../stores/video.ts';
import VideoDialog from '../video/VideoDialog.vue';
import VideoPane from '../video/VideoPane.vue';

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
const [pilot, video, findings] = [usePilot(), useVideo(), useFindings(live)];
const hasVideo = computed(() => live.linked && !!live.state?.video?.source);
const isChoosingVideo = ref(false);
const isOnlyPiloted = computed(() => live.state?.pilot?.isWholeRun);

/** Under way it is a Go here, which the operator then confirms. */
async function goBack(finding: PlacedFinding): Promise<void> {
  if (live.flying) return pointing.offer(goalAt(finding, live.mission!));
  await useMission().create(missionBackTo(finding, live.mission!));
  shell.view = 'plan';
}

watch(() => pilot.pins, findings.pin);
onUnmounted(() => pointing.choose());
</script>

<template>
  <template v-if="live.log && live.state && live.mission">
    <StatusStrip :mission="live.mission" :state="live.state" :link-age="live.linkAge" />
    <div class="view">
      <SceneView
        v-if="!(hasVideo && video.isAlone)"
        :findings="findings.list"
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
      <VideoPane v-if="hasVideo" :mission="live.mission" :state="live.state" :stale="stale">
        <VehicleNotice v-if="video.isAlone" :mission="live.mission" :state="live.state" :link-age="live.linkAge" />
      </VideoPane>
      <aside class="sidebar" aria-label="Run">
        <VehicleFigures :mission="live.mission" :state="live.state" :stale="stale" />
        <TrackList :state="live.state" />
        <PilotPanel
          v-if="pilot.isOn"
          :mission="live.mission"
          :state="live.state"
          :is-mine="pilot.isMine"
          :has-accessories="live.state.vehicle?.hasAccessories"
        />
        <CoveragePanel v-else-if="!orders.draft" :mission="live.mission" :state="live.state" />
        <template v-if="live.flying"
          ><GoHerePanel v-if="!pilot.isOn || pointing.tool" :has-goals="!isOnlyPiloted" /><AmendPanel
        /></template>
        <RunEndedPanel v-else-if="ended" :run="ended" />
        <FindingsPanel v-if="!orders.draft" :findings="findings" :mission="live.mission" @go-back="goBack">
          <button v-if="live.linked" @click="isChoosingVideo = true"><Video />Video</button>
        </FindingsPanel>
        <EventFeed :feed="live.log.timeline.feed" :length="live.state.feedLength" />
        <NotePanel v-if="live.linked" />
      </aside>
      <VideoDialog v-if="isChoosingVideo" @close="isChoosingVideo = false" />
    </div>
  </template>
  <EmptyState v-else title="No run is under way">
    <p>Connect to a vehicle, or launch a mission, to watch it here. Pilot flies it by hand.</p>
    <button class="primary" @click="shell.view = 'plan'">Go to Plan</button>
  </EmptyState>
</template>

<style scoped>
.stale :deep(canvas) {
  filter: grayscale(1) opacity(0.6);
}
</style>
