<script setup lang="ts">
import { onUnmounted, watch } from 'vue';
import { connected } from '../api/client.ts';
import EmptyState from '../controls/EmptyState.vue';
import EventFeed from '../panels/EventFeed.vue';
import RunList from '../panels/RunList.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import TimelineBar from '../panels/TimelineBar.vue';
import SceneView from '../scene/SceneView.vue';
import { useReplay } from '../stores/replay.ts';

const replay = useReplay();
watch(connected, () => connected.value && replay.refresh(), { immediate: true });
onUnmounted(() => (replay.playing = false));
</script>

<template>
  <EmptyState v-if="replay.runs?.length === 0" title="No runs yet">
    <p>Every run is recorded, and can be replayed here.</p>
  </EmptyState>
  <template v-else-if="replay.log && replay.state">
    <StatusStrip :mission="replay.log.run.mission" :state="replay.state" />
    <div class="view">
      <aside class="sidebar" aria-label="Runs and events">
        <RunList />
        <EventFeed :feed="replay.log.timeline.feed" :length="replay.state.feedLength" />
      </aside>
      <div class="stage">
        <SceneView
          :mission="replay.log.run.mission"
          :subject="replay.log.run.summary.id"
          :timeline="replay.log.timeline"
          :state="replay.state"
        />
        <TimelineBar />
      </div>
    </div>
  </template>
  <EmptyState v-else title="Opening the run" busy />
</template>
