<script setup lang="ts">
import { computed, onUnmounted, watch } from 'vue';
import { connected } from '../api/client.ts';
import EmptyState from '../controls/EmptyState.vue';
import EventFeed from '../panels/EventFeed.vue';
import RunList from '../panels/RunList.vue';
import RunPlots from '../panels/RunPlots.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import TimelineBar from '../panels/TimelineBar.vue';
import { PALETTES } from '../scene/palette.ts';
import { overlayLayers } from '../scene/run-layers.ts';
import SceneView from '../scene/SceneView.vue';
import { useReplay } from '../stores/replay.ts';
import { useShell } from '../stores/shell.ts';

const replay = useReplay();
const shell = useShell();
const overlay = computed(
  () => replay.overlay && overlayLayers(replay.overlay.run, replay.overlay.timeline, replay.t, PALETTES[shell.theme]),
);
watch(connected, () => connected.value && replay.refresh(), { immediate: true });
onUnmounted(() => (replay.playing = false));
</script>

<template>
  <EmptyState v-if="replay.runs?.length === 0" title="No runs yet">
    <p>Every run is recorded, and can be replayed here.</p>
  </EmptyState>
  <template v-else-if="replay.log && replay.state && replay.mission">
    <StatusStrip :mission="replay.mission" :state="replay.state" />
    <div class="view">
      <aside class="sidebar" aria-label="Runs and events">
        <RunList />
        <EventFeed :feed="replay.log.timeline.feed" :length="replay.state.feedLength" />
      </aside>
      <div class="stage">
        <SceneView
          :mission="replay.mission"
          :subject="replay.log.run.summary.id"
          :timeline="replay.log.timeline"
          :state="replay.state"
          :extra="overlay"
        />
        <TimelineBar />
      </div>
      <aside class="sidebar" aria-label="Measures"><RunPlots /></aside>
    </div>
  </template>
  <EmptyState v-else title="Opening the run" busy />
</template>

<style scoped>
.view {
  --sidebar: 280px;
}
</style>
