<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Amendment } from '../../core/events/events.ts';
import EmptyState from '../controls/EmptyState.vue';
import AmendPanel from '../panels/AmendPanel.vue';
import EventFeed from '../panels/EventFeed.vue';
import NotePanel from '../panels/NotePanel.vue';
import StatusStrip from '../panels/StatusStrip.vue';
import VehicleNotice from '../panels/VehicleNotice.vue';
import { isStale } from '../panels/vehicle-state.ts';
import { goalHandles } from '../scene/handles.ts';
import SceneView from '../scene/SceneView.vue';
import { useLive } from '../stores/live.ts';
import { useShell } from '../stores/shell.ts';

const live = useLive();
const shell = useShell();
const amending = ref<Amendment>();
const stale = computed(() => isStale(live.linkAge));
const handles = computed(() => goalHandles((live.flying && amending.value?.goals) || []));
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
        :handles="handles"
      >
        <VehicleNotice :mission="live.mission" :state="live.state" :link-age="live.linkAge" />
      </SceneView>
      <aside class="sidebar" aria-label="Run">
        <AmendPanel v-if="live.flying" v-model="amending" :in-force="live.mission" :reached="live.state.goal" />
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
