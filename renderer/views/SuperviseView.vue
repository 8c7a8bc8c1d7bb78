<script setup lang="ts">
import EmptyState from '../controls/EmptyState.vue';
import EventFeed from '../panels/EventFeed.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import SceneView from '../scene/SceneView.vue';
import { useLive } from '../stores/live.ts';
import { useShell } from '../stores/shell.ts';

const live = useLive();
const shell = useShell();
</script>

<template>
  <template v-if="live.log && live.state">
    <StatusStrip :mission="live.log.run.mission" :state="live.state" :link-age="live.linkAge" :stale="live.stale" />
    <div class="view">
      <SceneView
        :mission="live.log.run.mission"
        :subject="live.log.run.summary.id"
        :timeline="live.log.timeline"
        :state="live.state"
      />
      <aside class="sidebar" aria-label="Run">
        <EventFeed :feed="live.log.timeline.feed" :length="live.state.feedLength" />
      </aside>
    </div>
  </template>
  <EmptyState v-else title="No run is under way">
    <p>Plan a mission and launch it to watch it here.</p>
    <button class="primary" @click="shell.view = 'plan'">Go to Plan</button>
  </EmptyState>
</template>
