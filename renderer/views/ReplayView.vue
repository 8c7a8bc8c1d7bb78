<script setup lang="ts">
import { computed, onUnmounted, shallowRef, watch } from 'vue';
import { placeFindings, type PlacedFinding } from '../../core/events/findings.ts';
import type { Preview } from '../../core/station/planning-jobs.ts';
import { connected } from '../api/client.ts';
import { missionBackTo } from '../api/finding-mission.ts';
import EmptyState from '../controls/EmptyState.vue';
import CoveragePanel from '../panels/CoveragePanel.vue';
import EventFeed from '../panels/EventFeed.vue';
import FindingsPanel from '../panels/FindingsPanel.vue';
import HindsightPanel from '../panels/HindsightPanel.vue';
import RunList from '../panels/RunList.vue';
import RunPlots from '../panels/RunPlots.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import TimelineBar from '../panels/TimelineBar.vue';
import TrackList from '../panels/TrackList.vue';
import VehicleFigures from '../panels/VehicleFigures.vue';
import VehicleNotice from '../panels/VehicleNotice.vue';
import { isStale } from '../panels/vehicle-state.ts';
import PilotPanel from '../pilot/PilotPanel.vue';
import { PALETTES } from '../scene/palette.ts';
import { overlayLayers } from '../scene/run-layers.ts';
import SceneView from '../scene/SceneView.vue';
import { lines } from '../scene/shapes.ts';
import { useFindings } from '../stores/findings.ts';
import { useMission } from '../stores/mission.ts';
import { useReplay } from '../stores/replay.ts';
import { useShell } from '../stores/shell.ts';
import { useVideo } from '../stores/video.ts';
import VideoPane from '../video/VideoPane.vue';

const replay = useReplay();
const shell = useShell();
const hindsight = shallowRef<Preview>();
const overlay = computed(() => {
  const [other, palette, route] = [replay.overlay, PALETTES[shell.theme], hindsight.value && replay.state?.plan?.route];
  return [
    ...(other ? overlayLayers(other.run, other.timeline, replay.t, replay.mission?.origin, palette) : []),
    ...(route ? [lines('planned then', [route.waypoints.map(({ position }) => position)], palette.text, 1.5)] : []),
  ];
});
const [video, findings] = [useVideo(), useFindings(replay)];
const hasVideo = computed(() => replay.log?.run.hasVideo);

/** By all that the run came to know, wherever the cursor is. */
async function goBack(finding: PlacedFinding): Promise<void> {
  const [placed] = placeFindings([finding], replay.log!.timeline.corrections);
  await useMission().create(missionBackTo(placed, replay.mission!));
  shell.view = 'plan';
}

watch(connected, () => connected.value && replay.refresh(), { immediate: true });
onUnmounted(() => (replay.playing = false));
</script>

<template>
  <EmptyState v-if="replay.runs?.length === 0" title="No runs yet">
    <p>Every run is recorded, and can be replayed here. So can a log that you import.</p>
  </EmptyState>
  <template v-else-if="replay.log && replay.state && replay.mission">
    <StatusStrip
      :mission="replay.mission"
      :state="replay.state"
      :imported="replay.log.run.summary.outcome === 'imported'"
    />
    <div class="view">
      <aside class="sidebar" aria-label="Runs and events">
        <RunList />
        <EventFeed :feed="replay.log.timeline.feed" :length="replay.state.feedLength" />
      </aside>
      <div class="stage">
        <div class="view">
          <SceneView
            v-if="!(hasVideo && video.isAlone)"
            :findings="findings.list"
            :mission="replay.mission"
            :subject="replay.log.run.summary.id"
            :timeline="replay.log.timeline"
            :state="replay.state"
            :preview="hindsight"
            :extra="overlay"
          >
            <VehicleNotice :mission="replay.mission" :state="replay.state" :link-age="replay.state.silence ?? 0" />
          </SceneView>
          <VideoPane
            v-if="hasVideo"
            :key="replay.log.run.summary.id"
            :mission="replay.mission"
            :state="replay.state"
            :stale="isStale(replay.state.silence ?? 0)"
            :replay="{ run: replay.log.run.summary.id, t: replay.t }"
          />
        </div>
        <TimelineBar />
      </div>
      <aside class="sidebar" aria-label="Measures">
        <VehicleFigures
          :mission="replay.mission"
          :state="replay.state"
          :stale="isStale(replay.state.silence ?? 0)"
        /><FindingsPanel
          :findings="findings"
          :mission="replay.mission"
          seeks
          @seek="replay.seek"
          @go-back="goBack"
        /><PilotPanel v-if="replay.state.pilot?.isOn" :mission="replay.mission" :state="replay.state" /><TrackList
          :state="replay.state"
        /><CoveragePanel :mission="replay.mission" :state="replay.state" /><HindsightPanel
          v-model="hindsight"
        /><RunPlots />
      </aside>
    </div>
  </template>
  <EmptyState v-else title="Opening the run" busy />
</template>

<style scoped>
.view {
  --sidebar: 280px;
}
</style>
